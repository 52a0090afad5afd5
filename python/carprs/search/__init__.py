"""The coordination of a search: what the core does next, and which results are kept.

Nothing here does I/O or touches single tasks.
"""

from collections.abc import Sequence
from typing import Protocol

from carprs._core import Solution
from carprs.budget import Budget
from carprs.search.context import Context
from carprs.search.irdg import Irdg
from carprs.search.schedule import Round


class Search(Protocol):
    """An algorithm between two cycles. It never changes, so a halted cycle leaves no trace."""

    @property
    def solutions(self) -> Sequence[Solution]:
        """The best so far, by rising cost."""

    def after_cycle(self, context: Context, budget: Budget) -> "Search": ...


def start(context: Context) -> Search:
    return Irdg.starting(context, Round.first(context), context.first_solution)
