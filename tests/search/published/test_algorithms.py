"""The paper's algorithms, and the rules that tell them apart."""

import pytest

import brute_force
import carprs
from carprs import InputError, Options, Solver
from carprs.model.algorithms import ALGORITHMS

PUBLISHED = [name for name in ALGORITHMS if name != "irdg"]
SMALL = {"cycles": 2, "generations": 3, "population": 8, "local_search_rate": 0.3}


@pytest.fixture(scope="module")
def village():
    town = carprs.generate_town(60)
    return carprs.Instance(town.items, depot=0, capacity=1000)


@pytest.mark.parametrize("name", PUBLISHED)
def test_each_improves_and_is_repeatable_on_any_number_of_threads(village, name):
    first = Solver(village, algorithm=name, **SMALL).plan
    plan = carprs.solve(village, algorithm=name, threads=1, **SMALL)
    assert carprs.check(village, plan) == []
    assert plan.best.total_cost < first.best.total_cost
    assert carprs.solve(village, algorithm=name, threads=3, **SMALL) == plan


@pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", PUBLISHED)
def test_each_copes_with_few_routes_loops_and_stops(name, seed):
    instance = brute_force.random_instance(seed, tasks=seed)
    plan = carprs.solve(instance, algorithm=name, groups=3, **SMALL)
    assert carprs.check(instance, plan) == []


@pytest.mark.parametrize("seed", range(10))
def test_maens_reaches_small_optima(seed):
    instance = brute_force.random_instance(seed)
    plan = carprs.solve(instance, algorithm="maens", cycles=1)
    assert plan.best.total_cost == brute_force.optimum(instance)


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_time_limit_ends_even_an_endless_cycle(village, name):
    solver = Solver(village, algorithm=name, generations=1_000_000, time_limit=0.05)
    assert solver.step().reason == "time_limit"
    assert carprs.check(village, solver.plan) == []


@pytest.mark.parametrize(("name", "generations"), [("rdg-maens", 500), ("d-maens", 200)])
def test_the_default_budget_is_the_published_one(village, name, generations):
    assert (
        Solver(village, algorithm=name).options.cycles * ALGORITHMS[name].generations == generations
    )


@pytest.mark.parametrize("name", ["irdg-maens", "irdg-idmaens"])
def test_each_switch_changes_the_search(village, name):
    switches = [
        {},
        {"timely_replacement": False},
        {"even_allocation": False},
        {"grouping": "random"},
    ]
    plans = [carprs.solve(village, algorithm=name, **SMALL, **each) for each in switches]
    assert len(set(plans)) == len(switches)


def test_irdg_without_its_improvements_is_rdg(village):
    off = {"timely_replacement": False, "even_allocation": False}
    stripped = carprs.solve(village, algorithm="irdg-maens", **SMALL, **off)
    assert stripped == carprs.solve(village, algorithm="rdg-maens", **SMALL)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"algorithm": "maens", "pareto": True}, "always has one objective"),
        ({"algorithm": "idmaens", "pareto": False}, "always has two objectives"),
        ({"population": 10}, "does not apply to irdg"),
        ({"algorithm": "maens", "neighbourhood": 3}, "does not apply to maens"),
    ],
)
def test_options_that_do_not_suit_the_algorithm_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        Options(**keywords)


def test_the_papers_algorithms_refuse_a_city():
    with pytest.raises(InputError, match="Use the default algorithm"):
        Solver(carprs.generate_town(10_001), algorithm="maens")
