"""Work as people record it, and streets that the planner closes."""

import random

import pytest
import shapely

import carprs
import street_samples as town
from carprs import CarprsWarning, InputError

MAIN = [([(x, 0), (x + 100, 0)], {"name": "Main Street"}) for x in (0, 100, 200, 300)]
CROSS = [
    ([(x, 0), (x, 80)], {"name": name})
    for x, name in ((0, "Ash Road"), (100, "St. Ann's Lane"), (300, "Élan Avenue"))
]


def served(instance):
    """The ends of each task, in metres."""
    return [
        tuple(round(value / 9e-6) for end in (0, -1) for value in task.geometry[end])
        for task in instance.tasks
    ]


@pytest.fixture
def bins(write):
    def bins(*rows):
        records = [
            {"id": 1, "lon": x * 9e-6, "lat": y * 9e-6, "demand": load} for x, y, load in rows
        ]
        return write(town.csv_text(records), "bins.csv")

    return bins


def test_points_are_work_on_a_side_of_the_nearest_street(layer, bins):
    path = bins((20, 9, 1), (60, 12, 2), (50, -7, 4), (250, -20, 8))

    def work(**settings):
        instance = layer(*MAIN, *CROSS, serve_file=path, **settings)
        return dict(zip(served(instance), (task.demand for task in instance.tasks), strict=True))

    assert work() == {(0, 0, 100, 0): 7, (200, 0, 300, 0): 8}
    assert work(both_directions=True) == {(0, 0, 100, 0): 4, (100, 0, 0, 0): 3, (200, 0, 300, 0): 8}
    assert work(both_directions=True, left_hand_traffic=True) == {
        (0, 0, 100, 0): 3,
        (100, 0, 0, 0): 4,
        (300, 0, 200, 0): 8,
    }


def test_a_point_is_not_served_from_a_motorway_or_a_driveway(layer, bins):
    kinds = {"residential": 0, "service": 20, "motorway": 30}
    lines = [([(0, y), (100, y)], {"highway": kind}) for kind, y in kinds.items()]
    assert served(layer(*lines, serve_file=bins((50, 24, 1), (50, 31, 1)))) == [(0, 0, 100, 0)]


def test_no_point_is_lost_in_silence(layer, bins):
    with pytest.warns(CarprsWarning, match=r"line 3 is 30\d m from the nearest street"):
        assert layer(*MAIN, serve_file=bins((5, 5, 1), (5, 300, 1))).tasks[0].demand == 2
    with pytest.raises(InputError, match=r"line 2 is .* swapped"):
        layer(*MAIN, serve_file=bins((5, 9000, 1)))
    with pytest.warns(CarprsWarning, match="are not to be served: 1 point"):
        layer(*MAIN, *CROSS, serve_file=bins((50, 5, 1), (2, 50, 1)), serve="name=Ash Road")


@pytest.mark.parametrize(
    ("row", "starts"),
    [
        ("MAIN ST,St Anns Ln,elan ave", [100, 200]),
        ("Main Street,Élan Avenue,Ash Rd.", [0, 100, 200]),
        ("Main Street,Élan Avenue,dead end", [300]),
        ("Main Street,,", [0, 100, 200, 300]),
    ],
)
def test_from_one_cross_street_to_another(layer, write, row, starts):
    path = write(f"Street,From,To\n{row}\n", "list.csv")
    assert served(layer(*MAIN, *CROSS, serve_file=path)) == [(x, 0, x + 100, 0) for x in starts]


def test_both_carriageways_between_two_cross_streets(layer, write):
    avenue = {"name": "Park Avenue", "oneway": "yes"}
    lines = [([(0, 0), (100, 0)], avenue), ([(100, 15), (0, 15)], avenue)]
    lines += [([(x, 0), (x, 15)], {"name": f"{x} Street"}) for x in (0, 100)]
    path = write("on_street;from_street;to_street\nPark Ave;0 St;100 St\n", "list.csv")
    assert served(layer(*lines, serve_file=path)) == [(0, 0, 100, 0), (100, 15, 0, 15)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Mian Street,Ash Road,", 'line 2: no open street .* Did you mean "Main Street"'),
        ("Ash Road,Main Street,Élan Avenue", '"Ash Road" does not meet "Élan Avenue"'),
    ],
)
def test_a_stretch_that_cannot_be_found(layer, write, row, message):
    with pytest.raises(InputError, match=message):
        layer(*MAIN, *CROSS, serve_file=write(f"Street,From,To\n{row}\n", "list.csv"))


def test_streets_that_are_done_are_driven_but_not_served(layer, write, tmp_path):
    def left(done):
        instance = layer(*MAIN, *CROSS, done=done)
        assert len(instance.streets) == 7
        return [task.name[:3] for task in instance.tasks]

    assert left(write("name\nMain Street\n", "done.csv")) == ["Ash", "St.", "Éla"]
    yesterday = layer(*MAIN, *CROSS, serve="name=Élan Avenue")
    carprs.solve(yesterday, cycles=0).save(tmp_path / "routes.geojson")
    assert left(tmp_path / "routes.geojson") == ["Mai"] * 4 + ["Ash", "St."]

    rng = random.Random(0)
    course = [(x, rng.gauss(0, 3)) for x in range(0, 241, 12)]
    points = "".join(f'<trkpt lon="{x * 9e-6:.7f}" lat="{y * 9e-6:.7f}"/>' for x, y in course)
    track = write(f'<gpx version="1.1"><trk><trkseg>{points}</trkseg></trk></gpx>', "round.gpx")
    assert left(track) == ["Mai", "Mai", "Ash", "St.", "Éla"]


def test_a_closed_street_is_neither_driven_nor_served(street_files):
    def names(**settings):
        instance = carprs.read(street_files["town.geojson"], skip_unreachable=True, **settings)
        return sorted(street.name for street in instance.streets), "\n".join(instance.notes)

    left, notes = names(close=["name=Lane 1,Lane 3", "oneway"])
    assert left == ["Ash Road", "Ash Road", "Cedar Road", "Cedar Road", "Lane 2"]
    assert "--close name=Lane 1,Lane 3, 446 m" in notes
    around_a_corner = shapely.Point(town.NODES[33]).buffer(1e-4)
    assert len(names(close_within=around_a_corner)[0]) == 10
    with pytest.raises(InputError, match=r'no street has "name=Lane 9"'):
        names(close="name=Lane 9")
    with pytest.raises(InputError, match="every street is closed"):
        names(close="all")


def test_a_value_that_matches_nothing_is_named(street_files):
    with pytest.warns(CarprsWarning, match='no street has name="Ceder Road". Did you mean'):
        instance = carprs.read(street_files["town.geojson"], serve="name=Ash Road,Ceder Road")
    assert len(instance.tasks) == 2


def test_blank_demands_are_named(write):
    with pytest.warns(CarprsWarning, match="line 3 has a blank demand.* not served: 2 streets"):
        instance = carprs.read(write("u,v,length,demand\n1,2,5,1\n2,3,5,\n3,4,5,0\n4,1,5,\n"))
    assert len(instance.tasks) == 1
