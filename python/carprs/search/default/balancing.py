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
from carprs.search.context import TOUR_ROUNDS, Context, seed_from, shortest
from carprs.search.default.annealing import Annealing, Balance, temperature
from carprs.search.default.schedule import Round, cycle_iterations
from carprs.search.default.tuning import (
    COLD,
    EVEN_STARTS,
    FIRM_PRICE,
    FIRM_SHARE,
    FIRST_PRICE,
    HOT,
    LAST_PRICE,
    LAST_STRETCH,
    LATE_TOUR,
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
        return shortest(
            solutions, down_to=self.floor or 0, preference_weight=self.minds_preferences
        )

    def balance(
        self, context: Context, working: Solution, progress: float, rng: random.Random
    ) -> Balance | None:
        if self.floor is not None:
            return None
        least, worth = context.least_makespan(working.total_span), context.span_cost
        scale = PRICE_SCALE * context.length_scale / worth
        if rng.random() < FIRM_SHARE * progress and not self.minds_preferences:
            # Where single tasks keep the routes uneven, only a firm target near the longest helps.
            target = max(least, working.makespan - rng.randint(0, 1))
            return target, FIRM_PRICE * worth, scale
        return least, _price(progress) * worth, scale

    def polished(self, best: Solution, context: Context, budget: Budget) -> Solution:
        if self.floor is not None or self.minds_preferences:
            return best
        return squeezed(context, best, self.round.progress(budget, 1), budget)

    def successor(self, best: Solution, context: Context) -> Annealing | None:
        is_at_floor = not (best.excess or best.forgone) and best.makespan <= context.floor
        return replace(self, floor=context.floor) if is_at_floor and self.floor is None else None

    def _preference_weight(self, progress: float) -> float:
        """Surcharges rise with the price of imbalance, which about half of the routes pay."""
        return self.minds_preferences * (1 + _price(progress) / 2 * (self.floor is None))

    def _is_for_cost(self) -> bool:
        return False

    def _longest(self) -> int | None:
        return self.floor

    def _is_warm(self, context: Context) -> bool:
        return context.is_warm and not self.is_afresh


def optimiser_for(context: Context, round: Round, *, minds_preferences: bool) -> Annealing:
    """The optimiser for the aim that the options ask for."""
    kind = Balancing if context.options.balance else Annealing
    return kind(round, minds_preferences=minds_preferences)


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
            start = context.built(1, seed_from(rng), cap)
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

    # One late try that served a little more would displace the best plan, however uneven it was.
    for _ in range(spare or (progress > LAST_STRETCH and not best.forgone)):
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


def even_starts(context: Context) -> tuple[Solution, Solution]:
    """The first solution to search from, and the best one so far.

    Path scanning is tried a few times, each under a cap that the last try suggests. A postman's
    tour that is cut evenly may miss deadlines. It is still the better start if it is much shorter.
    """
    rng, tried = context.random("even"), [context.first_solution]
    for _ in range(EVEN_STARTS):
        cap = context.least_makespan(round(1.02 * tried[-1].total_span))
        tried.append(context.built(1, seed_from(rng), cap))
    tours = []
    if context.repays_tours():
        seed = seed_from(rng)
        tours = context.core.cut_tour(
            rounds=TOUR_ROUNDS,
            seed=seed,
            least_makespan=context.floor,
            vehicles=context.daily_limit,
        )
    best = shortest([*tried, *tours])
    shorter = [
        tour
        for tour in tours
        if not (best.excess or tour.forgone) and tour.makespan < LATE_TOUR * best.makespan
    ]
    return shortest(shorter or [best]), best
