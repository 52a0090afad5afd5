"""Fleets, times, kerbs and passes, from files."""

import pytest

import carprs
import samples
from carprs import InputError, Vehicle
from searches import solved

STREETS = "from,to,length,demand,class\nyard,a,1000,4,main\na,b,500,2,alley\n"


@pytest.mark.parametrize(
    ("text", "cost"),
    [(samples.TWO_DEPOTS, 24), (samples.TIME_WINDOWS, 6 + 14 + 18), (samples.SALT, 13)],
    ids=["depots", "windows", "salt"],
)
def test_benchmark_formats(write, cost_of, text, cost):
    assert cost_of(write(text, "file.dat")) == cost


def test_refuse_rounds(write):
    path = write(samples.REFUSE, "block.txt")
    with pytest.raises(InputError, match=r"no fleet\. Put block-vehicle\.txt beside it"):
        carprs.read(path)
    write(samples.REFUSE_FLEET, "block-vehicle.txt")
    (route,) = solved(carprs.read(path)).best.routes
    assert (route.vehicle, route.cost) == ("2", 150 + 25 + 10 + 60 + 10 + 25 + 10)
    with pytest.raises(InputError, match="cut off"):
        carprs.read(write(samples.REFUSE.rsplit("4\t1", 1)[0], "block.txt"))


def test_a_fleet_table(write):
    fleet = write(
        "Fleet of 2027\n\nName;Count;Start;Capacity;Shift;Running cost;Close;Notes\n"
        "big;2;;9;7,5 h;1,5;class=alley;new\nvan;;b;;;;;\n",
        "fleet.csv",
    )
    instance = carprs.read(write(STREETS, "streets.csv"), depot="yard", fleet=fleet, speed=36)
    assert instance.rules.fleet == (
        Vehicle("big", 2, capacity=9, shift=27000, running_cost=1.5, close=("class=alley",)),
        Vehicle("van", None, start="b"),
    )
    assert [street.tags for street in instance.streets] == [(), ("class=alley",)]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,capacity\na,9\nb,lots\n", 'fleet.csv, line 3: the capacity "lots" is not a number'),
        ("name,count\na,1.5\n", 'line 2: the count "1.5" cannot be one. Give a whole number'),
        ("name,start\na,moon\n", 'line 2: the start "moon" is not a vertex'),
        ("name,shift\na,20km\n", 'line 2: the shift "20km" is a distance'),
        ("name,capcity\na,9\n", 'no column "capcity".*"capacity"'),
        ("name,count\na,1\na,2\n", 'line 3: the name "a" is used twice'),
        ("name,count\n,1\nb,1\n", "line 2: the name is empty"),
        ("name,serve\na,class=motorway\n", 'no street has "class=motorway"'),
        ("name,count\na,2\nTotal,2\n", 'line 3: "Total" looks like a sum'),
        ("name,count\n", "has no rows"),
    ],
)
def test_a_bad_fleet_table(write, table, words):
    with pytest.raises(InputError, match=words):
        carprs.read(write(STREETS, "streets.csv"), fleet=write(table, "fleet.csv"), speed=30)


def test_the_fewest_metres_within_a_shift_in_hours(write):
    path = write(STREETS, "streets.csv")
    settings = {"depot": "yard", "speed": 6, "serving_speed": 3, "minimise": "distance"}
    (route,) = solved(carprs.read(path, shift="45min", **settings)).best.routes
    assert (route.cost, route.duration) == (3000, 45 * 60)
    assert solved(carprs.read(path, shift="40min", **settings)).best.total_cost == 2000 + 3000
    with pytest.raises(InputError, match='"8h" is a time, but it is counted in metres'):
        carprs.read(path, max_route_cost="8h", **settings)


def test_windows_and_deadlines(write):
    text = "from,to,length,class,window start,window end\ny,a,600,A,07:00,\na,b,600,B,,06:30\n"
    settings = {"speed": 36, "start_time": "06:00", "deadline": ["class=A:2h", "all:3h"]}
    instance = carprs.read(write(text, "streets.csv"), depot="y", **settings)
    assert [(each.window, each.deadline) for each in instance.tasks] == [
        ((25200, float("inf")), 7200),
        ((0, 23400), 10800),
    ]
    (route,) = solved(instance).best.routes
    assert ([each.task for each in route.services], route.duration) == ([1, 0], 3660)


@pytest.mark.parametrize(
    ("text", "settings", "tasks"),
    [
        (
            "from,to,length,demand\ny,m,100,3\nm,y,100,7\n",
            {"both_directions": "all"},
            [("y", "m", 3), ("m", "y", 7)],
        ),
        (
            "from,to,length,left demand,right demand,oneway\ny,m,9,3,7,no\nm,y,5,1,2,yes\n"
            "m,n,5,4,0,no\n",
            {},
            [("y", "m", 7), ("m", "y", 3), ("m", "y", 2), ("m", "y", 1), ("n", "m", 4)],
        ),
        (
            "from,to,length,left demand,right demand\ny,m,9,3,7\n",
            {"left_hand_traffic": True},
            [("y", "m", 3), ("m", "y", 7)],
        ),
        (
            "from,to,length,passes,oneway\ny,m,9,4,no\nm,y,5,2,yes\nm,n,5,0,no\n",
            {},
            [("y", "m", 9), ("m", "y", 9)] * 2 + [("m", "y", 5)] * 2,
        ),
    ],
    ids=["two rows", "two columns", "on the left", "passes"],
)
def test_kerbs_and_passes(write, text, settings, tasks):
    instance = carprs.read(write(text, "streets.csv"), depot="y", **settings)
    assert [(each.tail, each.head, each.demand) for each in instance.tasks] == tasks
    assert all(each.one_way for each in instance.tasks)


@pytest.mark.parametrize(
    "text",
    [
        "source,target,cost,reverse_cost,demand\ny,a,10,30,1\nb,a,30,10,1\nb,y,10,30,1\n",
        "from,to,length,cost,demand\n"
        + "".join(f"{b},{a},100,30,1\n{a},{b},100,10,1\n" for a, b in ("ya", "ab", "by")),
    ],
    ids=["a column", "two rows"],
)
def test_costs_that_differ_by_direction(write, cost_of, text):
    assert cost_of(write(text, "streets.csv"), depot="y") == 30


def test_two_compartments(write, cost_of):
    path = write("from,to,length,demand,demand2\ny,a,10,1,6\na,b,10,0,6\n", "streets.csv")
    assert [cost_of(path, depot="y", other_capacity=most) for most in (12, 11)] == [40, 60]


def test_prizes_decide_what_is_served(write):
    path = write("from,to,length,demand,prize\ny,a,10,5,1\ny,b,10,1,2\n", "streets.csv")
    rules = {"depot": "y", "vehicles": 1, "max_route_cost": 20, "serve_most": True}
    assert solved(carprs.read(path, **rules)).best.unserved == (0,)
    assert solved(carprs.read(path, columns="prize=none", **rules)).best.unserved == (1,)
