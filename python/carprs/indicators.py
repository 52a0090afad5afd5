"""How good a front is beside others: the paper's three indicators. They need the `study` extra."""

from carprs.studies.indicators import Indicators, compare

__all__ = ["Indicators", "compare"]
