"""A guard on the search: seeded runs on generated towns must not get clearly dearer.

Serving costs the same in every plan, so it is the deadheading that is compared. Each reference is
the mean of ten seeds, and each margin is about thrice the standard error of the two run here.
"""

from statistics import fmean
from typing import NamedTuple

import pytest

import carprs


class Case(NamedTuple):
    size: int
    keywords: dict
    reference: float
    margin: float


CASES = {
    "a population": Case(60, {"capacity": 900, "cycles": 6}, 3011, 0.02),
    "one table": Case(350, {"capacity": 3000, "cycles": 4}, 13000, 0.03),
    "groups and windows": Case(2000, {"cycles": 5}, 71776, 0.05),
    "one long route": Case(800, {"capacity": None, "cycles": 3}, 16634, 0.07),
    "turns and dumps": Case(
        200,
        {"capacity": 3000, "dump_sites": [40], "vehicles": 2, "u_turn_cost": 200, "cycles": 2},
        9590,
        0.1,
    ),
    "balance": Case(
        400, {"capacity": None, "vehicles": 6, "balance": True, "cycles": 4}, 9524, 0.07
    ),
    "maens": Case(
        80, {"capacity": 1500, "algorithm": "maens", "generations": 5, "cycles": 2}, 3278, 0.03
    ),
}


def deadheading(case, seed):
    """With `balance`, as if every vehicle were paid until the last is home."""
    town = carprs.generate_town(case.size)
    best = carprs.solve(town, seed=seed, threads=2, **case.keywords).best
    paid = (
        best.makespan * case.keywords["vehicles"] if "balance" in case.keywords else best.total_cost
    )
    return paid - sum(task.cost for task in town.tasks)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_search_is_as_good_as_it_was(case):
    assert fmean(deadheading(case, seed) for seed in (1, 2)) <= (1 + case.margin) * case.reference
