"""An instance as the core sees it: numbered nodes, whole amounts, and no names."""

import hashlib
import math
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from carprs import _core
from carprs.compile.amounts import Amounts
from carprs.compile.blueprint import Blueprint
from carprs.compile.priorities import delay_prices
from carprs.compile.units import units_for
from carprs.compile.vehicles import Fleet
from carprs.compile.visits import Visits, assigned_visits, bits
from carprs.compile.work import DumpSite, needs_of, services_of, ways_of
from carprs.model import fleet
from carprs.model.instance import Instance, network_of, skips_unreachable
from carprs.model.items import Label
from carprs.model.lines import Indices
from carprs.model.rules import forgiving
from carprs.network.junctions import with_turn_rules
from carprs.network.reach import Reaches
from carprs.network.turn_graph import TurnGraph

ENCODED = frozenset(
    {
        *("capacity", "other_capacity", "other_demand", "vehicles", "vehicle_cost", "fleet"),
        *("depots", "end", "max_route_cost", "serve_most", "prize", "tags", "route"),
        *("dump_sites", "dump_cost", "dump_time", "last_dump"),
        *("shift", "start_time", "time", "service_time", "window", "deadline"),
        *("turns", "u_turn_cost", "left_turn_cost", "right_turn_cost", "turn_penalties"),
        *("reverse_cost", "of_version_0_1"),
        *("days", "weeks", "frequency", "demand_builds_up", "daily_routes", "fewest_vehicles"),
        *("breaks", "other_windows", "priority", "split_streets"),
    }
)
"""The features that an `Encoding` passes on to the core. A job with any other is refused."""


