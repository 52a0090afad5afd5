"""The default algorithm: IRDG's cycle around the tuned optimiser."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from carprs._core import Solution
from carprs.search.budget import Budget
from carprs.search.context import Context
from carprs.search.default.annealing import UNKNOWN_PENALTY, Annealing
from carprs.search.default.balancing import Balancing, even_start
from carprs.search.default.coevolution import Coevolution
from carprs.search.default.population import Population
from carprs.search.default.reheating import Reheating
from carprs.search.default.schedule import Round
from carprs.search.default.tuning import FIRST_ANNEALING


@dataclass(frozen=True)
class Irdg:
    """Anneals the groups of one solution. Time to spare goes to reheating or to a population."""

    round: Round
    strategy: Coevolution | Population | Reheating

    @classmethod
    def starting(cls, context: Context, round: Round, best: Solution) -> Self:
        if Population.suits(context, round):
            return cls(round, Population.founded(context, round, best))
        own = round.part(0, FIRST_ANNEALING) if Reheating.suits(context, round, best) else round
        return cls(round, Coevolution(Annealing(own), [best], best))

    @classmethod
    def balancing(cls, context: Context, round: Round) -> Self:
        """A search for the shortest longest route."""
        first = even_start(context)
        optimiser = Balancing(round, is_afresh=first != context.first_solution)
        return cls(round, Coevolution(optimiser, [first], first))

    @classmethod
    def heeding(cls, context: Context, round: Round, start: Solution, heed: int) -> Self:
        """A search on from `start` alone, for either aim, with or without the surcharges."""
        optimiser = (Balancing if context.options.balance else Annealing)(round, heed=heed)
        return cls(round, Coevolution(optimiser, [start], start))

    @property
    def solutions(self) -> tuple[Solution]:
        return (self.strategy.best,)

    @property
    def individuals(self) -> Sequence[Solution]:
        return self.strategy.individuals

    @property
    def groups(self) -> Sequence[Solution]:
        return self.strategy.groups

    def after_cycle(self, context: Context, budget: Budget) -> "Irdg":
        round = self.round.following(context, budget)
        return (self._in(round, context) if round else self).going_on(context, budget)

    def going_on(self, context: Context, budget: Budget) -> "Irdg":
        """One more cycle of the present round."""
        strategy = self._due(budget).after_cycle(context, budget)
        if isinstance(strategy, Coevolution) and isinstance(strategy.optimiser, Balancing):
            strategy = strategy.optimiser.concluding(strategy, context, budget)
        return Irdg(self.round, strategy)

    def _due(self, budget: Budget) -> Coevolution | Population | Reheating:
        """An annealing that has only a part of the round leaves the rest to reheating."""
        strategy = self.strategy
        if isinstance(strategy, Coevolution):
            own = strategy.optimiser.round
            if own.span != self.round.span and own.progress(budget) == 1:
                return Reheating.starting(self.round, strategy.best)
        return strategy

    def _in(self, round: Round, context: Context) -> "Irdg":
        strategy = self.strategy
        if isinstance(strategy, Population):
            return Irdg(round, replace(strategy, round=round))
        if isinstance(strategy, Coevolution) and (
            isinstance(strategy.optimiser, Balancing) or strategy.optimiser.heed
        ):
            optimiser = replace(strategy.optimiser, round=round, penalty=UNKNOWN_PENALTY)
            return Irdg(round, Coevolution(optimiser, [strategy.best], strategy.best))
        return self.starting(context, round, strategy.best)
