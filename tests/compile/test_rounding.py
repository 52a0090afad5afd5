"""Rounding never rules out a plan that fits, and never lets through one that plainly does not."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from carprs import InfeasibleError, Instance, Street
from searches import solved

AMOUNTS = st.builds(
    lambda a, b, c: a / b * 10.0**c, st.integers(1, 999), st.integers(1, 99), st.integers(-2, 4)
)


@given(st.lists(st.tuples(AMOUNTS, AMOUNTS), min_size=2, max_size=12), AMOUNTS)
def test_a_ring_that_fills_the_shift_and_the_vehicle_exactly(rows, vehicle_cost):
    ring = [Street(n, (n + 1) % len(rows), *row, one_way=True) for n, row in enumerate(rows)]
    shift = vehicle_cost + sum(street.cost for street in ring)
    rules = {"capacity": sum(street.demand for street in ring), "vehicle_cost": vehicle_cost}
    instance = Instance(ring, depot=0, vehicles=1, max_route_cost=shift, **rules)
    assert solved(instance, cycles=1).best.total_cost == pytest.approx(shift, rel=1e-6)
    with pytest.raises(InfeasibleError):
        solved(instance, max_route_cost=shift * (1 - 1e-5), cycles=0)


def test_thirds_fill_a_shift():
    ring = Instance([(n, (n + 1) % 3, 20 / 3, 1) for n in range(3)], depot=0, vehicles=1)
    assert math.isclose(solved(ring, max_route_cost=20).best.total_cost, 20, rel_tol=1e-7)
    with pytest.raises(InfeasibleError, match="which is 1e-05 short"):
        solved(ring, max_route_cost=19.99999)


def test_the_noise_of_a_sum_does_not_make_a_task_too_heavy():
    assert solved(Instance([(0, 1, 1, 0.1 + 0.2)], depot=0, capacity=0.3)).best.total_cost == 2
