"""How far the default algorithm has come, whatever kind of budget it has."""

import math
from dataclasses import dataclass

from carprs.budget import Budget
from carprs.search.context import Context

ITERATIONS_PER_SECOND = 100_000
"""Roughly, on one thread. It turns a time limit into a choice of strategy, and limits nothing."""
THREAD_ITERATIONS = 6_000
"""The least that a thread does in one cycle."""
FIRST_ROUND = 8
"""The cycles in the first round of a search that has no budget."""


def cycle_iterations(context: Context) -> int:
    """The work of one cycle, over all threads."""
    return max(THREAD_ITERATIONS * context.threads, 4 * context.tasks)


@dataclass(frozen=True)
class Round:
    """A stretch of the search that ends cold.

    A search with a budget is one round. One without runs ever longer rounds.

    Attributes:
        cycles: Its length, or None if only the clock ends it.
        iterations: The work to be expected of it.
    """

    first_cycle: int
    cycles: int | None
    iterations: float

    @classmethod
    def first(cls, context: Context, share: float = 1) -> "Round":
        """`share` is the part of a time limit that is left for it."""
        cycles, seconds = context.options.cycles, context.options.time_limit
        by_clock = math.inf
        if seconds is not None:
            by_clock = share * seconds * ITERATIONS_PER_SECOND * context.threads
            if cycles is None:
                return cls(0, None, by_clock)
        cycles = FIRST_ROUND if cycles is None else cycles
        return cls(0, cycles, min(by_clock, cycles * cycle_iterations(context)))

    def following(self) -> "Round":
        assert self.cycles is not None
        return Round(self.first_cycle + self.cycles, 2 * self.cycles, 2 * self.iterations)

    def is_over(self, budget: Budget) -> bool:
        return self.cycles is not None and budget.cycles >= self.first_cycle + self.cycles

    def progress(self, budget: Budget, within_cycle: float = 0) -> float:
        """From 0 to 1."""
        by_clock = budget.elapsed / budget.time_limit if budget.time_limit else 0
        if self.cycles is None:
            return min(1, by_clock)
        by_cycles = (budget.cycles + within_cycle - self.first_cycle) / self.cycles
        # The clock lags, so it takes over only when it would end the search before the cycles do.
        return min(1, max(by_cycles, 2 * by_clock - 1))
