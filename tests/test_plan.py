import json
import pickle
from pathlib import Path

import pytest

import carprs
from carprs import InputError, Plan
from samples import CARPLIB, DUMP_SITES, LPR, OPTIMUM

VERSION_1 = Path(__file__).parent / "fixtures" / "plan-v1.json"


@pytest.fixture(scope="module")
def plan(town):
    return carprs.solve(town, cycles=1)


def test_a_plan_survives_a_file_and_a_pickle(plan, tmp_path):
    plan.save(tmp_path / "plan.json")
    assert Plan.load(tmp_path / "plan.json") == plan == pickle.loads(pickle.dumps(plan))
    assert [path.name for path in tmp_path.iterdir()] == ["plan.json"]


def test_version_1_with_rules_opens_whole(write):
    plan = Plan.load(VERSION_1.with_stem("plan-v1-rules"))
    assert [(dump.after, dump.site) for dump in plan.best.routes[0].dumps] == [(2, 3), (3, 4)]
    assert plan.settings == {"vehicles": 2, "u_turn_cost": "ban", "end": "anywhere"}
    assert carprs.check(carprs.read(write(DUMP_SITES), **plan.settings), plan) == []


def test_version_1_opens_whole(write):
    plan = Plan.load(VERSION_1)
    assert plan.best.total_cost == OPTIMUM
    assert plan.best.routes[1].services == (carprs.Service(task=2, start=3, end=4),)
    assert carprs.check(carprs.read(write(CARPLIB)), plan) == []


def test_the_file_uses_the_documented_keys(plan, tmp_path):
    plan.save(tmp_path / "plan.json")
    content = json.loads((tmp_path / "plan.json").read_text())
    assert (content["format"], content["version"]) == ("carprs-plan", 1)
    assert set(content["solutions"][0]["routes"][0]["services"][0]) == {"task", "from", "to"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 99', "Upgrade carprs"),
        ("carprs-plan", "other", "is not a plan"),
        ('"task": 2', '"task": "x"', r"routes\.1\.services\.0\.task"),
        ("}", "", "not JSON"),
    ],
)
def test_a_damaged_plan_is_explained(write, old, new, message):
    with pytest.raises(InputError, match=message):
        Plan.load(write(VERSION_1.read_text().replace(old, new)))


@pytest.mark.parametrize(
    ("name", "message"), [("plan.doc", "no format"), ("absent/plan.json", "cannot be written")]
)
def test_a_bad_destination_leaves_nothing_behind(plan, tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        plan.save(tmp_path / name)
    assert not list(tmp_path.iterdir())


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
