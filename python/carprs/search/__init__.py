"""The coordination of a search: what the core does next, and which results are kept.

Nothing here does I/O or touches single tasks.
"""

from collections.abc import Sequence
from typing import Protocol

from carprs._core import Maens, Solution
from carprs.search.budget import Budget
from carprs.search.coevolution import Coevolution
from carprs.search.context import Context, cheapest, seed_from
from carprs.search.default.irdg import Irdg
from carprs.search.default.pareto import Pareto
from carprs.search.default.schedule import Round
from carprs.search.multiobjective.decomposition import Decomposition
from carprs.search.published.maens import Memetic, MemeticBreeder


class Search(Protocol):
    """An algorithm between two cycles. It never changes, so a halted cycle leaves no trace."""

    @property
    def solutions(self) -> Sequence[Solution]:
        """The best so far, by rising cost. Until one keeps to the rules, the closest."""

    @property
    def individuals(self) -> Sequence[Solution]:
        """The solutions that it is working on."""

    @property
    def groups(self) -> Sequence[Solution]:
        """The routes that were last improved together."""

    def after_cycle(self, context: Context, budget: Budget) -> "Search": ...


def start(context: Context, budget: Budget) -> Search:
    algorithm = context.algorithm
    if algorithm.optimiser == "tuned" or not context.tasks:
        if algorithm.pareto:
            return Pareto.starting(context, budget)
        if context.options.balance:
            return Irdg.balancing(context, Round.spending(context, budget))
        return Irdg.starting(context, Round.spending(context, budget), context.first_solution)

    maens, seed = Maens(context.core, context.first_solution), seed_from(context.random("scanning"))
    first = maens.first_population(algorithm.population, seed=seed, seconds=budget.seconds_left)
    if algorithm.pareto:
        return Decomposition(MemeticBreeder(maens)).including(context, first)
    return Coevolution(Memetic(), first, cheapest(first))
