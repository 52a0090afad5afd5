"""Sharing a solver's time between its search and its lower bound."""

from carprs.bounding.prover import Prover
from carprs.search.budget import Budget

_SLICE = 0.2
"""Seconds. HiGHS cannot be stopped sooner, and a shorter slice would go on starting it up."""
_LEAST = 1.0
"""Seconds that the bound may take after even the shortest search."""


def is_owed(prover: Prover, budget: Budget, *, has_ended: bool) -> bool:
    """Whether the bound has had less time than the search, by enough to be worth a slice."""
    if has_ended:
        return not prover.is_done and prover.seconds < _share(budget)
    return not prover.is_done and prover.seconds + _SLICE < budget.elapsed


def pay(prover: Prover, budget: Budget, *, has_ended: bool) -> None:
    while is_owed(prover, budget, has_ended=has_ended):
        prover.advance(min(_SLICE, _share(budget) - prover.seconds))


def _share(budget: Budget) -> float:
    return max(budget.elapsed, _LEAST if budget.time_limit is None else budget.time_limit)
