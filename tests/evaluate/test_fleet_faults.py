"""A sound plan is held to tighter rules, or is altered, and the checker says what is wrong."""

import dataclasses

import pytest

import carprs
from carprs import Instance, Street, Vehicle
from searches import solved

FAR = Street(1, 2, 10, 2, time=4, other_demand=(3,), tags=("far",))
NEAR = Street(0, 1, 10, 1, time=4, tags=("near",))


def job(far=None, van=None, **rules):
    fleet = [Vehicle("van", **van or {}), Vehicle("dear", fixed_cost=99)]
    return Instance([NEAR, dataclasses.replace(FAR, **far or {})], depot=0, fleet=fleet, **rules)


@pytest.fixture(scope="module")
def plan():
    return solved(job(), cycles=1)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"van": {"shift": 15}}, "Route 1 takes 16, above the shift of 15."),
        ({"van": {"pace": 2}}, "Route 1 takes 24, not the 16 stated."),
        ({"van": {"running_cost": 2}}, "Route 1 costs 80, not the 40 stated."),
        ({"van": {"capacity": 2}}, "Route 1 carries 3, above the capacity of 2."),
        ({"van": {"other_capacity": [2]}}, "carries 3 of kind 2, above the capacity of 2."),
        ({"van": {"serve": "near"}}, "which is not for van."),
        ({"van": {"close": "near"}}, "Route 1 has no way to"),
        ({"van": {"count": 0}}, "do not name one of the fleet"),
        ({"van": {"start": 2}}, "do not name one of the fleet"),
        ({"van": {"end": 1}}, "Route 1 ends at 1, not at the 0 stated."),
        ({"far": {"window": (0, 3)}}, "after its window has shut at 3."),
        ({"far": {"window": (50, 60)}}, "not the 16 stated."),
        ({"far": {"deadline": 7}}, "beyond its deadline of 7."),
    ],
)
def test_a_rule_that_is_broken(plan, change, fault):
    assert fault in " ".join(carprs.check(job(**change), plan))


def test_a_vehicle_that_drives_two_routes():
    plan = solved(job(van={"count": 2, "capacity": 2}), cycles=1)
    assert carprs.check(job(), plan) == ["There are 2 routes for van, which has 1."]


def test_a_task_may_be_left_only_if_it_is_listed_and_that_is_allowed():
    instance = job(serve_most=True, shift=8)
    plan = solved(instance, cycles=1)
    assert plan.best.unserved == (1,)
    missing = ["Task 1, the street from 1 to 2, is not served."]
    assert carprs.check(job(), plan) == missing
    silent = plan.model_copy(update={"solutions": (plan.best.model_copy(update={"unserved": ()}),)})
    assert carprs.check(instance, silent) == missing
