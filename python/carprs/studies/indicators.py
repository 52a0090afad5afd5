"""How good a front is beside others: the paper's three indicators."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from carprs._util.errors import InputError
from carprs._util.extras import require

_REFERENCE_POINT = (1.1, 1.1)


class Indicators(NamedTuple):
    """The standing of one front.

    Attributes:
        distance: I_D, the mean distance from each point of the reference front to the nearest
            point of this one. Lower is better.
        purity: The share of its points that no compared front dominates.
        hypervolume: The area that it dominates, up to (1.1, 1.1). At most 1.21.
    """

    distance: float
    purity: float
    hypervolume: float


def compare(fronts: Sequence[Sequence[tuple[float, float]]]) -> list[Indicators]:
    """The indicators of each front, given as pairs of total cost and makespan.

    The reference front is the non-dominated union of them all, and each objective is scaled from
    0 to 1 between its extremes over them all. So figures from different calls do not compare.
    """
    moocore = require("moocore")
    arrays = [np.asarray(front, dtype=np.float64) for front in fronts]
    if not arrays or any(each.shape[1:] != (2,) or not each.size for each in arrays):
        raise InputError("Give one or more fronts, each a list of (total cost, makespan) pairs.")
    union = np.vstack(arrays)
    least, span = union.min(axis=0), np.ptp(union, axis=0)
    scaled = [(each - least) / np.where(span > 0, span, 1) for each in arrays]
    reference = moocore.filter_dominated(np.vstack(scaled))
    undominated = set(map(tuple, reference))
    return [
        Indicators(
            distance=float(moocore.igd(front, ref=reference)),
            purity=sum(tuple(point) in undominated for point in front) / len(front),
            hypervolume=float(moocore.hypervolume(front, ref=_REFERENCE_POINT)),
        )
        for front in scaled
    ]
