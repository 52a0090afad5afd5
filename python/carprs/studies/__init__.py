"""Experiments: algorithms on instances over seeds, and their comparison."""

from carprs.studies.records import Failure, Run, Study
from carprs.studies.running import study

__all__ = ["Failure", "Run", "Study", "study"]
