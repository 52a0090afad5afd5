"""How far a plan's stated figures may lie from the true ones.

The search counts in whole steps, so it rounds amounts that have more decimals than it can hold.
The step that it may use follows from the documented limits, and is worked out here anew.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from carprs._util.limits import FARTHEST, MOST_DECIMALS
from carprs.evaluate.roads import roads_of
from carprs.model.instance import Instance
from carprs.model.items import service_cost

_NOISE = 1e-7
"""Of floating-point sums, as a share of the sum."""


class Sum(NamedTuple):
    """A true sum, and by how much a search's own may differ from it."""

    value: float
    slack: float

    def differs_from(self, stated: float) -> bool:
        return abs(stated) > 1e30 or abs(stated - self.value) > self.slack

    def exceeds(self, limit: float | None) -> bool:
        return limit is not None and self.value - limit > self.slack


class Tolerance:
    """For one kind of amount.

    Args:
        amounts: All of that kind in the instance.
        coarsest_step: The rounding that something other than their total may force.
    """

    def __init__(self, amounts: Sequence[float], coarsest_step: float = 0) -> None:
        step = max(coarsest_step, math.fsum(amounts) / 2**53, 10**-MOST_DECIMALS)
        decimals = max(0, math.floor(-math.log10(step)))
        are_exact = all(round(amount, decimals) == amount for amount in set(amounts))
        self._step = 0 if are_exact else 10**-decimals

    def sum(self, amounts: Sequence[float]) -> Sum:
        """Whole numbers add up exactly."""
        if not self._step and all(amount == int(amount) for amount in amounts):
            return Sum(sum(map(int, amounts)), 0)
        total = math.fsum(amounts)
        # Rounding may also favour another path, with other links than the one counted here.
        return Sum(round(total, 9), 2 * self._step * len(amounts) + _NOISE * max(1, total))


def for_costs(instance: Instance) -> Tolerance:
    roads = roads_of(instance)
    others = (instance.vehicle_cost, *instance.rules.dump_costs.values())
    amounts = [*roads.costs, *map(service_cost, instance.tasks), *others]
    # The margin covers distances that only their own rounding takes past the limit.
    return Tolerance(amounts, 1.001 * roads.farthest / FARTHEST)


def for_loads(instance: Instance) -> Tolerance:
    demands = [task.demand for task in instance.tasks]
    return Tolerance([*demands, min(instance.capacity or 0, sum(demands))])
