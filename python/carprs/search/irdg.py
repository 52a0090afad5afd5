"""The default algorithm: IRDG's cycle around the tuned optimiser."""

from dataclasses import dataclass, replace
from typing import Self

from carprs._core import Solution
from carprs.budget import Budget
from carprs.search.annealing import Annealing
from carprs.search.coevolution import Coevolution
from carprs.search.context import Context
from carprs.search.population import Population
from carprs.search.schedule import Round


@dataclass(frozen=True)
class Irdg:
    """Spends each round on the groups of one solution or, with time to spare, on a population."""

    round: Round
    strategy: Coevolution | Population

    @classmethod
    def starting(cls, context: Context, round: Round, best: Solution) -> Self:
        if Population.suits(context, round):
            return cls(round, Population(round, best))
        return cls(round, Coevolution(Annealing(round), [best], best))

    @property
    def solutions(self) -> tuple[Solution]:
        return (self.strategy.best,)

    def after_cycle(self, context: Context, budget: Budget) -> "Irdg":
        state = self._in_next_round(context) if self.round.is_over(budget) else self
        return Irdg(state.round, state.strategy.after_cycle(context, budget))

    def _in_next_round(self, context: Context) -> "Irdg":
        round = self.round.following()
        if isinstance(self.strategy, Population):
            return Irdg(round, replace(self.strategy, round=round))
        return self.starting(context, round, self.strategy.best)
