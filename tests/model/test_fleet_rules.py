"""Vehicles, depots, units and ends, each on streets small enough to work out by hand."""

import pickle

import pytest

import carprs
from carprs import InfeasibleError, InputError, Instance, Solver, Street, Vehicle
from carprs.model.quantities import quantity
from folders import ROOT
from searches import solved

LINE = [Street("west", "a", 10, 1), Street("a", "b", 100), Street("b", "east", 10, 1)]
RAMP = [Street("yard", "cross", 100, 1), Street("cross", "garage", 200, 1, one_way=True)]


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("8h", 28800, "s"),
        ("90 min", 5400, "s"),
        ("7h30min", 27000, "s"),
        ("06:30", 23400, "s"),
        ("1,5 h", 5400, "s"),
        ("20km", 20000, "m"),
    ],
)
def test_amounts_as_people_type_them(text, value, unit):
    assert quantity(text) == (value, unit)


@pytest.mark.parametrize("text", ["8", "8x", "1h30m", "1,500km", "-2h", "6:75"])
def test_what_is_no_such_amount(text):
    assert quantity(text) is None


@pytest.mark.parametrize(
    ("depot", "cost", "starts"),
    [("west", 240, {"west"}), (["west", "east"], 40, {"west", "east"})],
)
def test_each_route_returns_to_its_own_depot(depot, cost, starts):
    plan = solved(Instance(LINE, depot=depot))
    assert plan.best.total_cost == cost
    assert {steps[0].start for steps in plan.itineraries()} == starts
    assert all(steps[0].start == steps[-1].end for steps in plan.itineraries())


def test_a_free_start():
    assert solved(Instance(LINE, depot="anywhere")).best.total_cost == 40
    (route,) = solved(Instance(LINE, depot="anywhere", end="anywhere", vehicles=1)).best.routes
    assert (route.cost, {route.start, route.end}) == (120, {"west", "east"})


def test_two_whole_numbers_are_a_position_only_where_there_are_positions():
    streets = [Street(0, 1, 5, 1), Street(1, 2, 5, 1)]
    assert Instance(streets, depot=[0, 2]).rules.depots == (0, 2)
    placed = Instance(streets, depot=[0, 2], coordinates={0: (5, 5), 1: (0, 2), 2: (9, 9)})
    assert (placed.depot, placed.rules.depots) == (1, ())
    assert placed.replace(depot={0, 2}).replace(capacity=9).rules.depots == (0, 2)


@pytest.mark.parametrize("end", ["anywhere", "garage"])
def test_a_street_needs_only_a_way_to_the_end(end):
    assert solved(Instance(RAMP, depot="yard", end=end)).best.total_cost == 300
    limited = Instance(RAMP, depot="yard", end=end, vehicles=1, skip_unreachable=True)
    assert limited.unreachable == {1: "has no way back to the depot"}


def test_going_back_by_a_parallel_street_is_no_u_turn():
    ring = [Street(a, b, 600) for a, b in ("bc", "cd", "db")]
    streets = [Street("yard", "a", 100), Street("a", "b", 100, 1), Street("a", "b", 150, 1), *ring]
    assert solved(Instance(streets, depot="yard", u_turn_cost="ban")).best.total_cost == 450


def divided_road(u_turn_cost, gap_demand=0):
    """The carriageways lie 12 m apart, and are joined at 200 m and by a loop at 500 m."""
    metres = {"yard": (0, 6), "o1": (200, 0), "o2": (500, 0), "tip": (700, 6)}
    metres |= {"i2": (500, 12), "i1": (200, 12)}
    ring = [("yard", "o1", 200, 1), ("o1", "o2", 300), ("o2", "tip", 300), ("tip", "i2", 300)]
    ring += [("i2", "i1", 300), ("i1", "yard", 200, 1), ("o1", "i1", 12, gap_demand)]
    return Instance(
        [Street(*each, one_way=True) for each in ring],
        depot="yard",
        coordinates={v: (x / 111_195, y / 111_195) for v, (x, y) in metres.items()},
        geographic=True,
        u_turn_cost=u_turn_cost,
    )


