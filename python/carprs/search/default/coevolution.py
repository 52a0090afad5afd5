"""The default algorithm's cycle: group the routes, anneal each group, and put them together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from carprs._core import Solution
from carprs.search.budget import Budget
from carprs.search.context import Context
from carprs.search.default.annealing import UNKNOWN_PENALTY, Annealing
from carprs.search.default.schedule import Round
from carprs.search.default.tuning import CITY_TASKS, LATE_START_SHARE, SAMPLING, WAVES
from carprs.search.grouping import group_across_borders, group_routes, sharing_unserved
from carprs.search.replacement import replaced


@dataclass(frozen=True)
class Coevolution:
    """The phase in which the routes of one working solution are improved group by group.

    Attributes:
        groups: The working solution, in the groups that were last annealed.
    """

    optimiser: Annealing
    groups: Sequence[Solution]
    best: Solution

    @classmethod
    def starting(cls, optimiser: Annealing, start: Solution) -> Self:
        return cls(optimiser, [start], start)

    def again(self, round: Round) -> Self:
        """This search at the start of a new round, from the best solution."""
        return self.starting(
            replace(self.optimiser, round=round, penalty=UNKNOWN_PENALTY), self.best
        )

    @property
    def individuals(self) -> Sequence[Solution]:
        return [Solution.join(self.groups)]

    def is_done(self, budget: Budget) -> bool:
        return self.optimiser.round.progress(budget) == 1

    def advance(self, context: Context, budget: Budget) -> Self:
        """Each wave is cut from what the last has just improved. The second shares the borders."""
        rng, optimiser = context.random(budget.cycles), self.optimiser
        lasts, best = self.groups, self.best
        is_overdue = optimiser.round.progress(budget) >= LATE_START_SHARE
        if is_overdue and any(group.excess for group in lasts) and not best.excess:
            # The start has broken the rules for too long, so routes that keep them take its place.
            lasts = [best]
        if fewer := optimiser.without_a_route(context, Solution.join(lasts), budget):
            lasts = [fewer]
        is_timely = context.algorithm.timely_replacement
        for wave in range(WAVES):
            if wave and budget.seconds_left == 0:
                break
            working, began = Solution.join(lasts), budget.elapsed
            count = optimiser.group_count(context, working.route_count)
            group = group_across_borders if wave and is_timely else group_routes
            if len(lasts) > 1 and _has_no_time_to_group(context, budget):
                groups = list(lasts)
            else:
                groups = group(context, working, count, SAMPLING, rng)
                groups = sharing_unserved(context, working, groups)
                context.grouping_seconds = max(context.grouping_seconds, budget.elapsed - began)
            optimiser, lasts, bests = optimiser.anneal(context, groups, wave, budget, rng)
            best = replaced(context, best, groups, bests, optimiser.best_of)
        best = optimiser.polished(best, context, budget)
        if successor := optimiser.successor(best, context):
            return self.starting(successor, best)
        return replace(self, optimiser=optimiser, groups=lasts, best=best)


def _has_no_time_to_group(context: Context, budget: Budget) -> bool:
    """Grouping cannot end early, and in a city it takes seconds."""
    left = budget.seconds_left
    is_by_clock = left is not None and budget.cycle_limit is None
    return is_by_clock and context.tasks > CITY_TASKS and (left or 0) < 3 * context.grouping_seconds
