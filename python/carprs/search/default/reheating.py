"""Small groups of the best solution's routes are annealed afresh, and kept unless they are dearer.

One annealing leaves flaws here and there, and a longer one only leaves them elsewhere. A small
group is annealed many times in the same while, and each part of the map keeps its own best luck.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from carprs._core import AnnealJob, Solution
from carprs.search.budget import Budget
from carprs.search.context import Context, cheapest, seed_from
from carprs.search.default.annealing import UNKNOWN_PENALTY, Penalty, fleets_of, stage_temperatures
from carprs.search.default.population import may_choose_groups
from carprs.search.default.schedule import Round, usual_speed
from carprs.search.default.tuning import (
    FEWEST_ROUTES,
    GATHERING,
    REHEAT,
    REHEAT_ITERATIONS,
    REHEAT_LEAST_EFFORT,
    REHEAT_TASKS,
    SAMPLING,
    THREAD_ITERATIONS,
)
from carprs.search.grouping import cut_into, group_routes


class Grouped(NamedTuple):
    """Groups, held as the whole solution that a checkpoint can store, and the routes of each."""

    whole: Solution
    sizes: Sequence[int] = ()

    @classmethod
    def of(cls, groups: Sequence[Solution]) -> Self:
        return cls(Solution.join(groups), [each.route_count for each in groups])


class Attempt(NamedTuple):
    """The prices in one thread's annealing of a group, and the vehicles that it may use."""

    penalty: Penalty
    vehicles: int | None
    pools: Sequence[int] | None


@dataclass(frozen=True)
class Reheating:
    """The best solution in groups, and attempts on the first of them, which take a few cycles.

    Attributes:
        kept: The best of each group.
        working: Where the attempts have got to.
        stage: The cycles that they have had.
    """

    round: Round
    kept: Grouped
    working: Grouped
    attempts: Sequence[Attempt] = ()
    stage: int = 0

    @staticmethod
    def suits(context: Context, round: Round, best: Solution) -> bool:
        """There must be time for many attempts, and a group must have routes enough to trade."""
        is_plain = not (context.core.needs_segments or context.unloads or context.has_ties)
        return (
            may_choose_groups(context)
            and is_plain
            and not best.excess
            and round.iterations >= REHEAT_LEAST_EFFORT * context.tasks
            and best.route_count >= FEWEST_ROUTES * _group_count(context)
        )

    @classmethod
    def starting(cls, round: Round, best: Solution) -> Self:
        return cls(round, Grouped(best), Grouped(best))

    @property
    def best(self) -> Solution:
        return self.kept.whole

    @property
    def individuals(self) -> Sequence[Solution]:
        return [self.working.whole]

    @property
    def groups(self) -> Sequence[Solution]:
        return cut_into(*self.working)

    def after_cycle(self, context: Context, budget: Budget) -> "Reheating":
        rng = context.random(budget.cycles)
        state = self if self.stage else self.regrouped(context, rng)
        return state.annealed(context, budget, rng)

    def regrouped(self, context: Context, rng: random.Random) -> Self:
        """Each thread takes a group, at random."""
        groups = group_routes(context, self.best, _group_count(context), SAMPLING, rng)
        rng.shuffle(groups)
        penalty = self.attempts[0].penalty if self.attempts else UNKNOWN_PENALTY
        fleets = fleets_of(context, groups, rng)[: context.threads]
        grouped, attempts = Grouped.of(groups), [Attempt(penalty, *each) for each in fleets]
        return replace(self, kept=grouped, working=grouped, attempts=attempts)

    def annealed(self, context: Context, budget: Budget, rng: random.Random) -> Self:
        kept, working = cut_into(*self.kept), cut_into(*self.working)
        stages = max(1, round(REHEAT_ITERATIONS * context.tasks / len(kept) / THREAD_ITERATIONS))
        iterations, seconds = self.round.job_length(THREAD_ITERATIONS, usual_speed(context))
        temperatures = stage_temperatures(context, REHEAT, self.stage, stages)
        jobs = [
            AnnealJob(
                group,
                iterations=iterations,
                seconds=seconds,
                temperatures=temperatures,
                penalty=attempt.penalty,
                vehicles=attempt.vehicles,
                pools=attempt.pools,
                heed=GATHERING,
                seed=seed_from(rng),
            )
            for group, attempt in zip(working, self.attempts, strict=False)
        ]
        attempts = list(self.attempts)
        for number, outcome in enumerate(context.anneal(jobs, budget)):
            kept[number], working[number] = cheapest([outcome.best, kept[number]]), outcome.last
            attempts[number] = attempts[number]._replace(penalty=outcome.penalty)
        return replace(
            self,
            kept=Grouped.of(kept),
            working=Grouped.of(working),
            attempts=attempts,
            stage=(self.stage + 1) % stages,
        )


def _group_count(context: Context) -> int:
    return max(2, context.threads, round(context.tasks / REHEAT_TASKS))
