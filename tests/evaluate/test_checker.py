import pytest

import carprs
from carprs import Plan
from folders import FIXTURES
from samples import CARPLIB, LPR
from searches import STAR, solved

VERSION_1 = FIXTURES / "plan-v1.json"


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('"total_cost": 32', '"total_cost": 31', "The total cost is 32, not the 31 stated."),
        ('"makespan": 18', '"makespan": 14', "The makespan is 18, not the 14 stated."),
        ('"cost": 14', '"cost": 13', "Route 1 costs 14, not the 13 stated."),
        ('"load": 4', '"load": 3', "Route 2 carries 4, not the 3 stated."),
        ('"task": 2', '"task": -1', "Route 2 serves task -1, but the instance has 3 tasks"),
        ('"to": 4', '"to": 1', "Route 2 serves task 2 from 3 to 1, but it is the street from 3"),
        ('2, "from": 3, "to": 4', '0, "from": 1, "to": 2', "street from 1 to 2, is served 2 times"),
        ('{"task": 2, "from": 3, "to": 4}', "", "Task 2, the street from 3 to 4, is not served."),
    ],
)
def test_check_finds_each_fault(write, old, new, fault):
    plan = Plan.load(write(VERSION_1.read_text().replace(old, new), "plan.json"))
    assert any(fault in found for found in carprs.check(carprs.read(write(CARPLIB)), plan))


def test_check_knows_the_capacity(write):
    faults = carprs.check(carprs.read(write(CARPLIB), capacity=4), Plan.load(VERSION_1))
    assert faults == ["Route 1 carries 5, above the capacity of 4."]


def test_check_knows_one_way_streets(write):
    backwards = VERSION_1.read_text().replace('"from": 3, "to": 4', '"from": 4, "to": 3')
    faults = carprs.check(carprs.read(write(LPR)), Plan.load(write(backwards, "plan.json")))
    assert faults[0].startswith("Route 2 serves task 2 from 4 to 3")


@pytest.mark.parametrize(
    ("made_with", "checked_with", "fault"),
    [
        ({"capacity": 4}, {"vehicles": 2}, "There are 3 routes, for 2 vehicles"),
        ({"vehicles": 1}, {"max_route_cost": 59}, "costs 60, above the limit of 59"),
        ({"dump_sites": [1]}, {"dump_sites": [2]}, "unloads at 1, which is not a dump site"),
        ({}, {"dump_sites": [0]}, "does not unload after its last service"),
        (
            {"dump_sites": [0], "dump_cost": 1, "capacity": 8},
            {"dump_sites": [0], "capacity": 4},
            "carries 8",
        ),
        ({"end": "anywhere"}, {}, "costs 20, not the 10 stated"),
    ],
)
def test_check_knows_the_rules(made_with, checked_with, fault):
    assert fault in " ".join(carprs.check(STAR.replace(**checked_with), solved(STAR, **made_with)))
