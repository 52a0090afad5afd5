"""The tuned optimiser, as the coordinators use it."""

import math
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import geometric_mean
from typing import NamedTuple, Self

from carprs._core import AnnealJob, AnnealOutcome, Solution
from carprs.model.options import asks_for_groups
from carprs.search.budget import Budget
from carprs.search.context import Context, cheapest, seed_from
from carprs.search.default.schedule import Round, cycle_iterations, usual_speed
from carprs.search.default.shedding import is_spreading, shed
from carprs.search.default.tuning import (
    CITY_COARSEST,
    CITY_FULL_HEAT_EFFORT,
    CITY_TASKS,
    COARSEST,
    COLD,
    FEWEST_ROUTES,
    FINE_EFFORT,
    FLIPS,
    FLOW_TASKS,
    FULL_HEAT_EFFORT,
    GATHERING,
    HELD_DAYS_SHARE,
    HOT,
    LARGEST_GROUP,
    MENDING_PRICE,
    MENDING_SHARE,
    PREFERENCE_HOT,
    TABLE_TASKS,
    WARM,
    WAVES,
    WINDOWS,
)
from carprs.search.grouping import vehicle_shares

Penalty = tuple[float, float]
UNKNOWN_PENALTY: Penalty = (0, 0)
Balance = tuple[int, float, float]
"""The target, the price and the scale of `Balance` in rust/core/src/goal.rs."""


class Availability(NamedTuple):
    """The vehicles that a group may use: in all, and from each pool. None is no limit."""

    routes: int | None
    pools: Sequence[int | None]


def temperature(context: Context, hot: float, cold: float, progress: float) -> float:
    return context.length_scale * hot * math.pow(cold / hot, progress)


def stage_temperatures(
    context: Context, hot: float, stage: int, stages: int
) -> tuple[float, float]:
    """Where one stage of a cooling from `hot` starts and ends."""
    first, last = (temperature(context, hot, COLD, each / stages) for each in (stage, stage + 1))
    return first, last


