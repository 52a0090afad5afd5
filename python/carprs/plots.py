"""Pictures, as functions that draw on a matplotlib axis and return it.

Without an axis, each draws on a new pyplot figure. They need the `plot` extra.
"""

from carprs.output.plots import front, groups, routes
from carprs.studies.plots import convergence, fronts

__all__ = ["convergence", "front", "fronts", "groups", "routes"]
