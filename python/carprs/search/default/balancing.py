"""The tuned optimiser, set to make the longest route as short as possible.

Each route pays a convex price for what it costs above a target, which follows the mean. Shortening
any route then lowers the target for all, so the search cuts the total and evens it out at once.
No price ranks one aim strictly before another, so the best solution is also squeezed under caps.
"""

import math
import random
from collections.abc import Iterable
from dataclasses import dataclass, replace

from carprs._core import AnnealJob, Solution
from carprs.search.budget import Budget
from carprs.search.context import Context, seed_from, shortest
from carprs.search.default.annealing import Annealing, Balance, temperature
from carprs.search.default.coevolution import Coevolution
from carprs.search.default.schedule import cycle_iterations
from carprs.search.default.tuning import (
    COLD,
    EVEN_STARTS,
    FIRM_PRICE,
    FIRM_SHARE,
    FIRST_PRICE,
    HOT,
    LAST_PRICE,
    LAST_STRETCH,
    MOST_SQUEEZES,
    PRICE_SCALE,
    SQUEEZE_ITERATIONS_PER_TASK,
)


@dataclass(frozen=True)
class Balancing(Annealing):
    """Annealing for the shortest longest route, and then for the lowest total.

    Attributes:
        is_afresh: Whether a warm start was passed over, for a better balanced first solution.
        floor: The least makespan possible, once it is reached. Only the total is then left.
    """

    is_afresh: bool = False
    floor: int | None = None

    def best_of(self, solutions: Iterable[Solution | None]) -> Solution:
        return shortest(solutions, down_to=self.floor or 0, heed=self.heed)

    def balance(
        self, context: Context, working: Solution, progress: float, rng: random.Random
    ) -> Balance | None:
        if self.floor is not None:
            return None
        least, scale = context.least_makespan(working.cost), PRICE_SCALE * context.length_scale
        if rng.random() < FIRM_SHARE * progress and not self.heed:
            # Where single tasks keep the routes uneven, only a firm target near the longest helps.
            target = max(least, working.makespan - rng.randint(0, 1))
            return target, FIRM_PRICE, scale
        return least, _price(progress), scale

    def concluding(self, state: Coevolution, context: Context, budget: Budget) -> Coevolution:
        """What follows the waves of each cycle."""
        if self.floor is not None:
            return state
        best = state.best
        if not self.heed:
            best = squeezed(context, best, self.round.progress(budget, 1), budget)
        if not (best.excess or best.forgone) and best.makespan <= context.floor:
            return Coevolution(replace(self, floor=context.floor), [best], best)
        return replace(state, best=best)

    def _weight_of_surcharges(self, progress: float) -> float:
        """About half of the routes pay the price for their driving, which would drown the rest."""
        return self.heed * (1 + _price(progress) / 2 * (self.floor is None))

    def _cap(self) -> int | None:
        return self.floor

    def _is_warm(self, context: Context) -> bool:
        return context.is_warm and not self.is_afresh


def _price(progress: float) -> float:
    return FIRST_PRICE * math.pow(LAST_PRICE / FIRST_PRICE, progress)


def squeezed(context: Context, best: Solution, progress: float, budget: Budget) -> Solution:
    """Try for a shorter longest route at any cost, and for a lower total with none longer.

    Only a small instance has time for this in every cycle, and for starting some tries afresh.
    """
    rng, share = (
        context.random(f"squeeze {budget.cycles}"),
        cycle_iterations(context) // context.threads,
    )
    iterations = min(SQUEEZE_ITERATIONS_PER_TASK * context.tasks, share // 2)
    spare = min(MOST_SQUEEZES, share // (4 * iterations))

    def job(start: Solution, cap: int | None) -> AnnealJob:
        if spare and rng.random() < 0.5:
            start = context.core.construct(fullness=1, seed=seed_from(rng), max_route_cost=cap)
        heat = temperature(context, HOT if spare else 2 * COLD, COLD, rng.random())
        return AnnealJob(
            start,
            iterations=iterations,
            temperatures=(heat, temperature(context, HOT, COLD, 1)),
            # A price that starts below the cost of a vehicle would take long to call for one more.
            penalty=(0, context.vehicle_cost * rng.random()),
            max_route_cost=cap,
            seed=seed_from(rng),
        )

    for _ in range(spare or progress > LAST_STRETCH):
        if budget.seconds_left == 0:
            break
        caps = [best.makespan - 1] * (best.makespan > context.floor) + [best.makespan]
        jobs = [
            job(best, None if best.excess or (best.forgone and cap == best.makespan) else cap)
            for cap in caps
        ]
        outcomes = context.anneal(jobs, budget)
        best = shortest([best, *(each.best for each in outcomes)])
    return best


def even_start(context: Context) -> Solution:
    """The best balanced of a few first solutions, each under a cap that the last one suggests."""
    rng, tried = context.random("even"), [context.first_solution]
    for _ in range(EVEN_STARTS):
        cap = context.least_makespan(round(1.02 * tried[-1].cost))
        tried.append(context.core.construct(fullness=1, seed=seed_from(rng), max_route_cost=cap))
    return shortest(tried)