class Encoding:
    """The columns that cross to Rust, and what is needed to read its answers.

    The core numbers a route's visits by their ways, and the dump sites follow the last way.

    Attributes:
        visits: The core's tasks, which are the visits that the reachable tasks may get.
        served: The instance's number for the task of each of those.
        assigned: The core's tasks of each assigned route, by its name and its day.
        link_costs: The cost of each of the graph's links, in steps.
        link_times: The time of each link. It is `link_costs` unless the instance `has_clock`.
        has_clock: Whether anything takes another time than it costs.
        are_optional: Whether tasks may be left out.
    """

    def __init__(self, instance: Instance) -> None:
        network, rules, depot = network_of(instance), instance.rules, instance.depot
        self.graph = graph = TurnGraph(
            network, rules, depot, with_turn_rules(network, rules, depot)
        )
        self.rules, self._types = rules, fleet.vehicle_types(rules, depot)
        self.amounts = amounts = Amounts(graph, rules, fleet.start_span(self._types))
        self.has_clock, self.are_optional = amounts.has_clock, rules.serve_most

        reaches = Reaches(graph, rules, skips_unreachable(instance))
        order, variants = graph.ways_in_plan_order(depot)
        rows = order[reaches.usable_by_any(self._types)[order]]
        self.visits = visits = Visits(reaches, self._types, np.unique(graph.ways[rows, 0]))
        self.ways = ways_of(graph, rows, variants, visits, amounts.windows)
        self.served, self.assigned = visits.tasks[visits.series], assigned_visits(visits, reaches)

        needs = needs_of(graph, amounts, self.ways, visits)
        units = units_for(reaches, rules, self._types, amounts, needs)
        self.cost_unit, self.time_unit, self.load_unit = units
        self.link_costs = units.cost.steps(graph.costs).clip(max=_core.FAR)
        self.link_times = (
            units.time.steps(amounts.link_times).clip(max=_core.FAR)
            if self.has_clock
            else self.link_costs
        )
        self.network = graph.weighted(self.link_costs)
        self.services = services_of(graph, amounts, units, self.ways, needs, visits)
        costs, times = units.cost.steps(amounts.dump_costs), units.time.steps(amounts.dump_times)
        self.dumps = [
            DumpSite(graph.arrival(site), graph.nodes[site], cost, time)
            for site, cost, time in zip(
                rules.dump_sites, costs.tolist(), times.tolist(), strict=True
            )
        ]
        self.fleet = Fleet(
            reaches, self._types, self.assigned, visits, self.ways, self.services, units
        )

    def blueprint(
        self,
        territory: partial[_core.Territory],
        first_days: Indices,
        *,
        balances_time: bool,
        holds_fleet: bool,
    ) -> Blueprint:
        """`first_days` has the day of each visit in a first plan."""
        graph, (tails, heads) = self.graph, self.graph.links.T
        return {
            "network": partial(
                _core.Network, graph.size, tails=tails, heads=heads, costs=self.link_costs
            ),
            "link_times": self.link_times if self.has_clock else None,
            "closures": self.fleet.closures,
            "junctions": graph.junctions if graph.has_turns else None,
            "work": partial(
                _core.Work,
                ways=self.ways,
                services=self.services,
                dumps=self.dumps,
                are_optional=self.are_optional,
            ),
            "fleet": self.fleet.for_core(self._delay_prices(first_days), is_held=holds_fleet),
            "territory": territory,
            "calendar": self._calendar(first_days) if self.visits.day_count > 1 else None,
            "balances_time": balances_time,
        }

    @cached_property
    def stored_tasks(self) -> Indices:
        """The number by which stored files know each of the core's tasks.

        That of a task's first visit is the instance's own, and the later visits follow all those.
        """
        return np.asarray(self.served + len(self.graph.network.demands) * self.visits.numbers)

    def tasks_stored_as(self, numbers: Sequence[int]) -> list[int]:
        """The core's tasks that have these `stored_tasks`. An unknown one raises KeyError."""
        return [self._tasks_by_number[number] for number in numbers]

    @cached_property
    def _tasks_by_number(self) -> dict[int, int]:
        return {number: task for task, number in enumerate(self.stored_tasks.tolist())}

    @cached_property
    def stored_ways(self) -> Indices:
        """The same for each of the core's ways, of which the first are the graph's own."""
        ways, windows = self.ways, self.amounts.windows.shape[1]
        copies = self.visits.numbers[ways.tasks] * windows + ways.windows
        return np.asarray(ways.rows + len(self.graph.ways) * copies)

    @cached_property
    def fingerprint(self) -> str:
        """A hash that is equal for instances which pose the same problem.

        Stored files hold it. So it is taken before any rounding, and whatever is added to it must
        leave it unchanged for an instance that does not use the addition.
        """
        graph, amounts, rules, rows = self.graph, self.amounts, self.rules, self.ways.rows
        columns: list[Any] = [graph.links, graph.costs, amounts.link_times, graph.ways, rows]
        columns += [
            amounts.service_costs,
            amounts.service_times,
            *amounts.moments,
            graph.network.loads,
        ]
        columns += [amounts.dump_costs, amounts.dump_times, [dump.departure for dump in self.dumps]]
        columns += [amounts.prizes] * self.are_optional + self.fleet.closures + self.fleet.masks
        for own, core in zip(self.fleet.types, self.fleet.vehicles, strict=True):
            numbers = (
                core.pool,
                core.start,
                core.end,
                core.loops,
                core.profile,
                core.mask,
                core.ends_empty,
            )
            terms = (*own.capacities, own.shift, own.pace, own.fixed_cost, own.running_cost)
            columns.append([*numbers, *terms])
        columns.append(
            [*self.fleet.pools, self.fleet.most_routes, rules.max_route_cost, self.are_optional]
        )
        assigned = {
            key if key[1] is not None else key[0]: own for key, own in self.assigned.items()
        }
        digest = hashlib.sha256(repr(assigned).encode())
        columns += self._columns_of_later_rules()
        for column in columns:
            digest.update(np.nan_to_num(np.array(column, "<f8"), nan=-1).tobytes() + b"|")
        return digest.hexdigest()[:32]

    @cached_property
    def fewest_vehicles(self) -> int:
        """The routes that the busiest day has at the least, as far as loads alone show it."""
        schedule, tasks, fewest = self.visits.schedule, self.visits.tasks, 1
        for kind, demands in enumerate(self.graph.network.loads[tasks].T):
            capacity = forgiving(max(each.capacities[kind] for each in self._types))
            for days in (
                schedule.spans() if capacity and not (self.dumps or self.are_optional) else ()
            ):
                load = demands @ schedule.least_on(days, counts_loads=True)[tasks]
                fewest = max(fewest, math.ceil(load / capacity / len(days)))
        return fewest

    @cached_property
    def sole_capacity(self) -> int | None:
        """The capacity in steps, if all vehicles are alike and nothing else limits a route."""
        vehicle, *others = self.fleet.vehicles
        capacity, *other_capacities = vehicle.capacities
        is_timed = vehicle.shift < _core.NEVER or vehicle.breaks or self.services.have_limits
        is_bounded = min(vehicle.max_cost, vehicle.range) < _core.NO_LIMIT
        has_choices = self.dumps or self.are_optional or self.assigned or self.services.are_urgent
        is_alone = not (others or other_capacities or is_timed or is_bounded or has_choices)
        return capacity if is_alone else None

    def tasks_of(self, visits: list[int]) -> list[int]:
        """The core's tasks that some visits serve."""
        first_dump = len(self.ways)
        tasks: list[int] = self.ways.tasks[[way for way in visits if way < first_dump]].tolist()
        return tasks

    def ways_between(self, task: int, start: Label, end: Label) -> list[int]:
        """The ways of serving one of the instance's tasks between two vertices."""
        return self._ways_by_ends.get((task, start, end), [])

    def _columns_of_later_rules(self) -> list[Any]:
        """What the fingerprint takes from days, hours and loads on board, if a job has any."""
        rules, visits, columns = self.rules, self.visits, list[Any]()
        if rules.days is not None or rules.split_streets:
            columns += [visits.schedule.horizon.days, visits.kind_of, visits.shares]
            columns.append([*repr(visits.kinds).encode()])
        if self.amounts.windows.shape[1] > 1:
            columns.append(self.amounts.windows)
        if self.services.are_urgent or rules.fewest_vehicles:
            columns += [self.services.classes, [rules.fewest_vehicles]]
        for number, own in enumerate(self.fleet.vehicles):
            terms = (own.departure, own.breaks, own.range, own.driving_pace)
            if terms != ((0, 0), [], _core.NO_LIMIT, 1):
                columns.append([number, *repr(terms).encode()])
            if any(own.on_board):
                columns.append([number, *self.fleet.types[number].loads])
        return columns

    def _calendar(self, first_days: Indices) -> partial[_core.Calendar]:
        kinds = self.visits.kinds
        return partial(
            _core.Calendar,
            kinds=self.visits.kind_of,
            days=[[bits(visit.days) for visit in kind.visits] for kind in kinds],
            patterns=[kind.patterns for kind in kinds],
            first_days=first_days,
        )

    def _delay_prices(self, first_days: Indices) -> Sequence[float]:
        made, services = self.ways.firsts[first_days >= 0], self.services
        if not services.are_urgent:
            return [0.0] * _core.URGENT_CLASSES
        is_ordinary = (self.link_costs < _core.FAR) & (self.link_times < _core.FAR)
        cost, time = (1 + own[is_ordinary].sum() for own in (self.link_costs, self.link_times))
        times = services.times[made] + time / (1 + is_ordinary.sum()) / 2
        vehicle, routes = self.fleet.vehicles[0], self.fleet.most_routes
        if routes is None:
            loads = (
                0 if self.dumps else services.loads[0][made].sum() / max(1, vehicle.capacities[0])
            )
            routes = max(self.visits.day_count, loads, times.sum() / max(1, vehicle.shift))
        rate = max(each.running_cost for each in self.fleet.vehicles)
        return delay_prices(services.classes[made], times, routes, rate * cost / time)

    @cached_property
    def _ways_by_ends(self) -> dict[tuple[int, Label, Label], list[int]]:
        found: dict[tuple[int, Label, Label], list[int]] = {}
        ways, labels = self.ways, self.graph.labels
        rows = zip(
            self.served[ways.tasks].tolist(), ways.starts.tolist(), ways.ends.tolist(), strict=True
        )
        for way, (task, start, end) in enumerate(rows):
            found.setdefault((task, labels[start], labels[end]), []).append(way)
        return found
