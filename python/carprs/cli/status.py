"""Exit statuses."""

from enum import IntEnum


class Status(IntEnum):
    FAULTY_PLAN = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    INTERRUPTED = 130
