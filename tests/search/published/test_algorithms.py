"""The paper's algorithms, and the rules that tell them apart."""

import pytest

import brute_force
import carprs
from carprs import InputError, Options, Solver, _core
from carprs.compile.encoding import encoding_of
from carprs.model.algorithms import ALGORITHMS
from carprs.search.coevolution import replace_timely, replace_whole
from carprs.search.context import Context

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


def test_timely_replacement_keeps_a_gain_that_rdg_throws_away():
    # Two arms leave the depot, each of two streets. Serving an arm takes one trip, or two.
    arms = [(0, 1, 1, 1), (1, 2, 1, 1), (0, 3, 10, 1), (3, 4, 10, 1)]
    core = Context(
        encoding_of(carprs.Instance(arms, depot=0, capacity=2)), Options(), _core.Halt()
    ).core
    whole, single = (core.construct(fullness=share, seed=0) for share in (1, 0.5))

    def arm(solution, *, short):
        routes = enumerate(solution.routes())
        return solution.select([number for number, (cost, *_) in routes if (cost < 10) == short])

    groups = [arm(single, short=True), arm(whole, short=False)]
    found = [arm(whole, short=True), arm(single, short=False)]
    assert [each.cost for each in groups + found] == [6, 40, 4, 60]
    best = _core.Solution.join(groups)
    assert replace_whole(best, groups, found).cost == 46
    assert replace_timely(best, groups, found).cost == 44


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
