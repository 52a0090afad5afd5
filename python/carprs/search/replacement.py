"""What becomes of the best solution, once its groups of routes have been evolved."""

from collections.abc import Callable, Iterable, Sequence

from carprs._core import Solution
from carprs.search.context import cheapest

Choice = Callable[[Iterable[Solution | None]], Solution]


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
