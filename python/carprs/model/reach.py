"""Which tasks a vehicle can get to from the depot, and get back from."""

import numpy as np
from numpy.typing import NDArray

from carprs import _core
from carprs._util.errors import InputError, quoted
from carprs._util.limits import FARTHEST
from carprs.model.items import Label, ends, located
from carprs.model.junctions import Junctions, with_bans
from carprs.model.network import NO_STREET, StreetNetwork
from carprs.model.rules import Rules

TOO_FAR = f"from the depot, and the limit is {FARTHEST:,}. Give costs in a larger unit."


def basis(rules: Rules, depot: Label) -> object:
    """All that `unreachable_tasks` depends on, besides the streets."""
    return depot, rules.end, tuple(rules.dump_sites), rules.turns, rules.bans_u_turns


def unreachable_tasks(network: StreetNetwork, rules: Rules, depot: Label) -> dict[int, str]:
    """The reason for each task that no route can serve.

    Raises:
        InputError: If a yard is cut off, or anything lies too far away to be counted in steps.
    """
    if not network.vertices:
        return {}
    junctions = Junctions(network, rules, with_bans(network, rules, depot))
    # Where turns are banned, each end of an arc is a node of its own, after those of the vertices.
    own_nodes = len(network.vertices) + np.arange(junctions.is_ruled.size).reshape(-1, 2)
    arc_nodes = np.where(junctions.is_ruled, own_nodes, junctions.arcs[:, 1:3])
    graph = _graph(network, junctions, arc_nodes)
    there, back = (graph.distances(network.numbers[depot], inward=way) for way in (False, True))
    _refuse_cut_off_yards(network, rules, there, back)

    tasks, starts, finishes = _ways(network, junctions, arc_nodes).T
    is_usable = (there[starts] >= 0) & (back[finishes] >= 0)
    away = np.maximum(there, back)
    if rules.end in network.numbers:
        away = np.maximum(away, graph.distances(network.numbers[rules.end], inward=True))
    _refuse_far(network, rules, away, tasks, np.maximum(away[starts], away[finishes]) * is_usable)

    def has_way(which: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return np.bincount(tasks[which], minlength=len(network.demands)) > 0

    stranded = np.flatnonzero(~has_way(is_usable))
    is_reached = has_way(there[starts] >= 0)[stranded]
    return {
        task: "has no way back to the depot" if reached else "cannot be reached from the depot"
        for task, reached in zip(stranded.tolist(), is_reached, strict=True)
    }


def _graph(
    network: StreetNetwork, junctions: Junctions, arc_nodes: NDArray[np.int64]
) -> _core.Network:
    costs = network.street_costs[junctions.arcs[:, 0]].round().astype(np.int64)
    entries, exits = np.array([turn[:2] for turn in junctions.turns], np.int64).reshape(-1, 2).T
    turns = np.column_stack([arc_nodes[entries, 1], arc_nodes[exits, 0], np.zeros_like(exits)])
    nodes = max(len(network.vertices), int(arc_nodes.max(initial=0)) + 1)
    return _core.Network(nodes, np.vstack([np.column_stack([arc_nodes, costs]), turns]))


def _ways(
    network: StreetNetwork, junctions: Junctions, arc_nodes: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Rows of task, start node and end node. A stop is served wherever a vehicle arrives at it."""
    is_stop = network.task_streets == NO_STREET
    street_tasks = np.full(len(network.street_ends), -1)
    street_tasks[network.task_streets[~is_stop]] = np.flatnonzero(~is_stop)
    along = np.column_stack([street_tasks[junctions.arcs[:, 0]], arc_nodes])

    arrivals: dict[int, set[int]] = {}
    if is_stop.any():
        for vertex, node in zip(
            junctions.arcs[:, 2].tolist(), arc_nodes[:, 1].tolist(), strict=True
        ):
            arrivals.setdefault(vertex, set()).add(node)
    at_stops = []
    for task in np.flatnonzero(is_stop).tolist():
        vertex = network.numbers[ends(network.tasks[task])[0]]
        at_stops += [(task, node, node) for node in arrivals.get(vertex, [vertex])]
    return np.vstack([along[along[:, 0] >= 0], np.array(at_stops, np.int64).reshape(-1, 3)])


def _refuse_cut_off_yards(
    network: StreetNetwork, rules: Rules, there: NDArray[np.int64], back: NDArray[np.int64]
) -> None:
    for site in rules.dump_sites:
        if min(there[network.numbers[site]], back[network.numbers[site]]) < 0:
            raise InputError(
                f"The dump site {quoted(site)} cannot be reached from the depot and left again. "
                "Connect it, or choose another."
            )
    if rules.end in network.numbers and there[network.numbers[rules.end]] < 0:
        raise InputError(
            f"The end {quoted(rules.end)} cannot be reached from the depot. "
            "Connect it, or choose another."
        )


def _refuse_far(
    network: StreetNetwork,
    rules: Rules,
    nodes_away: NDArray[np.int64],
    tasks: NDArray[np.int64],
    tasks_away: NDArray[np.int64],
) -> None:
    if (farthest := int(tasks_away.max(initial=0))) >= FARTHEST:
        task = network.tasks[tasks[tasks_away.argmax()]]
        raise InputError(located(task, f"the {task} is {farthest:,} {TOO_FAR}"))
    for site in rules.dump_sites:
        if (distance := int(nodes_away[network.numbers[site]])) >= FARTHEST:
            raise InputError(f"The dump site {quoted(site)} is {distance:,} {TOO_FAR}")
