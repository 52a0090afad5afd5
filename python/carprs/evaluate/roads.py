"""Where a vehicle may drive and serve, worked out from the streets and the rules alone."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from carprs._core import PathFinder
from carprs._util.memo import once_for_each
from carprs.evaluate.turn_costs import Arc, TurnCosts
from carprs.model.instance import Instance, network_of
from carprs.model.items import Item, Label, Stop, is_required


class Way(NamedTuple):
    """A way of serving a task, between two nodes. At a stop it has no arc."""

    first: int
    last: int
    arc: Arc | None


class Roads:
    """A graph with a node for each vertex and, where turn rules apply, for each end of an arc.

    Attributes:
        nodes: The node of each vertex.
        links: For each link, the arc that it drives, or None if it is a turn.
        costs: For each link, its cost as the input gave it.
        farthest: The greatest distance between a yard and anything that a route can visit.
    """

    def __init__(self, instance: Instance) -> None:
        rules = instance.rules
        self._turns = TurnCosts(rules, network_of(instance).surface, instance.depot)
        self.nodes = {v: n for n, v in enumerate(instance.vertices or [instance.depot])}
        self.links: list[Arc | None] = []
        self.costs: list[float] = []
        self._ends: list[tuple[int, int]] = []
        self._node_count = len(self.nodes)
        self._arriving: dict[Label, list[Way]] = defaultdict(list)
        self._leaving: dict[Label, list[Way]] = defaultdict(list)

        driven = [(item, self._add_arcs(item)) for item in instance.items]
        self._add_turns()
        ends = np.array(self._ends, dtype=np.int64).reshape(-1, 2)
        self._finder = PathFinder(self._node_count, ends, np.array(self.costs, dtype=np.float64))

        there, back = (self._distances(instance.depot, inward=each) for each in (False, True))
        self._ways = [
            [way for way in ways or self._at(item) if there[way.first] + back[way.last] < math.inf]
            for item, ways in driven
            if is_required(item)
        ]
        home = self._distances(rules.end, inward=True) if rules.end in self.nodes else back
        away = np.array([there, back, home])
        self.farthest = float(away[:, np.isfinite(away[:2]).all(axis=0)].max(initial=0))

    def can_serve(self, task: int) -> bool:
        """Whether a vehicle can get to the task, and from there back to the depot."""
        return bool(self._ways[task])

    def ways(self, task: int, start: Label, end: Label) -> list[Way]:
        """Those that run between two vertices, in the order that a service's `variant` counts."""
        return [
            w for w in self._ways[task] if not w.arc or (w.arc.start, w.arc.end) == (start, end)
        ]

    def paths(self, pairs: Sequence[tuple[int, int]]) -> list[list[int]]:
        """The links of a shortest path between each pair of nodes, which must have one."""
        found = self._finder.paths(pairs)
        paths = [path for path in found if path is not None]
        assert len(paths) == len(found), "every way and every yard leads back to the depot"
        return paths

    def _add_arcs(self, item: Item) -> list[Way]:
        if isinstance(item, Stop):
            return []
        arcs = [Arc(item, item.tail, item.head, False)]
        if not item.one_way and (item.tail != item.head or self._turns.apply_at(item.tail)):
            arcs.append(Arc(item, item.head, item.tail, True))
        ways = []
        for arc in arcs:
            ways.append(way := Way(self._node_at(arc.start), self._node_at(arc.end), arc))
            self._link(way.first, way.last, item.cost, arc)
            if way.first >= len(self.nodes):
                self._leaving[arc.start].append(way)
            if way.last >= len(self.nodes):
                self._arriving[arc.end].append(way)
        return ways

    def _add_turns(self) -> None:
        for vertex, arriving in self._arriving.items():
            leaving = self._leaving[vertex]
            table = self._turns.between(
                *([w.arc for w in each if w.arc] for each in (arriving, leaving))
            )
            for before, costs in zip(arriving, table, strict=True):
                for after, cost in zip(leaving, costs, strict=True):
                    if cost < math.inf:
                        self._link(before.last, after.first, cost, None)

    def _node_at(self, vertex: Label) -> int:
        if not self._turns.apply_at(vertex):
            return self.nodes[vertex]
        self._node_count += 1
        return self._node_count - 1

    def _link(self, tail: int, head: int, cost: float, arc: Arc | None) -> None:
        self._ends.append((tail, head))
        self.costs.append(cost)
        self.links.append(arc)

    def _at(self, stop: Item) -> list[Way]:
        assert isinstance(stop, Stop)
        nodes = [way.last for way in self._arriving.get(stop.vertex, ())]
        return [Way(node, node, None) for node in nodes or [self.nodes[stop.vertex]]]

    def _distances(self, vertex: Label, *, inward: bool) -> list[float]:
        distances: list[float] = self._finder.distances(self.nodes[vertex], inward=inward).tolist()
        return distances


@once_for_each
def roads_of(instance: Instance) -> Roads:
    return Roads(instance)