@pytest.mark.parametrize(
    ("u_turn", "gap_demand", "cost"), [("ban", 0, 1600), (50, 0, 462), (0, 0, 412), ("ban", 1, 412)]
)
def test_two_turns_through_a_median_are_a_u_turn(u_turn, gap_demand, cost):
    assert solved(divided_road(u_turn, gap_demand)).best.total_cost == cost


def test_a_gap_that_is_served_from_a_carriageway_leads_on_but_not_back():
    road = divided_road("ban", gap_demand=1)
    lane = Street("i1", "lane", 40)
    places = {**road.coordinates, "lane": (200 / 111_195, 52 / 111_195)}
    keywords = {"coordinates": places, "geographic": True, "u_turn_cost": "ban"}
    plan = solved(Instance([*road.streets, lane], depot="yard", **keywords))
    assert plan.best.total_cost == 412 + 80
    assert "lane" in {step.end for step in plan.itineraries()[0]}


def test_what_was_stored_before_medians_counted_still_opens():
    road, file = divided_road("ban"), ROOT / "tests" / "fixtures" / "checkpoint-v1-median.json"
    plan = Solver.resume(file, road).plan
    assert plan.best.total_cost == 412
    with pytest.warns(carprs.CarprsWarning, match="sound only as version 0.1.*costs 1600"):
        assert carprs.check(road, plan) == []


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"count": -1}, 'Vehicle 1: the count "-1" cannot be one'),
        ({"start": "nowhere"}, 'Vehicle 1: the start "nowhere" is not a vertex'),
        ({"shift": "long"}, 'the shift "long" is not a number'),
        ({"pace": 0}, "the pace 0 is no likely factor"),
        ({"serve": "main"}, 'no street has the tag "main"'),
        ({"name": "van"}, '"van" is used twice'),
    ],
)
def test_a_bad_vehicle(fields, words):
    with pytest.raises(InputError, match=words):
        Instance(LINE, depot="west", fleet=[Vehicle("van"), Vehicle(**{"name": "b"} | fields)])


def test_a_task_that_only_too_small_a_vehicle_may_serve():
    streets = [Street(0, 1, 5, 8, tags=("alley",))]
    fleet = [Vehicle("big", capacity=9, close="alley"), Vehicle("small", capacity=3)]
    with pytest.raises(InputError, match="is for no vehicle that can carry it"):
        Instance(streets, depot=0, fleet=fleet)


@pytest.mark.parametrize(
    ("street", "rules", "words"),
    [
        ({}, {"fleet": [Vehicle("a", capacity=1)]}, "total demand is 2.*1 short"),
        ({"time": 50}, {"fleet": [Vehicle("a", shift=55)]}, "work alone takes 60.*5 short"),
        ({"window": (0, 100)}, {}, "within its window: the quickest is 10 too late"),
        ({"deadline": 100}, {}, "within its deadline: the quickest is 20 too late"),
        ({"time": 1}, {"shift": 200}, "within a shift: the quickest is 22 too late"),
        (
            {"window": (0, 115)},
            {"fleet": [Vehicle("a", pace=2)], "shift": 255},
            "In the closest: Route 1 ",
        ),
    ],
)
def test_rules_that_cannot_be_met_are_explained(street, rules, words):
    streets = [*LINE[:2], Street("b", "east", 10, 1, **street)]
    with pytest.raises(InfeasibleError, match=words):
        solved(Instance(streets, depot="west", **rules), cycles=1)


@pytest.mark.parametrize(
    ("street", "rules", "words"),
    [
        ({"window": (0, 900)}, {}, "a street's window"),
        ({}, {"fleet": [Vehicle("a")]}, "fleet"),
        ({}, {"depot": ["west", "east"]}, "depots"),
        ({}, {"serve_most": True}, "serve most"),
    ],
)
def test_the_papers_algorithms_refuse(street, rules, words):
    instance = Instance([*LINE, Street("a", "b", 9, 1, **street)], **{"depot": "west"} | rules)
    with pytest.raises(InputError, match=f"maens does not support {words}"):
        carprs.solve(instance, algorithm="maens", cycles=1)


def test_a_fleet_is_pickled():
    instance = Instance(LINE, depot=["west", "east"], fleet=[Vehicle("a", 2, shift=60, pace=2)])
    assert pickle.loads(pickle.dumps(instance)).rules == instance.rules
