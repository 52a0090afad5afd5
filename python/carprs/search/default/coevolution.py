"""The default algorithm's cycle: group the routes, anneal each group, and put them together."""

from collections.abc import Sequence
from dataclasses import dataclass

from carprs._core import Solution
from carprs.search.budget import Budget
from carprs.search.context import Context
from carprs.search.default.annealing import Annealing
from carprs.search.default.tuning import SAMPLING, WAVES
from carprs.search.grouping import cut_into, group_across_borders, group_routes
from carprs.search.replacement import replace_timely, replace_whole


@dataclass(frozen=True)
class Coevolution:
    """A working solution whose routes are improved group by group.

    Attributes:
        population: That solution alone.
        group_sizes: How many of its routes came from each of the last groups.
    """

    optimiser: Annealing
    population: Sequence[Solution]
    best: Solution
    group_sizes: Sequence[int] = ()

    @property
    def individuals(self) -> Sequence[Solution]:
        return self.population

    @property
    def groups(self) -> Sequence[Solution]:
        return cut_into(self.population[0], self.group_sizes)

    def after_cycle(self, context: Context, budget: Budget) -> "Coevolution":
        """Each wave is cut from what the last has just improved. The second shares the borders."""
        rng, state = context.random(budget.cycles), self
        is_timely = context.algorithm.timely_replacement
        rule = replace_timely if is_timely else replace_whole
        for wave in range(WAVES):
            if wave and budget.seconds_left == 0:
                break
            optimiser, (working,) = state.optimiser, state.population
            count = optimiser.group_count(context, working.route_count)
            group = group_across_borders if wave and is_timely else group_routes
            groups = group(context, working, count, SAMPLING, rng)
            optimiser, lasts, bests = optimiser.anneal(context, groups, wave, budget, rng)
            best = rule(state.best, groups, bests, optimiser.best_of)
            sizes = [each.route_count for each in lasts]
            state = Coevolution(optimiser, [Solution.join(lasts)], best, sizes)
        return state
