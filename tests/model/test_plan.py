import json
import pickle

import pytest

import carprs
from carprs import InputError, Plan
from folders import FIXTURES
from samples import CARPLIB, DUMP_SITES, OPTIMUM

VERSION_1 = FIXTURES / "plan-v1.json"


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
