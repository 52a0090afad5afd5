"""How much work an instance holds, counted over the tasks that can be served."""

import math

import numpy as np
from numpy.typing import NDArray

from carprs.model.instance import Instance, network_of
from carprs.model.rules import forgiving


def demands(instance: Instance) -> NDArray[np.float64]:
    return np.delete(network_of(instance).demands, list(instance.unreachable))


def service_costs(instance: Instance) -> NDArray[np.float64]:
    return np.delete(network_of(instance).service_costs, list(instance.unreachable))


def fewest_loads(instance: Instance) -> int:
    """The total demand, in whole loads."""
    if not instance.capacity:
        return 1
    return max(1, math.ceil(float(demands(instance).sum()) / forgiving(instance.capacity)))
