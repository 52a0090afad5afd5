"""What a solver asks of any algorithm."""

from collections.abc import Sequence
from typing import Protocol

from carprs._core import Solution
from carprs.search.budget import Budget
from carprs.search.context import Context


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
