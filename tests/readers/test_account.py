"""The account of what was read, the default depot, and the map of problems."""

import json
import pickle

import pyogrio
import pytest
from click.testing import CliRunner

import carprs
import street_samples as town
from carprs import CarprsWarning, InputError
from carprs.cli import main

ROAD = {"highway": "residential"}
TROUBLED = [
    ([(0, 0), (400, 0), (400, 300), (0, 0)], ROAD),
    ([(0, 0), (-200, 0)], ROAD | {"oneway": "yes", "name": "Trap Lane"}),
    ([(403, 100), (503, 100)], ROAD | {"name": "<b>Isle</b>"}),
    ([(0, 0), (0, 250)], {"highway": "steps"}),
]


def test_the_account_adds_up(drawn):
    arguments = ["solve", str(drawn(*TROUBLED)), "--skip-unreachable", "--cycles", "0"]
    said = CliRunner().invoke(main, arguments).output
    assert "Of 1.7 km read, 249 m are closed and 1.5 km are open (200 m one-way)" in said
    assert "Closed: highway=steps, 249 m." in said
    assert said.count("301 m in 2 tasks, which is 20% of the length to be served") == 2


def test_the_account_follows_the_depot_and_survives_pickling(layer):
    instance = layer(*TROUBLED)
    assert pickle.loads(pickle.dumps(instance)).notes == instance.notes
    assert instance.notes[-1].startswith("Unreachable: 301 m")
    on_the_isle = instance.replace(depot=instance.tasks[2].head)
    assert on_the_isle.notes[-1].startswith("Unreachable: 1.4 km")


def test_a_duplicated_line_is_named_and_served_once(layer):
    line = [(0, 0), (50, 10), (100, 0)]
    with pytest.warns(CarprsWarning, match="feature 3 is a duplicate"):
        assert len(layer(line, [(0, 0), (50, -10), (100, 0)], line).tasks) == 2


def test_the_default_depot_is_near_the_middle_of_the_longest_network(layer):
    scraps = [
        [(20 * n + 10 * part, 500), (20 * n + 10 * part + 2, 508)]
        for n in range(20)
        for part in (0, 1)
    ]
    scraps += [[(10 * n, 600), (10 * n + 10, 600)] for n in range(12)]
    road = [[(x, 0), (x + 1000, 0)] for x in range(0, 4000, 1000)]
    instance = layer(*scraps, *road, depot=None)
    assert instance.coordinates[instance.depot] == pytest.approx((2000 * 9e-6, 0))


def test_files_made_from_the_former_default_depot_still_open(street_files, tmp_path):
    path, saved = street_files["town.geojson"], tmp_path / "search.json"
    instance = carprs.read(path)
    former = carprs.read(path, depot=instance.vertices[0], capacity=300)
    assert former.depot != instance.depot
    solver = carprs.Solver(former, cycles=1, threads=1)
    solver.step()
    solver.checkpoint(saved)
    instance = carprs.read(path, capacity=300)
    assert carprs.check(instance, solver.plan) != []
    assert carprs.check(instance, solver.plan.model_copy(update={"settings": {}})) == []
    assert carprs.Solver.resume(saved, instance).instance.depot == former.depot
    assert carprs.solve(instance, cycles=0).settings["depot"] == instance.depot


def test_a_length_column_with_a_prefix_and_names_that_are_lists(write):
    (x1, y1), (x2, y2) = town.NODES[11], town.NODES[12]
    row = {
        "x1": x1,
        "y1": y1,
        "x2": x2,
        "y2": y2,
        "SEGMENT_LENGTH": 130,
        "name": ["Ash Road", "O'Dell Row"],
    }
    (street,) = carprs.read(write(town.csv_text([row]))).streets
    assert (street.cost, street.name) == (130, "Ash Road / O'Dell Row")


def test_the_problems_as_layers_and_as_a_page(drawn, tmp_path):
    paths = [tmp_path / f"problems.{suffix}" for suffix in ("geojson", "gpkg", "html")]
    source = drawn(*TROUBLED)
    result = CliRunner().invoke(main, ["info", str(source), *(f"--out={path}" for path in paths)])
    assert result.exit_code == 0
    found = [each["properties"] for each in json.loads(paths[0].read_text())["features"]]
    assert [(each["problem"], each["place"][-1]) for each in found] == [
        ("unreachable", "2"),
        ("unreachable", "3"),
        ("near miss", "3"),
        ("doubtful one-way", "2"),
        ("closed", "4"),
    ]
    assert [pyogrio.read_info(paths[1], name)["features"] for name in ("problems", "spots")] == [
        4,
        1,
    ]
    assert "Trap Lane" in (page := paths[2].read_text())
    assert "<b>Isle" not in page
    assert (
        "is an input file"
        in CliRunner().invoke(main, ["info", str(source), "--out", str(source)]).output
    )


def test_problems_need_a_map_and_a_known_format(street_files, tmp_path):
    instance = carprs.read(street_files["edges.csv"])
    with pytest.raises(InputError, match="needs the position of every vertex"):
        instance.save_problems(tmp_path / "problems.html")
    with pytest.raises(InputError, match=r"Use \.html, \.geojson, \.gpkg"):
        instance.save_problems(tmp_path / "problems.png")
