"""An instance as the core sees it: numbered nodes, whole amounts, and no names."""

import hashlib
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from carprs import _core
from carprs._util.errors import InputError
from carprs._util.limits import FARTHEST, LARGEST_TOTAL, MOST_DECIMALS
from carprs._util.memo import once_for_each
from carprs.compile.turn_graph import TurnGraph
from carprs.compile.units import Unit
from carprs.model.instance import Instance, network_of
from carprs.model.items import Label
from carprs.model.reach import TOO_FAR
from carprs.model.rules import forgiving


class Encoding:
    """The arrays that cross to Rust, and what is needed to read its answers.

    Attributes:
        links: A row of start node, end node and cost for each arc, and then for each turn.
        served: The instance's number for each of the core's tasks, which are the reachable ones.
        tasks: A row of demand and service cost for each of the core's tasks.
        ways: Rows of task, start node and end node, in order of task.
        way_arcs: The arc that each way serves, or `NO_ARC` at a stop.
        dumps: The node and the cost of each dump site.
        fingerprint: Equal for instances that pose the same problem.
    """

    def __init__(self, instance: Instance) -> None:
        network, rules, graph = network_of(instance), instance.rules, TurnGraph(instance)
        self.labels, self.nodes = graph.labels, graph.nodes
        self.depot = self.nodes[instance.depot]
        self.end = self.nodes.get(instance.depot if rules.end is None else rules.end)

        other_costs = [rules.vehicle_cost, *np.unique(graph.turn_costs), *rules.dump_costs.values()]
        costs = np.concatenate([network.street_costs, network.service_costs, other_costs])
        self.cost_unit = Unit.fitting(costs, MOST_DECIMALS)
        is_usable = self._lay_network(graph, [self.nodes[site] for site in rules.dump_sites])
        self.served, core_tasks = np.unique(graph.ways[is_usable, 0], return_inverse=True)
        self.ways = np.column_stack([core_tasks, graph.ways[is_usable, 1:3]])
        self.way_arcs = graph.ways[is_usable, 3]

        demands = network.demands.tolist()
        # A capacity that holds everything is no limit, and should not coarsen the unit.
        limit = rules.capacity
        if limit is not None and limit >= sum(demands):
            limit = None
        self.load_unit = Unit.fitting([*demands, limit or 0], MOST_DECIMALS)
        loads = self.load_unit.steps_down(demands)
        self.capacity = int(loads.sum() if limit is None else self.load_unit.steps_down(limit))
        self.vehicles, self.last_dump = rules.vehicles, rules.last_dump
        self.max_route_cost = self._shift(rules.max_route_cost)
        self._count_costs(instance, loads, self.cost_unit.steps)
        self.fingerprint = self._fingerprint()

        # Neither rounding nor the noise of floating-point sums may rule out a plan that fits.
        if limit is not None:
            self.capacity = int(self.load_unit.steps_down(forgiving(limit)))
        if rules.max_route_cost is not None:
            self.max_route_cost = self._shift(forgiving(rules.max_route_cost))
            self._count_costs(instance, loads, self.cost_unit.steps_down)
            if ((lowered := self.cost_unit.steps_down(graph.costs)) != self.links[:, 2]).any():
                self._set_links(graph, lowered)

    @property
    def fleet(self) -> _core.Fleet:
        return _core.Fleet(
            start=self.depot,
            end=self.end,
            capacity=self.capacity,
            fixed_cost=self.vehicle_cost,
            max_route_cost=self.max_route_cost,
            vehicles=self.vehicles,
            dumps=self.dumps,
            last_dump=self.last_dump,
        )

    @property
    def has_turns(self) -> bool:
        return len(self.labels) > len(self.nodes)

    def ways_between(self, task: int, start: Label, end: Label) -> list[int]:
        """The ways of serving one of the instance's tasks between two vertices."""
        return self._ways_by_ends.get((task, start, end), [])

    @cached_property
    def _ways_by_ends(self) -> dict[tuple[int, Label, Label], list[int]]:
        found: dict[tuple[int, Label, Label], list[int]] = {}
        rows = zip(self.served[self.ways[:, 0]].tolist(), *self.ways[:, 1:].T.tolist(), strict=True)
        for way, (task, start, end) in enumerate(rows):
            found.setdefault((task, self.labels[start], self.labels[end]), []).append(way)
        return found

    def _fingerprint(self) -> str:
        """Stored files hold it, so whatever is added to it must leave it unchanged for an instance
        that does not use the addition."""
        settings = [self.depot, self.capacity, self.vehicle_cost, self.cost_unit.decimals]
        digest = hashlib.sha256()
        for array in (np.array(settings), self.links, self.served, self.tasks, self.ways):
            digest.update(array.astype("<i8").tobytes() + b"|")
        rules = (self.end, self.vehicles, self.max_route_cost, self.dumps, self.last_dump)
        if rules != (self.depot, None, None, [], True):
            digest.update(repr(rules).encode())
        return digest.hexdigest()[:32]

    def _shift(self, limit: float | None) -> int | None:
        unit = self.cost_unit
        return (
            None if limit is None else int(unit.steps_down(min(limit, unit.restore(LARGEST_TOTAL))))
        )

    def _count_costs(
        self,
        instance: Instance,
        loads: NDArray[np.int64],
        steps: Callable[[ArrayLike], NDArray[np.int64]],
    ) -> None:
        rules, service_costs = instance.rules, network_of(instance).service_costs
        self.tasks = np.column_stack([loads, steps(service_costs)])[self.served]
        self.vehicle_cost = int(steps(rules.vehicle_cost))
        self.dumps = [
            (self.nodes[site], int(steps(cost))) for site, cost in rules.dump_costs.items()
        ]

    def _set_links(self, graph: TurnGraph, costs: NDArray[np.int64]) -> None:
        self.links = np.column_stack([graph.links, costs])
        self.network = _core.Network(len(self.labels), self.links)

    def _lay_network(self, graph: TurnGraph, dumps: list[int]) -> NDArray[np.bool_]:
        """Build the network in the finest unit that fits, and say which ways can be used."""
        while True:
            self._set_links(graph, self.cost_unit.steps(graph.costs))
            there, back = (self.network.distances(self.depot, inward=way) for way in (False, True))
            is_usable: NDArray[np.bool_] = (there[graph.ways[:, 1]] >= 0) & (
                back[graph.ways[:, 2]] >= 0
            )
            away = np.maximum(there, back)
            if self.end is not None and self.end != self.depot:
                away = np.maximum(away, self.network.distances(self.end, inward=True))
            farthest = int(
                max(away[each].max(initial=0) for each in (graph.ways[is_usable, 1:3], dumps))
            )
            if farthest < FARTHEST:
                return is_usable
            if self.cost_unit.decimals == 0:
                raise InputError(f"With the turns on the way, some work is {farthest:,} {TOO_FAR}")
            excess_digits = len(str(farthest // FARTHEST))
            self.cost_unit = Unit(max(0, self.cost_unit.decimals - excess_digits))


@once_for_each
def encoding_of(instance: Instance) -> Encoding:
    return Encoding(instance)
