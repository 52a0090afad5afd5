import dataclasses

import pytest

import carprs
from carprs import (
    InputError,
    Instance,
    Solver,
    Street,
)
from searches import solved


def test_an_earlier_plan_is_followed_although_streets_have_changed(town):
    rules = {"capacity": 4000, "dump_sites": [40], "max_route_cost": 15000}
    earlier = solved(town, **rules)
    assert Solver(town, start=earlier, **rules).plan == earlier

    streets = [dataclasses.replace(town.streets[0], required=False), *town.streets[:0:-1]]
    changed = Instance([*streets, Street(5, "new", 40, 40)], depot=0, **rules)
    first = Solver(changed, start=earlier).plan
    assert carprs.check(changed, first) == []
    assert first.best.total_cost < 0.95 * Solver(changed).plan.best.total_cost
    assert solved(changed, start=earlier).best.total_cost < first.best.total_cost
    with pytest.raises(InputError, match="serves none of these streets"):
        solved(Instance([("a", "b", 1, 1)], depot="a"), start=earlier)
