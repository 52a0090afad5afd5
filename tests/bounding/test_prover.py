"""The lower bound."""

import csv
import json
import math
import sys

import anyio
import pytest

import brute_force_fleets
import brute_force_rules
import carprs
from carprs import Instance, Plan, Solver, Street
from carprs.output.figure_words import bound_in_words
from folders import ROOT
from searches import solved

pytestmark = pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")


def proved(instance, rounds=8):
    """Apart from any search, and from the clock."""
    progress = Solver(instance, bound=True, threads=1)._under_way()
    for _ in range(rounds):
        if not progress.prover.is_done:
            progress.prover._round(60)
    return progress._restore(progress.prover.bound)


def test_no_bound_is_above_brute_force_and_many_meet_it():
    pairs = []
    for seed in range(30):
        instance = brute_force_rules.random_instance(seed)
        if plans := brute_force_rules.feasible_plans(instance):
            pairs.append((proved(instance), min(map(sum, plans))))
        job = brute_force_fleets.random_job(seed)
        if best := brute_force_fleets.best_front(job):
            pairs.append((proved(job.instance()), best[1][0][0]))
    assert [pair for pair in pairs if pair[0] > pair[1]] == []
    assert sum(bound == least for bound, least in pairs) > len(pairs) / 5


@pytest.mark.parametrize("name", ["gdb/gdb8", "val/val4D", "egl/egl-e1-A", "egl/egl-s4-C"])
def test_published_instances_are_bounded_closely(data, name):
    with (ROOT / "benches" / "best_known.csv").open(encoding="utf-8") as file:
        best = {row["instance"]: int(row["cost"]) for row in csv.DictReader(file)}
    bound = proved(carprs.read(data / "instances" / f"{name}.dat"), rounds=15)
    assert 0.96 <= bound / best[name.partition("/")[2]] <= 1


def test_a_search_stops_at_its_bound_and_the_plan_keeps_it(town, tmp_path):
    kerbs = [
        Street(a, b, s.cost, 1, one_way=True)
        for s in town.streets
        for a, b in [(s.tail, s.head), (s.head, s.tail)]
    ]
    solver = Solver(instance := Instance(kerbs, depot=town.depot), bound=True, time_limit=600)
    while not solver.done:
        event = solver.step()
    assert event.reason == "optimal"
    solver.plan.save(tmp_path / "plan.json")
    stored = json.loads((tmp_path / "plan.json").read_text())
    assert stored["lower_bound"] == event.best_cost == sum(each.cost for each in kerbs)
    assert Plan.load(tmp_path / "plan.json") == solver.plan
    inflated = solver.plan.model_copy(update={"lower_bound": event.best_cost + 1})
    assert "above the plan's own total cost" in carprs.check(instance, inflated)[0]


def test_a_bound_holds_wherever_it_is_stopped(town):
    prover = Solver(town, bound=True, threads=1)._under_way().prover
    bounds = [prover.bound]
    for seconds in (1e-4, 1e-3, 3e-3, 0.01, 0.05):
        prover.advance(seconds)
        bounds.append(prover.bound)
    assert bounds == sorted(bounds)
    assert 0 < bounds[0] <= bounds[-1] <= solved(town, cycles=2).best.total_cost


@pytest.mark.anyio
async def test_a_search_with_a_bound_can_be_cancelled_and_goes_on(town):
    solver = Solver(town, bound=True, time_limit=600, threads=1)
    with anyio.CancelScope() as scope:
        async for event in solver.run():
            scope.deadline = anyio.current_time() + 0.3 if event.cycle == 1 else scope.deadline
    assert scope.deadline < math.inf
    assert solver.step().kind == "cycle"
    assert 0 < solver.plan.lower_bound <= solver.plan.best.total_cost


def test_without_highs_the_remedy_is_named(town, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(carprs.CarprsError, match="pip install highspy"):
        Solver(town, bound=True)
    assert solved(town, cycles=0).lower_bound is None


@pytest.mark.parametrize(
    ("aim", "blamed"), [({}, "mostly the bound's"), ({"balance": True}, "not this plan's only aim")]
)
def test_a_wide_gap_is_put_down_to_the_bound_only_if_cost_was_the_aim(town, aim, blamed):
    plan = solved(town, cycles=1, **aim)
    cost = plan.best.total_cost
    weak = plan.model_copy(update={"lower_bound": cost / 1.0999})
    words = bound_in_words(weak, cost, "m")
    assert words.startswith("at most 10.0% above the best possible")
    assert blamed in words
