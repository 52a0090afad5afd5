"""Shedding a route that the others have room for."""

import pytest

import carprs
from carprs import Instance, Solver
from carprs.search.default.schedule import Round
from carprs.search.default.shedding import shed
from searches import context_of, solved

AMPLE = Round(first_cycle=0, cycles=10, iterations=10**6)


def spokes(demands, **rules):
    """A solution with a route for each spoke of a star, and its context."""
    streets = [(0, spoke, 10, demand) for spoke, demand in enumerate(demands, start=1)]
    context = context_of(Instance(streets, depot=0, capacity=100, **rules))
    working = context.core.restore([(0, [2 * task]) for task in range(len(demands))], [])
    context.begin_with(working, is_warm=False)
    return context, working


def test_the_lightest_route_joins_the_lightest_of_its_neighbours():
    context, working = spokes([90, 20, 85, 88])
    fewer = shed(context, AMPLE, 0.3, working)
    assert sorted(each.load for each in fewer.routes()) == [88, 90, 105]
    assert context.core.is_whole(fewer)
    assert shed(context, AMPLE, 0.6, working) is None


@pytest.mark.parametrize(
    ("demands", "rules", "is_shed"),
    [
        ([95, 20, 95, 95], {}, False),
        ([70, 60, 70, 70], {}, False),
        ([70, 60, 70, 70], {"vehicle_cost": 1}, True),
        ([90, 20, 85, 88], {"shift": 30}, False),
        ([90, 20, 85, 88], {"max_route_cost": 30}, False),
        ([5], {"vehicle_cost": 1}, False),
    ],
)
def test_a_route_is_shed_only_where_there_is_room_and_a_gain(demands, rules, is_shed):
    context, working = spokes(demands, **rules)
    assert (shed(context, AMPLE, 0.3, working) is not None) == is_shed


def nearly_full(**rules):
    """A town whose work fills 39.6 vehicles."""
    town = carprs.generate_town(500)
    capacity = round(sum(each.demand for each in town.streets) / 39.6)
    return town.replace(capacity=capacity, vehicle_cost=5000, **rules)


@pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")
def test_it_saves_a_vehicle_even_if_one_route_cannot_lead_into_another():
    town = nearly_full(end="anywhere", u_turn_cost="ban", skip_unreachable=True)
    assert len(solved(town, cycles=8).best.routes) == 40


def test_a_search_resumes_just_after_shedding(tmp_path):
    solver = Solver(nearly_full(u_turn_cost=50), cycles=8, threads=1)
    for _ in range(4):
        solver.step()
    solver.checkpoint(tmp_path / "saved.json")
    resumed = Solver.resume(tmp_path / "saved.json", solver.instance)
    for each in (solver, resumed):
        while not each.done:
            each.step()
    assert resumed.plan == solver.plan
    assert len(solver.plan.best.routes) == 40
