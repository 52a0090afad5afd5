"""A search for compact districts.

A short search without them comes first. It shows which vehicles are needed, and what the districts
cost. The tasks are then cut into a part for each vehicle, and annealed with a price on the borders.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from carprs._core import Solution
from carprs.search.budget import Budget
from carprs.search.context import Context, cheapest, seed_from, shortest
from carprs.search.default.irdg import Irdg
from carprs.search.default.schedule import Round
from carprs.search.default.tuning import (
    FREE_SHARE,
    MOST_PARTITIONS,
    PARTITION_ITERATIONS,
    PATIENT_SHARE,
)


@dataclass(frozen=True)
class Districting:
    """Each round goes through both stages.

    Attributes:
        free: The best solution found without districts.
        best: The best with the price of its borders.
        cut_surcharge: What the borders of the cut came to, once it has been made.
    """

    round: Round
    stage: Irdg
    free: Solution
    best: Solution
    is_compact: bool = False
    cut_surcharge: int = 0

    @classmethod
    def starting(cls, context: Context, round: Round, free: Solution, best: Solution) -> Self:
        return cls(round, Irdg.heeding(context, round.part(0, FREE_SHARE), free, 0), free, best)

    @property
    def solutions(self) -> tuple[Solution]:
        return (self.best,)

    @property
    def individuals(self) -> Sequence[Solution]:
        return self.stage.individuals

    @property
    def groups(self) -> Sequence[Solution]:
        return self.stage.groups

    @property
    def is_scattered(self) -> bool:
        """Whether the best solution has far more borders than districts would."""
        return not self.is_compact or self.best.surcharge > 2 * self.cut_surcharge

    def has_searched_freely(self, context: Context) -> bool:
        """Whether `free` is fit to compare with."""
        is_like = not self.free.excess and self.free.forgone == self.best.forgone
        return is_like and self.is_compact and self.free != context.first_solution

    def after_cycle(self, context: Context, budget: Budget) -> "Districting":
        round = self.round.following(context, budget)
        state = self.starting(context, round, self.free, self.best) if round else self
        if not state.is_compact and state.round.progress(budget, 0.5) > FREE_SHARE:
            state = state.cut(context, budget)
        elif state.stage.solutions[0].excess > 0 == state.best.excess and state.is_compact:
            state = state.retreating(context, budget)
        stage = state.stage.going_on(context, budget)
        (found,) = stage.solutions
        best_of = shortest if context.options.balance else cheapest
        free = state.free if state.is_compact else best_of([state.free, found])
        # Scattered routes may serve a little more, which must not keep the districts out.
        is_outdone = (
            state.is_compact and state.best.surcharge > 2 * found.surcharge and not found.excess
        )
        best = found if is_outdone else best_of([state.best, found], heed=1)
        return replace(state, stage=stage, free=free, best=best)

    def cut(self, context: Context, budget: Budget) -> Self:
        """The start of the second stage."""
        round = self.round.part(self.round.progress(budget), 1)
        tries = min(MOST_PARTITIONS, round.iterations / (PARTITION_ITERATIONS * context.tasks))
        seed = seed_from(context.random(f"districts {budget.cycles}"))
        start = context.core.districts(self.free, tries=int(tries), seed=seed)
        # An earlier plan, or an earlier round, may have better districts than a fresh cut.
        is_kept = context.options.few_changes or self.best.surcharge < start.surcharge
        stage = Irdg.heeding(context, round, self.best if is_kept else start, 1)
        return replace(self, stage=stage, is_compact=True, cut_surcharge=start.surcharge)

    def retreating(self, context: Context, budget: Budget) -> Self:
        """If the cut breaks the rules for too long, routes that keep them take its place."""
        if (progress := self.round.progress(budget)) < PATIENT_SHARE:
            return self
        return replace(
            self, stage=Irdg.heeding(context, self.round.part(progress, 1), self.best, 1)
        )
