"""What every part of a search shares."""

import random
from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from carprs import _core
from carprs.compile.blueprint import built
from carprs.compile.encoding import Encoding
from carprs.compile.first_days import first_days
from carprs.compile.makespan_floor import duration_floor, makespan_floor
from carprs.compile.rounding import Unit
from carprs.compile.territory import territory
from carprs.compile.warm_start import EarlierRoute
from carprs.model.lines import Indices
from carprs.model.options import Options, algorithm_of, thread_count
from carprs.search.budget import Budget
from carprs.search.details import Step

_FULLNESS = 0.93
"""The share of its capacity to which path scanning fills a route."""
_FEW_TASKS, _LONG_ROUTE = 400, 50
"""With few tasks on short routes, the search forgets its start within milliseconds."""
TOUR_ROUNDS = 2
"""How often a postman's tour is paired afresh. Each round gains about half as much as the last."""
_TOURED_A_SECOND = 30_000
"""The tour is skipped when the time limit is below one second for this many tasks."""


class Annealer(Protocol):
    def anneal(
        self, jobs: Sequence[_core.AnnealJob], seconds: float | None, *, holds_days: bool
    ) -> list[_core.AnnealOutcome]: ...


class Context:
    """The prepared problem and the settings.

    Attributes:
        tasks: About how many services a solution has.
        iterations: The moves that the tuned optimiser has tried, or the children that MAENS bred.
        generator: The random stream of this cycle's replaceable parts.
        steps: What has been noted in this cycle. It is None unless someone is watching.
        is_warm: Whether the first solution follows an earlier plan.
        tours: The first solutions that were cut from a postman's tour. They may break the rules.
        former: Under `few_changes`, the tasks of each of that plan's routes.
        first_days: The day of each visit in a first solution.
        holds_days: Whether visits keep those days, so that the work of each day stays compact or
            stays as an earlier plan had it.
        shrinks_fleet: Whether the first aim is to need few vehicles.
        holds_fleet: Whether no day may have more routes than the first solution's busiest. That
            keeps a small fleet small, urgent tasks from each getting a vehicle, and the work of a
            large week from drifting to a few days.
        vehicles: The most routes that there may be over all days, if there is a limit.
        vehicle_cost: The highest fixed cost of any vehicle.
        grouping_seconds: The longest that it has taken to group the routes.
        remote: Anneals in place of `core`, if the search runs on a cluster.
        pools_of: The pools from which each type of vehicle is drawn.
    """

    def __init__(
        self,
        encoding: Encoding,
        options: Options,
        halt: _core.Halt,
        former: Sequence[Sequence[int]] = (),
        days: Indices | None = None,
        pool: _core.Threads | None = None,
        *,
        holds_routes: bool = False,
    ) -> None:
        self.options, self._encoding, self.former = options, encoding, former
        self.algorithm, self.threads = algorithm_of(options), thread_count(options)
        self.tasks, self.iterations, self.unloads = (
            encoding.visits.needed(),
            0,
            bool(encoding.dumps),
        )
        fleet = encoding.fleet
        self.vehicles = fleet.most_routes
        self.vehicle_cost = max(each.fixed_cost for each in fleet.vehicles)
        self.pools_of = [each.pools for each in fleet.vehicles]
        self.first_days = first_days(encoding, {}, options.seed, halt) if days is None else days
        self.has_days = encoding.visits.day_count > 1
        self.holds_days = self.has_days and bool(options.districts or options.day_zones)
        self.shrinks_fleet = encoding.rules.fewest_vehicles and bool(self.tasks)
        is_unbounded = encoding.services.are_urgent and not (self.vehicles or options.balance)
        has_other_aim = self.holds_days or options.balance or self.algorithm.pareto
        keeps_days_even = self.has_days and self.tasks > _FEW_TASKS and not has_other_aim
        self.holds_fleet = self.shrinks_fleet or is_unbounded or keeps_days_even
        self.begin_cycle(0, is_watched=False)
        self.tours: Sequence[_core.Solution] = ()
        self.blueprint = encoding.blueprint(
            territory(encoding, options, self.first_days, former, holds_routes=holds_routes),
            self.first_days,
            balances_time=options.balance_by == "time",
            holds_fleet=self.holds_fleet,
        )
        # The encoding has the network in Rust already.
        parts = {**self.blueprint, "network": encoding.network}
        self.core = built(parts, pool or _core.Threads(self.threads), halt)
        self.grouping_seconds = 0.0
        self.remote: Annealer | None = None

    def begin_cycle(self, cycle: int, *, is_watched: bool) -> None:
        self.generator = np.random.default_rng([self.options.seed, cycle])
        self.steps: list[Step] | None = [] if is_watched else None

    def note(self, step: Step) -> None:
        if self.steps is not None:
            self.steps.append(step)

    def construct(self, warm_start: Sequence[EarlierRoute] | None) -> None:
        """Build the first solution, along the routes of a `warm_start` if there is one."""
        seed = seed_from(self.random("first"))
        first = self.core.construct(fullness=_FULLNESS, seed=seed, warm_start=warm_start)
        if warm_start is not None and first.forgone and not self.former:
            # Routes that were made for a larger fleet may leave out far more than fresh ones.
            fresh = self.core.construct(fullness=_FULLNESS, seed=seed)
            if rank(fresh)[:2] < rank(first)[:2]:
                first, warm_start = fresh, None
        self.begin_with(first, is_warm=warm_start is not None)
        # A search for balance cuts a tour of its own.
        if warm_start is None and self.repays_tours() and not self.options.balance:
            self.tours = self.toured(seed)
            self.begin_with(cheapest([first, *self.tours]), is_warm=False)

    def built(
        self, fullness: float, seed: int, max_route_cost: int | None = None
    ) -> _core.Solution:
        """A further first solution, by path scanning."""
        return self.core.construct(
            fullness=fullness, seed=seed, max_route_cost=max_route_cost, vehicles=self.daily_limit
        )

    def toured(self, seed: int, max_route_cost: int | None = None) -> list[_core.Solution]:
        """Further first solutions, from a postman's tour. They may break the rules."""
        return self.core.cut_tour(
            rounds=TOUR_ROUNDS, seed=seed, max_route_cost=max_route_cost, vehicles=self.daily_limit
        )

    def repays_tours(self, count: int = 1) -> bool:
        """Whether so many postman's tours are worth their time, as sources of first solutions."""
        is_large = self.tasks > min(_FEW_TASKS, _LONG_ROUTE * self.first_solution.route_count)
        is_in_time = count * self.tasks < _TOURED_A_SECOND * max(
            0.2, self.options.time_limit or 100
        )
        return self.algorithm.optimiser == "tuned" and is_large and is_in_time

    def begin_with(self, first: _core.Solution, *, is_warm: bool) -> None:
        self.first_solution, self.is_warm = first, is_warm
        # A street that could keep its day does, since its residents know it.
        self.holds_days |= (
            self.has_days and bool(self.former) and not (first.excess or first.forgone)
        )
        self.length_scale = self.core.length_scale(first)
        is_held = self.holds_fleet and not (first.excess or first.forgone)
        self.daily_limit = max(1, self.core.busiest_day(first)) if is_held else None

    @property
    def may_cross(self) -> bool:
        """Whether solutions may be crossed, which takes tasks from their routes and their days."""
        is_small = len(self._encoding.served) <= _core.MOST_CROSSED
        return is_small and not (self.former or self.holds_days)

    @property
    def pools(self) -> list[int | None]:
        """How many vehicles each pool has."""
        return self.pools_for(self.daily_limit)

    def pools_for(self, daily_limit: int | None) -> list[int | None]:
        """The same, if no day may have more routes than this."""
        pools = list(self._encoding.fleet.pools)
        for pool in self._encoding.fleet.day_pools if daily_limit else ():
            pools[pool] = daily_limit
        return pools

    @property
    def limits_routes_by_pools(self) -> bool:
        """Whether the pools alone keep the routes within `vehicles`."""
        pools = self.pools
        is_their_sum = None not in pools and sum(filter(None, pools)) == self.vehicles
        return is_their_sum or bool(self._encoding.fleet.day_pools)

    @property
    def fewest_possible(self) -> int:
        """No solution has fewer routes on its busiest day."""
        return self._encoding.fewest_vehicles

    @property
    def sole_capacity(self) -> int | None:
        """The capacity in steps, if all vehicles are alike and nothing else limits a route."""
        return self._encoding.sole_capacity

    def anneal(
        self, jobs: Sequence[_core.AnnealJob], budget: Budget, *, frees_days: bool = False
    ) -> list[_core.AnnealOutcome]:
        holds_days = self.holds_days and not frees_days
        outcomes = (self.remote or self.core).anneal(
            jobs, budget.seconds_left, holds_days=holds_days
        )
        self.iterations += sum(outcome.iterations for outcome in outcomes)
        return outcomes

    @property
    def floor(self) -> int:
        """No solution has a shorter longest route."""
        encoding = self._encoding
        return (
            duration_floor(encoding) if self.core.balances_time else makespan_floor(encoding).cost
        )

    @property
    def span_unit(self) -> Unit:
        """The unit in which the longest route is measured."""
        return self._encoding.time_unit if self.core.balances_time else self._encoding.cost_unit

    @property
    def span_cost(self) -> float:
        """What one step of a route's span is about worth in cost. See `Solution.makespan`."""
        return self.core.time_weight if self.core.balances_time else 1

    def least_makespan(self, total_span: int) -> int:
        """The least span of the longest route, if all the routes together have `total_span`."""
        routes = (
            self.daily_limit * self._encoding.visits.day_count
            if self.daily_limit
            else self.vehicles
        )
        return max(self.floor, total_span // routes if routes else 0)

    def random(self, purpose: int | str) -> random.Random:
        """The random stream of one cycle, which depends on nothing that came before."""
        return random.Random(f"{self.options.seed}/{purpose}")


def seed_from(rng: random.Random) -> int:
    return rng.getrandbits(64)


def rank(solution: _core.Solution, preference_weight: float = 0) -> tuple[int, int, float]:
    """Keeping to the rules comes first, then serving the most, then the cost with surcharges."""
    price = solution.cost + solution.delay + preference_weight * solution.surcharge
    return solution.excess, solution.forgone, price


def cheapest(
    solutions: Iterable[_core.Solution | None], preference_weight: float = 0
) -> _core.Solution:
    """The first of the cheapest among the most nearly feasible. Not all may be None."""
    return min(filter(None, solutions), key=lambda each: rank(each, preference_weight))


def shortest(
    solutions: Iterable[_core.Solution | None], down_to: int = 0, preference_weight: float = 0
) -> _core.Solution:
    """The first solution with the shortest longest route, and then the lowest cost.

    All makespans up to `down_to` count as equal.
    """

    def key(solution: _core.Solution) -> tuple[float, ...]:
        excess, forgone, total = rank(solution, preference_weight)
        # A surcharge counts for half as much as a cost that all routes would share.
        share = preference_weight * solution.surcharge / max(1, 2 * solution.route_count)
        share += solution.delay / max(1, solution.route_count)
        return excess, forgone, max(solution.makespan, down_to) + share, total

    return min(filter(None, solutions), key=key)
