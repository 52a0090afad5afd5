import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import brute_force_rules
import carprs
from carprs.compile import encoding_of
from carprs.compile.makespan_floor import makespan_floor
from carprs.model.instance import Instance
from carprs.model.items import Street
from searches import STAR, solved

pytestmark = pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")


@pytest.mark.parametrize("aim", ["balance", "from the cheapest", "pareto"])
@given(seed=st.integers(0, 10**6), vehicle_cost=st.sampled_from([0, 20, 1000]))
@settings(max_examples=8)
def test_the_best_balanced_plan_is_that_of_brute_force(aim, seed, vehicle_cost):
    instance = brute_force_rules.random_instance(seed)
    if instance.rules.max_route_cost is None:
        instance = instance.replace(vehicle_cost=vehicle_cost)
    plans = brute_force_rules.feasible_plans(instance)
    assume(plans)
    keywords = {"pareto": True, "cycles": 8} if aim == "pareto" else {"balance": True, "cycles": 4}
    if aim == "from the cheapest":
        keywords["start"] = solved(instance)
    last = solved(instance, seed=seed, **keywords).solutions[-1]
    best = min((max(costs, default=0), sum(costs)) for costs in plans)
    assert (last.makespan, last.total_cost) == best
    assert makespan_floor(encoding_of(instance)).cost <= best[0]


def figures(instance, **keywords):
    best = solved(instance, balance=True, **keywords).best
    return best.makespan, best.total_cost


def test_streets_that_are_cheaper_to_serve_than_to_drive_lower_the_floor():
    streets = [
        Street("yard", "garage", 18, 1, service_cost=10),
        Street("yard", "spur", 1, 1),
        Street("garage", "a", 15, 1, one_way=True, service_cost=7),
        Street("a", "garage", 5),
    ]
    instance = Instance(streets, depot="yard", end="garage", vehicles=2)
    assert makespan_floor(encoding_of(instance)).cost == 10 + 7 + 5
    assert figures(instance) == (22, 42)


def test_of_the_best_balanced_plans_the_cheapest_is_found():
    streets = [
        *[("yard", "a", 23, 1), ("a", "spur", 1, 1), ("a", "b", 25, 1), ("b", "c", 17, 1)],
        Street("c", "b", 22, 1, one_way=True),
    ]
    assert figures(Instance(streets, depot="yard", end="anywhere", vehicle_cost=20)) == (107, 151)


def test_dear_vehicles_are_all_used_even_from_a_plan_that_has_one():
    instance = STAR.replace(vehicles=3, vehicle_cost=1000)
    assert figures(instance, start=solved(instance)) == (1020, 3060)


def test_a_free_fleet_reaches_the_floor_about_as_cheaply_as_under_that_shift(town):
    makespan, total = figures(town, cycles=6, start=solved(town, cycles=1))
    assert makespan == makespan_floor(encoding_of(town)).cost
    assert total < 1.05 * solved(town, cycles=6, max_route_cost=makespan).best.total_cost


def test_balancing_a_town_without_a_capacity_uses_every_truck_evenly():
    best = solved(
        carprs.generate_town(600), capacity=None, vehicles=8, balance=True, cycles=6, threads=2
    ).best
    assert len(best.routes) == 8
    assert best.makespan < 1.02 * best.total_cost / 8
