"""The nodes and links that stand for the streets.

A vertex is one node, unless turns matter there. Then each arc in and each arc out has a node of
its own, and a link joins two of them for each turn that is allowed. The search sees only nodes.
"""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from carprs.model.instance import Instance, network_of
from carprs.model.items import ends
from carprs.model.junctions import Junctions, with_turn_rules
from carprs.model.network import NO_STREET, StreetNetwork

NO_ARC = -1


class TurnGraph:
    """The network of one instance. Fingerprints depend on the order of its nodes and links.

    Attributes:
        labels: The vertex of each node. The vertices themselves come first.
        nodes: The node of each vertex. Where turns matter, no link touches it.
        links: A row of start node and end node for each arc, and then for each turn.
        costs: Of each link, in the input's unit.
        turn_costs: The last part of those.
        ways: Rows of task, start node, end node and arc, in order of task.
    """

    def __init__(self, instance: Instance) -> None:
        network, rules, depot = network_of(instance), instance.rules, instance.depot
        junctions = Junctions(network, rules, with_turn_rules(network, rules, depot))
        self.nodes = network.numbers or {
            y: n for n, y in enumerate(dict.fromkeys(rules.yards(depot)))
        }
        arc_nodes = junctions.arcs[:, 1:3].copy()
        split = arc_nodes[junctions.is_ruled].tolist()
        self.labels = [*self.nodes, *(network.vertices[vertex] for vertex in split)]
        arc_nodes[junctions.is_ruled] = np.arange(len(self.nodes), len(self.labels))

        turns = np.array(junctions.turns, dtype=np.float64).reshape(-1, 3)
        entries, exits = turns[:, :2].astype(np.int64).T
        turn_nodes = np.column_stack([arc_nodes[entries, 1], arc_nodes[exits, 0]])
        self.links, self.turn_costs = np.vstack([arc_nodes, turn_nodes]), turns[:, 2]
        self.costs = np.concatenate([network.street_costs[junctions.arcs[:, 0]], self.turn_costs])

        along = _ways_along_streets(network, junctions, arc_nodes)
        ways = np.vstack([along, _ways_at_stops(network, junctions, arc_nodes)])
        self.ways = ways[ways[:, 0].argsort(kind="stable")]


def _ways_along_streets(
    network: StreetNetwork, junctions: Junctions, arc_nodes: NDArray[np.int64]
) -> NDArray[np.int64]:
    street_tasks = np.full(len(network.streets), -1)
    tasks = np.flatnonzero(network.task_streets != NO_STREET)
    street_tasks[network.task_streets[tasks]] = tasks
    arc_tasks = street_tasks[junctions.arcs[:, 0]]
    arcs = np.flatnonzero(arc_tasks >= 0)
    return np.column_stack([arc_tasks[arcs], arc_nodes[arcs], arcs])


def _ways_at_stops(
    network: StreetNetwork, junctions: Junctions, arc_nodes: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Where turns matter, a stop has a way for each arc that arrives at it."""
    stops, arrivals = np.flatnonzero(network.task_streets == NO_STREET).tolist(), defaultdict(list)
    for arc in np.flatnonzero(junctions.is_ruled[:, 1]) if stops else ():
        arrivals[int(junctions.arcs[arc, 2])].append(int(arc_nodes[arc, 1]))
    rows = []
    for task in stops:
        vertex = network.numbers[ends(network.tasks[task])[0]]
        rows += [(task, node, node, NO_ARC) for node in arrivals[vertex] or [vertex]]
    return np.array(rows, dtype=np.int64).reshape(-1, 4)
