import pytest

import brute_force_rules
import carprs
from searches import solved

pytestmark = pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")


@pytest.mark.parametrize("aim", ["balance", "pareto"])
@pytest.mark.parametrize("seed", [0, 20, 60, 76, 104])
def test_the_best_balanced_plan_is_the_far_end_of_the_front(seed, aim):
    instance = brute_force_rules.random_instance(seed)
    last = solved(instance, cycles=8, seed=seed, **{aim: True}).solutions[-1]
    plans = brute_force_rules.feasible_plans(instance)
    assert (last.makespan, last.total_cost) == min((max(each), sum(each)) for each in plans)


def test_balancing_a_town_without_a_capacity_uses_every_truck_evenly():
    best = solved(
        carprs.generate_town(600), capacity=None, vehicles=8, balance=True, cycles=6, threads=2
    ).best
    assert len(best.routes) == 8
    assert best.makespan < 1.02 * best.total_cost / 8
