"""MAENS, as the coordinators use it."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from carprs._core import Maens, Solution
from carprs.search.budget import Budget
from carprs.search.coevolution import Evolved, Wave
from carprs.search.context import Context, cheapest, seed_from
from carprs.search.grouping import group_routes
from carprs.search.multiobjective.decomposition import Mating
from carprs.search.multiobjective.directions import Direction, WeightedSum
from carprs.search.multiobjective.front import Archive

CHILDREN_PER_PARENT = 6


@dataclass(frozen=True)
class Memetic:
    """Evolves each group's share of the population for some generations."""

    sampling = None

    def guide(self, population: Sequence[Solution], best: Solution) -> Solution:
        return best

    def best_of(self, solutions: Iterable[Solution | None]) -> Solution:
        return cheapest(solutions)

    def group_count(self, context: Context, routes: int) -> int:
        return context.algorithm.groups or 1

    def evolve(
        self, context: Context, wave: Wave, budget: Budget, rng: random.Random
    ) -> tuple[Self, list[Evolved]]:
        algorithm = context.algorithm
        jobs = []
        for group in wave.groups:
            population = list(wave.population)
            if algorithm.timely_replacement:
                # The best routes so far take part, in place of the individual ranked last.
                population = [group, *population[: algorithm.population - 1]]
            jobs.append((Maens(context.core, group), population, seed_from(rng)))
        results = Maens.evolve(
            jobs,
            population=algorithm.population,
            children=CHILDREN_PER_PARENT * algorithm.population,
            generations=len(range(wave.number, algorithm.generations, wave.out_of)),
            local_search_rate=algorithm.local_search_rate,
            seconds=budget.seconds_left,
        )
        return self, [Evolved(*result) for result in results]


@dataclass(frozen=True)
class MemeticBreeder:
    """Breeds one child for each direction: a crossover, and now and then local search."""

    maens: Maens

    def generations(self, context: Context) -> int:
        return context.algorithm.generations

    def timely_batch(self, context: Context) -> int:
        return 1

    def directions(self, context: Context, archive: Archive, rng: random.Random) -> list[Direction]:
        count = context.algorithm.population
        cost_span, makespan_span = archive.spans
        shares = (number / (count - 1) for number in range(count))
        return [WeightedSum(share / cost_span, (1 - share) / makespan_span) for share in shares]

    def breed(
        self, context: Context, matings: Sequence[Mating], budget: Budget, rng: random.Random
    ) -> tuple[Self, list[Solution]]:
        couples = [_two_of(mating.candidates, rng) for mating in matings]
        children = self.maens.cross([(*couple, seed_from(rng)) for couple in couples])
        rate = context.algorithm.local_search_rate
        chosen = [number for number in range(len(children)) if rng.random() < rate]
        if chosen:
            count = context.algorithm.groups or 1
            groups = [group_routes(context, children[n], count, None, rng) for n in chosen]
            directions = [matings[number].direction for number in chosen]
            for number, parts in zip(
                chosen, self._improved(context, groups, directions, budget, rng), strict=True
            ):
                children[number] = Solution.join(parts)
        return self, children

    def _improved(
        self,
        context: Context,
        children: list[list[Solution]],
        directions: Sequence[Direction],
        budget: Budget,
        rng: random.Random,
    ) -> list[list[Solution]]:
        """Local search on one group of each child after another, scored as part of the whole."""
        improved = [list(groups) for groups in children]
        seen = improved if context.algorithm.timely_replacement else children
        for turn in range(max(map(len, children))):
            waiting = [child for child, groups in enumerate(children) if turn < len(groups)]
            jobs = []
            for child in waiting:
                others = (group for number, group in enumerate(seen[child]) if number != turn)
                outside = max((group.makespan for group in others), default=0)
                direction = directions[child]
                assert isinstance(direction, WeightedSum)
                jobs.append((children[child][turn], (*direction, outside), seed_from(rng)))
            for child, group in zip(
                waiting, self.maens.improve(jobs, budget.seconds_left), strict=True
            ):
                improved[child][turn] = group
        return improved


def _two_of(candidates: Sequence[Solution], rng: random.Random) -> tuple[Solution, Solution]:
    first, second = rng.sample(candidates, k=2) if len(candidates) > 1 else [candidates[0]] * 2
    return first, second