@dataclass(frozen=True)
class Annealing:
    """Improves the groups of one working solution, under one temperature that falls all round.

    Attributes:
        minds_preferences: Whether the surcharges for borders and for changes count in full.
        cap: A limit on the span of each route, besides the job's own.
    """

    round: Round
    penalty: Penalty = UNKNOWN_PENALTY
    minds_preferences: bool = False
    cap: int | None = None

    def best_of(self, solutions: Iterable[Solution | None]) -> Solution:
        return cheapest(solutions, self.minds_preferences)

    def balance(
        self, context: Context, working: Solution, progress: float, rng: random.Random
    ) -> Balance | None:
        return None

    def without_a_route(
        self, context: Context, working: Solution, budget: Budget
    ) -> Solution | None:
        """A start for the next cycle that has one route fewer, if now is the time for one."""
        progress = self.round.progress(budget)
        return shed(context, self.round, progress, working) if self._is_for_cost() else None

    def polished(self, best: Solution, context: Context, budget: Budget) -> Solution:
        """The best solution after any further work on it that ends a cycle."""
        return best

    def successor(self, best: Solution, context: Context) -> "Annealing | None":
        """The optimiser that should start afresh from `best`, if this one has reached its aim."""
        return None

    def group_count(self, context: Context, routes: int) -> int:
        """The number of groups. Unless the options say otherwise, each thread has equally many."""
        for_each_thread = math.ceil(context.tasks / (context.threads * LARGEST_GROUP))
        usual = min(context.threads * for_each_thread, routes // FEWEST_ROUTES)
        return context.algorithm.groups or max(usual, 2 * asks_for_groups(context.options))

    def anneal(
        self,
        context: Context,
        groups: Sequence[Solution],
        wave: int,
        budget: Budget,
        rng: random.Random,
    ) -> tuple[Self, list[Solution], list[Solution]]:
        """The optimiser afterwards, where each group has got to, and the best that each saw."""
        # Where routes are too few to give each thread a group, the threads compete for one.
        rivals = max(1, context.threads // len(groups))
        iterations, seconds = self.round.job_length(
            cycle_iterations(context) // (WAVES * len(groups) * rivals), usual_speed(context)
        )
        progress = self.round.progress(budget, (wave + 1) / WAVES)
        at_end = self.round.progress(budget, (wave + 1) / WAVES, later=seconds or 0)
        penalty, fleets = self.penalty, fleets_of(context, groups, rng)
        if self._is_mending_districts(context, groups, progress):
            # At an unbounded price, the last few seconds of lateness would buy another vehicle.
            penalty = (penalty[0], min(penalty[1], MENDING_PRICE))
            fleets = [vehicles_of(context, group) for group in groups]
        elif self._is_spreading(context, groups, progress):
            fleets = [vehicles_of(context, group) for group in groups]
        jobs = [
            AnnealJob(
                group,
                iterations=iterations,
                seconds=seconds,
                temperatures=(
                    self._temperature(context, progress),
                    self._temperature(context, at_end),
                ),
                penalty=penalty,
                available=available,
                max_route_cost=self._longest(),
                balance=self.balance(context, Solution.join(groups), progress, rng),
                preference_weight=self._preference_weight(progress),
                flips=FLIPS * (group.route_count == 1 == len(groups)),
                coarseness=self._coarseness(context, progress),
                earlier_windows=WINDOWS * (budget.cycles * WAVES + wave) if rivals == 1 else None,
                seed=seed_from(rng),
            )
            for group, available in zip(groups, fleets, strict=True)
            for _ in range(rivals)
        ]
        # Days that are held give way if their work still does not fit the fleet.
        is_stuck = progress >= HELD_DAYS_SHARE and any(each.excess for each in groups)
        outcomes = context.anneal(jobs, budget, frees_days=is_stuck and not self.minds_preferences)
        lasts, bests = [], []
        for start in range(0, len(outcomes), rivals):
            own = outcomes[start : start + rivals]
            last = self.best_of(each.last for each in own)
            if last.route_count == 1 and rivals > 1 and context.tasks > FLOW_TASKS:
                others = [each.last for each in own if each.last != last]
                last = context.core.merged(last, others, seed_from(rng))
            lasts.append(last)
            bests.append(self.best_of([last, *(each.best for each in own)]))
        is_timely = context.algorithm.timely_replacement
        return (
            replace(self, penalty=self._next_penalty(outcomes)),
            lasts,
            bests if is_timely else lasts,
        )

    def _is_mending_districts(
        self, context: Context, groups: Sequence[Solution], progress: float
    ) -> bool:
        """Whether districts break a rule, with time left to mend that without more vehicles."""
        has_districts = self.minds_preferences and bool(context.options.districts)
        return has_districts and progress < MENDING_SHARE and any(each.excess for each in groups)

    def _is_spreading(self, context: Context, groups: Sequence[Solution], progress: float) -> bool:
        is_overloaded = self._is_for_cost() and any(each.excess for each in groups)
        return is_overloaded and is_spreading(context, self.round, progress)

    def _is_for_cost(self) -> bool:
        """Whether the total cost is the only aim."""
        return not self.minds_preferences and self.cap is None

    def _temperature(self, context: Context, progress: float) -> float:
        effort = self.round.iterations / context.tasks
        hot = max(COLD, HOT * math.sqrt(min(1, effort / FULL_HEAT_EFFORT)))
        if context.tasks > CITY_TASKS:
            hot = max(COLD, min(hot, HOT * effort / CITY_FULL_HEAT_EFFORT))
        if self._is_warm(context):
            hot = min(hot, WARM)
        if self.minds_preferences:
            hot = min(hot, PREFERENCE_HOT)
        return temperature(context, hot, COLD, progress)

    def _coarseness(self, context: Context, progress: float) -> float:
        # Tasks that fit one table can keep that table from job to job, unless some are held
        # together.
        if context.tasks <= TABLE_TASKS:
            return 0
        haste = max(0, 1 - self.round.iterations / context.tasks / FINE_EFFORT)
        return (
            (CITY_COARSEST if context.tasks > CITY_TASKS else COARSEST) * haste * (1 - progress / 2)
        )

    def _preference_weight(self, progress: float) -> float:
        return 1 if self.minds_preferences else GATHERING

    def _longest(self) -> int | None:
        return self.cap

    def _is_warm(self, context: Context) -> bool:
        return context.is_warm

    def _next_penalty(self, outcomes: Sequence[AnnealOutcome]) -> Penalty:
        """The mean of the jobs' prices, or the highest among those that still break a rule."""
        steered = [outcome for outcome in outcomes if all(outcome.penalty)]
        if not steered:
            return self.penalty
        broken = [outcome for outcome in steered if outcome.last.excess]
        per_load, per_overrun = zip(*(each.penalty for each in broken or steered), strict=True)
        if broken:
            return max(per_load), max(per_overrun)
        return geometric_mean(per_load), geometric_mean(per_overrun)


def vehicles_of(context: Context, group: Solution) -> Availability:
    """The vehicles that a group now uses, with no spare ones."""
    driven = Counter(pool for vehicle in group.vehicles for pool in context.pools_of[vehicle])
    return Availability(group.route_count, [driven[pool] for pool in range(len(context.pools))])


def fleets_of(
    context: Context, groups: Sequence[Solution], rng: random.Random
) -> list[Availability]:
    """The vehicles of each group: those that it uses, and a share of those that no group does."""
    # A limit on all routes that the pools already imply would only keep groups from their shares.
    routes = vehicle_shares(
        None if context.limits_routes_by_pools else context.vehicles,
        [each.route_count for each in groups],
        rng,
    )
    driven = [vehicles_of(context, each).pools for each in groups]
    pools = [
        vehicle_shares(count, [each[pool] or 0 for each in driven], rng)
        for pool, count in enumerate(context.pools)
    ]
    return [Availability(total, own) for total, *own in zip(routes, *pools, strict=True)]
