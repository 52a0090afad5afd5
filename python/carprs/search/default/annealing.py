"""The tuned optimiser, as the coordinators use it."""

import math
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import geometric_mean
from typing import Self

from carprs._core import AnnealJob, AnnealOutcome, Solution
from carprs.model.options import asks_for_groups
from carprs.search.budget import Budget
from carprs.search.context import Context, cheapest, seed_from
from carprs.search.default.schedule import Round, cycle_iterations, usual_speed
from carprs.search.default.tuning import (
    COARSEST,
    COLD,
    FEWEST_ROUTES,
    FINE_EFFORT,
    FLIPS,
    FLOW_TASKS,
    FULL_HEAT_EFFORT,
    GATHERING,
    HEEDING_HOT,
    HOT,
    LARGEST_GROUP,
    WARM,
    WAVES,
    WINDOWS,
)

Penalty = tuple[float, float]
UNKNOWN_PENALTY: Penalty = (0, 0)
Balance = tuple[int, float, float]
"""The target, the price and the scale of `Balance` in rust/core/src/fleet.rs."""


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
        heed: 1 if the surcharges for borders and for changes count, and otherwise 0.
    """

    round: Round
    penalty: Penalty = UNKNOWN_PENALTY
    heed: int = 0

    def best_of(self, solutions: Iterable[Solution | None]) -> Solution:
        return cheapest(solutions, self.heed)

    def balance(
        self, context: Context, working: Solution, progress: float, rng: random.Random
    ) -> Balance | None:
        return None

    def group_count(self, context: Context, routes: int) -> int:
        """Unless the options say otherwise, as many groups for each thread."""
        if context.may_leave_tasks:
            # Any route may take up any task that is left, so there is no telling groups apart.
            return 1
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
        jobs = [
            AnnealJob(
                group,
                iterations=iterations,
                seconds=seconds,
                temperatures=(
                    self._temperature(context, progress),
                    self._temperature(context, at_end),
                ),
                penalty=self.penalty,
                vehicles=vehicles,
                pools=pools,
                max_route_cost=self._cap(),
                balance=self.balance(context, Solution.join(groups), progress, rng),
                heed=self._weight_of_surcharges(progress),
                repairings=1,
                flips=FLIPS * (group.route_count == 1 == len(groups)),
                coarseness=self._coarseness(context, progress),
                earlier_windows=WINDOWS * (budget.cycles * WAVES + wave) if rivals == 1 else None,
                seed=seed_from(rng),
            )
            for group, (vehicles, pools) in zip(
                groups, fleets_of(context, groups, rng), strict=True
            )
            for _ in range(rivals)
        ]
        outcomes = context.anneal(jobs, budget)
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
            replace(self, penalty=self._mean_penalty(outcomes)),
            lasts,
            bests if is_timely else lasts,
        )

    def _temperature(self, context: Context, progress: float) -> float:
        effort = self.round.iterations / context.tasks
        hot = max(COLD, HOT * math.sqrt(min(1, effort / FULL_HEAT_EFFORT)))
        if self._is_warm(context):
            hot = min(hot, WARM)
        if self.heed:
            hot = min(hot, HEEDING_HOT)
        return temperature(context, hot, COLD, progress)

    def _coarseness(self, context: Context, progress: float) -> float:
        haste = max(0, 1 - self.round.iterations / context.tasks / FINE_EFFORT)
        return COARSEST * haste * (not context.core.needs_segments) * (1 - progress / 2)

    def _weight_of_surcharges(self, progress: float) -> float:
        return self.heed or GATHERING

    def _cap(self) -> int | None:
        return None

    def _is_warm(self, context: Context) -> bool:
        return context.is_warm

    def _mean_penalty(self, outcomes: Sequence[AnnealOutcome]) -> Penalty:
        steered = [outcome.penalty for outcome in outcomes if outcome.iterations]
        if not steered:
            return self.penalty
        per_load, per_cost = map(geometric_mean, zip(*steered, strict=True))
        return per_load, per_cost


def fleets_of(
    context: Context, groups: Sequence[Solution], rng: random.Random
) -> list[tuple[int | None, list[int] | None]]:
    """For each group, its vehicles in all and, with a mixed fleet, of each type."""
    used = [each.route_count for each in groups]
    totals = (
        [None] * len(used) if context.vehicles is None else _shares(context.vehicles, used, rng)
    )
    if not context.pools:
        return [(total, None) for total in totals]
    counts, pool_of = context.pools
    driven = [Counter(pool_of[vehicle] for vehicle, _ in each.duties()) for each in groups]
    by_pool = [
        _shares(count or context.tasks * len(groups), [each[pool] for each in driven], rng)
        for pool, count in enumerate(counts)
    ]
    return [(total, list(own)) for total, *own in zip(totals, *by_pool, strict=True)]


def _shares(vehicles: int, used: Sequence[int], rng: random.Random) -> list[int]:
    """Each group keeps those that it uses, and has a share of those that none does."""
    share, odd = divmod(vehicles - sum(used), len(used))
    lucky = rng.sample(range(len(used)), k=odd)
    return [own + share + (number in lucky) for number, own in enumerate(used)]
