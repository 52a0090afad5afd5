"""The cooperative-coevolution cycle: group the routes, evolve each group, and put them together."""

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple, Protocol, Self

from carprs._core import Solution
from carprs.search.budget import Budget
from carprs.search.context import Context, cheapest
from carprs.search.grouping import Sampling, group_routes

WAVES = 2
"""In a cycle with timely replacement. Without it, nothing is learnt before the cycle ends."""

Choice = Callable[[Iterable[Solution | None]], Solution]


class Wave(NamedTuple):
    """Disjoint groups of routes, to be evolved in parallel."""

    groups: Sequence[Solution]
    population: Sequence[Solution]
    number: int
    out_of: int


class Evolved(NamedTuple):
    """One group's population, and the best feasible routes that it found, if any."""

    population: Sequence[Solution]
    best: Solution | None


class Optimiser(Protocol):
    """What improves a subproblem: MAENS, or the tuned optimiser."""

    @property
    def sampling(self) -> Sampling | None:
        """How route distances may be estimated. None asks for exact ones."""

    def guide(self, population: Sequence[Solution], best: Solution) -> Solution:
        """The solution whose routes are grouped."""

    def best_of(self, solutions: Iterable[Solution | None]) -> Solution: ...

    def group_count(self, context: Context, routes: int) -> int: ...

    def evolve(
        self, context: Context, wave: Wave, budget: Budget, rng: random.Random
    ) -> tuple[Self, list[Evolved]]:
        """The optimiser as it is afterwards, and what became of each group."""


@dataclass(frozen=True)
class Coevolution:
    """A population whose routes are improved group by group.

    Attributes:
        group_sizes: How many routes of the first individual came from each of the last groups.
    """

    optimiser: Optimiser
    population: Sequence[Solution]
    best: Solution
    group_sizes: Sequence[int] = ()

    @property
    def solutions(self) -> tuple[Solution]:
        return (self.best,)

    @property
    def individuals(self) -> Sequence[Solution]:
        return self.population

    @property
    def groups(self) -> Sequence[Solution]:
        bounds = pairwise(accumulate(self.group_sizes, initial=0))
        return [self.population[0].select(range(*each)) for each in bounds] or [self.best]

    def after_cycle(self, context: Context, budget: Budget) -> "Coevolution":
        """Each wave is cut from what the last has just improved, and so shares in its gains."""
        rng, state = context.random(budget.cycles), self
        waves = WAVES if context.algorithm.timely_replacement else 1
        for number in range(waves):
            if number and budget.seconds_left == 0:
                break
            guide = state.optimiser.guide(state.population, state.best)
            count = state.optimiser.group_count(context, guide.route_count)
            groups = group_routes(context, guide, count, state.optimiser.sampling, rng)
            wave = Wave(groups, state.population, number, waves)
            optimiser, evolved = state.optimiser.evolve(context, wave, budget, rng)
            rule = replace_timely if context.algorithm.timely_replacement else replace_whole
            best = rule(state.best, groups, [each.best for each in evolved], optimiser.best_of)
            sizes = [each.population[0].route_count for each in evolved]
            state = Coevolution(
                optimiser, _joined([each.population for each in evolved]), best, sizes
            )
        return state


def replace_whole(
    best: Solution,
    groups: Sequence[Solution],
    found: Sequence[Solution | None],
    best_of: Choice = cheapest,
) -> Solution:
    """RDG's rule: what the groups found counts only if, put together, it is cheaper."""
    return best_of(
        [best, Solution.join([new or old for old, new in zip(groups, found, strict=True)])]
    )


def replace_timely(
    best: Solution,
    groups: Sequence[Solution],
    found: Sequence[Solution | None],
    best_of: Choice = cheapest,
) -> Solution:
    """IRDG's rule: each group's gain counts on its own, so another's bad luck cannot veto it."""
    return best_of(
        [best, Solution.join([best_of(pair) for pair in zip(found, groups, strict=True)])]
    )


def _joined(populations: Sequence[Sequence[Solution]]) -> list[Solution]:
    """Individual j of every group, put together. A group that has fewer repeats its own."""
    size = max(map(len, populations))
    return [Solution.join([each[j % len(each)] for each in populations]) for j in range(size)]
