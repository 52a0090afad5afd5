"""Where a vehicle may drive and serve, worked out from the streets and the rules alone."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from carprs._core import PathFinder
from carprs._util.memo import once_for_each
from carprs.evaluate.timing import Timing
from carprs.evaluate.turn_costs import Arc, TurnCosts
from carprs.model import fleet, medians
from carprs.model.instance import Instance, network_of
from carprs.model.items import Item, Label, Stop, driving_cost, is_required
from carprs.model.lines import Floats

_TIE_BREAK = 1e-9
"""The weight of time beside cost, by which the quickest of equally cheap paths is driven."""


class Way(NamedTuple):
    """A way of serving a task, between two nodes. At a stop it has no arc."""

    first: int
    last: int
    arc: Arc | None


class Roads:
    """A graph with a node for each vertex and, where turn rules apply, for each end of an arc.

    Attributes:
        nodes: The node of each vertex. A vehicle sets out from there.
        arrivals: The node at which it parks, for each vertex where that is another.
        links: For each link, the arc that it drives, or None if it is a turn.
        costs: For each link, its cost as the input gave it.
        times: For each link, its time.
    """

    def __init__(self, instance: Instance) -> None:
        self._rules, self._surface = instance.rules, network_of(instance).surface
        self.timing = Timing(instance)
        self.yards = [instance.depot, *fleet.yards(instance.rules, instance.depot)]
        self._turns = TurnCosts(instance.rules, self._surface, self.yards[1:])
        self.nodes = {v: n for n, v in enumerate(instance.vertices or dict.fromkeys(self.yards))}
        self.arrivals: dict[Label, int] = {}
        self.links: list[Arc | None] = []
        self.costs: list[float] = []
        self.times: list[float] = []
        self._ends: list[tuple[int, int]] = []
        self.node_count = len(self.nodes)
        self._arriving: dict[Label, list[Way]] = defaultdict(list)
        self._leaving: dict[Label, list[Way]] = defaultdict(list)
        self._finders: dict[tuple[frozenset[str], bool], tuple[PathFinder, list[int]]] = {}

        driven = [(item, self._add_arcs(item)) for item in instance.items]
        copies = self._add_turns()
        self._add_gates()
        there, back = (
            self.distances(self.nodes[instance.depot], inward=each) for each in (False, True)
        )
        on_round_trip = (there < math.inf).tolist(), (back < math.inf).tolist()
        self.task_ways = [
            sorted(
                [*ways, *(copy for way in ways for copy in copies.get(way.first, ()))]
                or self._at(item),
                key=lambda way: not (on_round_trip[0][way.first] and on_round_trip[1][way.last]),
            )
            for item, ways in driven
            if is_required(item)
        ]

    def ways(self, task: int, start: Label, end: Label) -> list[Way]:
        """Those that run between two vertices, in the order that a service's `variant` counts."""
        own = self.task_ways[task]
        return [w for w in own if not w.arc or (w.arc.start, w.arc.end) == (start, end)]

    def arrival(self, vertex: Label) -> int:
        return self.arrivals.get(vertex, self.nodes[vertex])

    def paths(
        self, pairs: Sequence[tuple[int, int]], closed: frozenset[str] = frozenset()
    ) -> list[list[int] | None]:
        """The links of a cheapest path between each pair of nodes, off streets with those tags."""
        finder, links = self._finder(closed, through_dumps=False)
        found = finder.paths(pairs)
        return [path and [links[each] for each in path] for path in found] if closed else found

    def distances(self, node: int, closed: frozenset[str] = frozenset(), *, inward: bool) -> Floats:
        """A vehicle may stop at a dump site on its way, and turn there."""
        return self._finder(closed, through_dumps=bool(self.arrivals))[0].distances(
            node, inward=inward
        )

    def _finder(
        self, closed: frozenset[str], *, through_dumps: bool
    ) -> tuple[PathFinder, list[int]]:
        if (key := (closed, through_dumps)) not in self._finders:
            links = [
                number
                for number, arc in enumerate(self.links)
                if not (closed and arc) or closed.isdisjoint(arc.street.tags)
            ]
            costs, times = (np.array(each, np.float64)[links] for each in (self.costs, self.times))
            if self.timing.is_apart and times.any():
                costs += _TIE_BREAK * (costs.sum() or 1) / times.sum() * times
            sites = self._rules.dump_sites if through_dumps else ()
            stops = [(self.arrival(site), self.nodes[site]) for site in sites]
            ends = np.array(self._ends + stops, np.int64).reshape(-1, 2)
            ends = ends[[*links, *range(len(self._ends), len(ends))]]
            finder = PathFinder(self.node_count, ends, np.append(costs, [0.0] * len(stops)))
            self._finders[key] = finder, links
        return self._finders[key]

    def _add_arcs(self, item: Item) -> list[Way]:
        if isinstance(item, Stop):
            return []
        arcs = [Arc(item, item.tail, item.head, False)]
        is_same_both_ways = item.tail == item.head and item.reverse_cost is None
        if not item.one_way and (not is_same_both_ways or self._turns.apply_at(item.tail)):
            arcs.append(Arc(item, item.head, item.tail, True))
        return [self._add_arc(arc) for arc in arcs]

    def _add_arc(self, arc: Arc) -> Way:
        way = Way(self._node_at(arc.start), self._node_at(arc.end), arc)
        self._link(way.first, way.last, driving_cost(arc.street, backward=arc.is_backward), arc)
        if way.first >= len(self.nodes):
            self._leaving[arc.start].append(way)
        if way.last >= len(self.nodes):
            self._arriving[arc.end].append(way)
        return way

    def _add_turns(self) -> dict[int, list[Way]]:
        """Returns the copies of each gap in a median, by the first node of the gap itself."""
        onward: dict[int, dict[int, float]] = defaultdict(dict)
        ways: dict[int, Way] = {}
        for vertex, arriving in self._arriving.items():
            leaving = self._leaving[vertex]
            table = self._turns.between(
                *([w.arc for w in each if w.arc] for each in (arriving, leaving))
            )
            ways |= {way.last: way for way in arriving} | {way.first: way for way in leaving}
            for before, costs in zip(arriving, table, strict=True):
                turns = zip(leaving, costs, strict=True)
                onward[before.last] = {to.first: cost for to, cost in turns if cost < math.inf}

        gaps = self._gaps(onward, ways)
        # Nodes are numbered in the input's order, which is also that of the variants.
        copy_of = {pair: self._add_arc(arc) for pair, (arc, _) in sorted(gaps.items())}
        exits = [(node, node, own) for node, own in onward.items()]
        exits += [(way.last, ways[pair[0]].last, gaps[pair][1]) for pair, way in copy_of.items()]
        for node, original, own in exits:
            for after, cost in own.items():
                if cost < math.inf:
                    self._link(node, copy_of.get((after, original), ways[after]).first, cost, None)
        copies = defaultdict(list)
        for (first, _), way in copy_of.items():
            copies[first].append(way)
        return copies

    def _gaps(
        self, onward: dict[int, dict[int, float]], ways: dict[int, Way]
    ) -> dict[tuple[int, int], tuple[Arc, dict[int, float]]]:
        """By the nodes after and before a turn into a gap: its arc, and the turns out of it."""
        u_turn, found = self._rules.u_turn_cost, {}
        if not u_turn or self._rules.of_version_0_1 or not self._surface.geographic:
            return {}

        def driven(node: int) -> medians.Driven:
            arc = ways[node].arc
            assert arc
            return medians.Driven(arc.street, arc.is_backward)

        for before, turns in onward.items():
            for into, paid in turns.items() if driven(before).street.one_way else ():
                arc, exits = ways[into].arc, dict(onward.get(ways[into].last, {}))
                if not (arc and medians.may_be_gap(arc.street, self._surface)):
                    continue
                path = driven(before), driven(into)
                back = [n for n in exits if medians.turns_round(*path, driven(n), self._surface)]
                has_choice = len(back) < len(exits) or (
                    len(turns) > 1 and not is_required(arc.street)
                )
                if back and has_choice:
                    found[into, before] = (
                        arc,
                        exits | {node: max(exits[node], u_turn - paid) for node in back},
                    )
        return found

    def _add_gates(self) -> None:
        """At a yard that keeps its turn rules, only setting out and parking are free."""
        for yard in filter(self._turns.apply_at, dict.fromkeys(self.yards[1:])):
            self.arrivals[yard] = parked = self._node_at(yard)
            self._link(self.nodes[yard], parked, 0, None)
            for way in self._leaving[yard]:
                self._link(self.nodes[yard], way.first, 0, None)
            for way in self._arriving[yard]:
                self._link(way.last, parked, 0, None)

    def _node_at(self, vertex: Label) -> int:
        if not self._turns.apply_at(vertex):
            return self.nodes[vertex]
        self.node_count += 1
        return self.node_count - 1

    def _link(self, tail: int, head: int, cost: float, arc: Arc | None) -> None:
        self._ends.append((tail, head))
        self.costs.append(cost)
        self.times.append(
            self.timing.driving(arc.street, cost) if arc else self.timing.standing(cost)
        )
        self.links.append(arc)

    def _at(self, stop: Item) -> list[Way]:
        assert isinstance(stop, Stop)
        nodes = [way.last for way in self._arriving.get(stop.vertex, ())]
        return [Way(node, node, None) for node in nodes or [self.nodes[stop.vertex]]]


@once_for_each
def roads_of(instance: Instance) -> Roads:
    return Roads(instance)
