"""An instance as the core sees it: numbered nodes, whole amounts, and no names."""

import hashlib
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from carprs import _core
from carprs._util.errors import InputError, quoted
from carprs._util.limits import LARGEST_TOTAL
from carprs.compile.turn_graph import TurnGraph
from carprs.compile.units import Unit
from carprs.model.items import Label, Stop, is_required, located, service_cost
from carprs.model.rules import ANYWHERE

if TYPE_CHECKING:
    from carprs.model.instance import Instance

FARTHEST = _core.FAR // 2
"""Every task lies fewer steps than this from the depot, so that distances fit 32 bits."""
NO_ARC = -1


class Encoding:
    """The arrays that cross to Rust, and what is needed to read its answers.

    Attributes:
        links: A row of start node, end node and cost for each arc, and then for each turn.
        unreachable: The reason for each task that no route can serve.
        served: The instance's number for each of the core's tasks, which are all the others.
        tasks: A row of demand and service cost for each of the core's tasks.
        ways: Rows of task, start node and end node, in order of task.
        way_arcs: The arc that each way serves, or `NO_ARC` at a stop.
        dumps: The node and the cost of each dump site.
    """

    def __init__(self, instance: "Instance") -> None:
        rules, turn_graph = instance.rules, TurnGraph(instance)
        self.labels, self.nodes, self.arcs = turn_graph.labels, turn_graph.nodes, turn_graph.arcs
        self.depot = self.nodes[instance.depot]
        is_open = rules.end == ANYWHERE and ANYWHERE not in self.nodes
        self.end = (
            None if is_open else self.nodes[instance.depot if rules.end is None else rules.end]
        )

        service_costs = [service_cost(task) for task in instance.tasks]
        travel_costs = [street.cost for street in instance.streets]
        other_costs = [*{turn[2] for turn in turn_graph.turns}, *rules.dump_costs.values()]
        demands = [task.demand for task in instance.tasks]
        _refuse_overflow(sum(demands), "demands")
        per_task = rules.vehicle_cost + rules.dump_cost + 2 * _core.FAR
        _refuse_overflow(sum(service_costs) + len(demands) * (per_task + sum(other_costs)), "costs")
        self.cost_unit = Unit.fitting(
            [*travel_costs, *service_costs, rules.vehicle_cost, *other_costs], 9
        )

        all_ways = _all_ways(instance, turn_graph)
        is_usable = self._lay_network(instance, turn_graph, all_ways)
        self.served, core_tasks = np.unique(all_ways[is_usable, 0], return_inverse=True)
        self.ways = np.column_stack([core_tasks, all_ways[is_usable, 1:3]])
        self.way_arcs = all_ways[is_usable, 3]

        # A capacity that holds everything is no limit, and should not coarsen the unit.
        limit = rules.capacity
        if limit is not None and limit >= sum(demands):
            limit = None
        self.load_unit = Unit.fitting([*demands, limit or 0], 9)
        loads = self.load_unit.steps_down(demands)
        self.capacity = int(loads.sum() if limit is None else self.load_unit.steps_down(limit))
        steps = self.cost_unit.steps
        self.tasks = np.column_stack([loads, steps(service_costs)])[self.served]
        self.vehicle_cost = int(steps(rules.vehicle_cost))
        self.dumps = [
            (self.nodes[site], int(steps(cost))) for site, cost in rules.dump_costs.items()
        ]
        self.vehicles, self.last_dump = rules.vehicles, rules.last_dump
        self.max_route_cost = None
        if rules.max_route_cost is not None:
            longest = min(rules.max_route_cost, self.cost_unit.restore(LARGEST_TOTAL))
            self.max_route_cost = int(self.cost_unit.steps_down(longest))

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

    @property
    def fewest_loads(self) -> int:
        """The total demand, in whole loads."""
        return -(-int(self.tasks[:, 0].sum()) // self.capacity) if self.capacity else 1

    @cached_property
    def fingerprint(self) -> str:
        """Equal for instances that pose the same problem. Stored files hold it, so whatever is
        added to it must leave it unchanged for an instance that does not use the addition."""
        settings = [self.depot, self.capacity, self.vehicle_cost, self.cost_unit.decimals]
        digest = hashlib.sha256()
        for array in (np.array(settings), self.links, self.served, self.tasks, self.ways):
            digest.update(array.astype("<i8").tobytes() + b"|")
        rules = (self.end, self.vehicles, self.max_route_cost, self.dumps, self.last_dump)
        if rules != (self.depot, None, None, [], True):
            digest.update(repr(rules).encode())
        return digest.hexdigest()[:32]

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

    def _lay_network(
        self, instance: "Instance", turn_graph: TurnGraph, ways: NDArray[np.int64]
    ) -> NDArray[np.bool_]:
        """Build the network in the finest unit that fits, and say which ways can be used."""
        turns = np.array(turn_graph.turns, dtype=np.float64).reshape(-1, 3)
        ends = np.vstack([self.arcs[:, 1:3], turns[:, :2].astype(np.int64)])
        street_costs = np.array([street.cost for street in instance.streets], dtype=np.float64)
        costs = np.concatenate([street_costs[self.arcs[:, 0]], turns[:, 2]])
        yards = [self.nodes[site] for site in instance.rules.dump_sites]
        while True:
            self.links = np.column_stack([ends, self.cost_unit.steps(costs)])
            self.network = _core.Network(len(self.labels), self.links)
            there = self.network.distances(self.depot, inward=False)
            back = self.network.distances(self.depot, inward=True)
            self._refuse_stranded_yards(yards, there, back)
            can_reach, can_leave = there[ways[:, 1]] >= 0, back[ways[:, 2]] >= 0
            reach = np.maximum(there, back)
            if self.end not in (None, self.depot):
                reach = np.maximum(reach, self.network.distances(self.end or 0, inward=True))
            of_ways = reach[ways[:, 1:3]].max(axis=1) * (can_reach & can_leave)
            farthest = int(max(of_ways.max(initial=0), reach[yards].max(initial=0)))
            if farthest < FARTHEST:
                break
            if self.cost_unit.decimals == 0:
                remedy = (
                    f"from the depot, and the limit is {FARTHEST:,}. Give costs in a larger unit."
                )
                if farthest not in of_ways:
                    raise InputError(f"A dump site is {farthest:,} {remedy}")
                task = instance.tasks[ways[of_ways.argmax(), 0]]
                raise InputError(located(task, f"the {task} is {farthest:,} {remedy}"))
            excess_digits = len(str(farthest // FARTHEST))
            self.cost_unit = Unit(max(0, self.cost_unit.decimals - excess_digits))

        is_usable: NDArray[np.bool_] = can_reach & can_leave
        stranded = np.setdiff1d(ways[:, 0], ways[is_usable, 0])
        is_reached = np.isin(stranded, ways[can_reach, 0])
        self.unreachable = {
            int(task): "has no way back to the depot"
            if reached
            else "cannot be reached from the depot"
            for task, reached in zip(stranded, is_reached, strict=True)
        }
        return is_usable

    def _refuse_stranded_yards(
        self, dumps: list[int], there: NDArray[np.int64], back: NDArray[np.int64]
    ) -> None:
        for node in dumps:
            if there[node] < 0 or back[node] < 0:
                raise InputError(
                    f"The dump site {quoted(self.labels[node])} cannot be reached from the depot "
                    "and left again. Connect it, or choose another."
                )
        if self.end is not None and there[self.end] < 0:
            raise InputError(
                f"The end {quoted(self.labels[self.end])} cannot be reached from the depot. "
                "Connect it, or choose another."
            )


def _all_ways(instance: "Instance", turn_graph: TurnGraph) -> NDArray[np.int64]:
    """Rows of task, start node, end node and arc, in order of task."""
    street_tasks, at_stops, task = [], [], 0
    for item in instance.items:
        required = is_required(item)
        if isinstance(item, Stop):
            nodes = turn_graph.arrivals.get(item.vertex) or [turn_graph.nodes[item.vertex]]
            at_stops += [(task, node, node, NO_ARC) for node in nodes]
        else:
            street_tasks.append(task if required else -1)
        task += required
    tasks = np.array(street_tasks, dtype=np.int64)[turn_graph.arcs[:, 0]]
    on_streets = np.column_stack([tasks, turn_graph.arcs[:, 1:3], np.arange(len(tasks))])[
        tasks >= 0
    ]
    rows = np.vstack([on_streets, np.array(at_stops, dtype=np.int64).reshape(-1, 4)])
    return rows[rows[:, 0].argsort(kind="stable")]


def _refuse_overflow(total: float, what: str) -> None:
    if total > LARGEST_TOTAL:
        raise InputError(
            f"The {what} could add up to more than {LARGEST_TOTAL:,}. Use a larger unit."
        )
