"""Decimal amounts as whole numbers, which is all that the core knows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

_EXACT_BELOW = 2.0**53


@dataclass(frozen=True)
class Unit:
    """The core counts in steps of 10^-decimals of the input's unit."""

    decimals: int

    @classmethod
    def fitting(cls, amounts: ArrayLike, most_decimals: int) -> "Unit":
        """The coarsest unit in which all amounts are whole, or else the finest that is safe."""
        amounts = np.asarray(amounts, dtype=np.float64)
        decimals = 0
        while decimals < most_decimals and amounts.sum() * 10 ** (decimals + 1) < _EXACT_BELOW:
            if _is_whole(amounts * 10**decimals).all():
                break
            decimals += 1
        return cls(decimals)

    def steps(self, amounts: ArrayLike) -> NDArray[np.int64]:
        """To the nearest step."""
        return np.rint(self._scaled(amounts)).astype(np.int64)

    def steps_down(self, amounts: ArrayLike) -> NDArray[np.int64]:
        """Rounded down, so that three demands of 2/3 still fit a capacity of 2."""
        scaled = self._scaled(amounts)
        return np.where(_is_whole(scaled), np.rint(scaled), np.floor(scaled)).astype(np.int64)

    def restore(self, steps: int) -> float:
        """In the input's unit. Whole inputs give ints."""
        return steps / int(10**self.decimals) if self.decimals else steps

    def _scaled(self, amounts: ArrayLike) -> NDArray[np.float64]:
        return np.asarray(amounts, dtype=np.float64) * float(10**self.decimals)


def _is_whole(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.isclose(values, np.rint(values), rtol=1e-15, atol=0)
