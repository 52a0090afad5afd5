"""The tuned optimiser, set to make the longest route as short as possible.

Each route pays a convex price for what it costs above a target, which follows the mean. Shortening
any route then lowers the target for all, so the search cuts the total and evens it out at once.
"""

import random
from collections.abc import Iterable
from dataclasses import dataclass

from carprs._core import Solution
from carprs.search.context import Context, seed_from, shortest
from carprs.search.default.annealing import Annealing, Balance

FIRST_PRICE, LAST_PRICE = 1.0, 8.0
"""For the first unit above the target, at the start and at the end of a round."""
SCALE = 1.0
"""The excess at which the price has doubled, as a multiple of the length scale."""
FIRM_PRICE, FIRM_SHARE = 30.0, 0.5
"""The price above a firm target, and the share of jobs that have one by the end of a round."""
_STARTS = 5


@dataclass(frozen=True)
class Balancing(Annealing):
    def best_of(self, solutions: Iterable[Solution | None]) -> Solution:
        return shortest(solutions)

    def balance(
        self, context: Context, working: Solution, progress: float, rng: random.Random
    ) -> Balance:
        least, scale = context.least_makespan(working.cost), SCALE * context.length_scale
        if rng.random() < FIRM_SHARE * progress:
            # Where single tasks keep the routes uneven, only a firm target near the longest helps.
            target = max(least, working.makespan - rng.randint(0, 1))
            return target, FIRM_PRICE, scale
        return least, FIRST_PRICE * (LAST_PRICE / FIRST_PRICE) ** progress, scale


def even_start(context: Context) -> Solution:
    """The best balanced of a few first solutions, each under a cap that the last one suggests."""
    rng, tried = context.random("even"), [context.first_solution]
    for _ in range(0 if context.is_warm else _STARTS):
        cap = context.least_makespan(round(1.02 * tried[-1].cost))
        tried.append(context.core.construct(fullness=1, seed=seed_from(rng), max_route_cost=cap))
    return shortest(tried)
