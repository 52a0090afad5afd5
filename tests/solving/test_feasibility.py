import math

import pytest

import carprs
from carprs import (
    InfeasibleError,
    Solver,
)
from searches import STAR, solved


def test_a_tight_fleet_has_no_plan_until_the_search_finds_one(town):
    total = sum(task.demand for task in town.tasks)
    solver = Solver(town, capacity=math.ceil(total / 10) + 5, vehicles=10, cycles=20, threads=1)
    with pytest.raises(InfeasibleError, match="The closest has 1 route above the capacity"):
        _ = solver.plan
    assert "no feasible plan" in repr(solver)
    while solver.step().best_cost is None:
        assert not solver.done
    assert carprs.check(solver.instance, solver.plan) == []


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"capacity": 5, "vehicles": 2}, "demand is 12, .* 2 vehicles is 10, which is 2 short"),
        ({"capacity": 7, "vehicles": 2}, "3 tasks each fill more than half"),
        ({"max_route_cost": 25, "vehicles": 1}, "work alone costs 30, .* 5 short"),
        ({"max_route_cost": 19}, "costs at least 20, which is 1 above the limit of 19"),
        ({"max_route_cost": 35, "vehicles": 2}, "1 route above the limit .* of 35, by 5 in all"),
    ],
)
def test_rules_that_cannot_be_met_are_named(rules, message):
    with pytest.raises(InfeasibleError, match=message):
        solved(STAR, **rules)
