"""`carprs check` accepts carprs's own plans, and says by which rules."""

import json
import shutil
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import carprs
import street_samples
from carprs import Turn

TURNS = [("yard", "a", "b", 7), ("b", "a", "yard", 7)]
SOUTH = shapely.box(-1, 51, 1, 51.4802)


@pytest.mark.parametrize("given_to", ["read", "solve"])
@pytest.mark.parametrize(
    ("make", "cost"),
    [
        (lambda: {"turns": [Turn(*row) for row in TURNS]}, 37),
        (lambda: {"turns": (row for row in TURNS)}, 37),
        (lambda: {"turns": [Turn("yard", "a", "b"), TURNS[1]]}, 37),
        (lambda: {"dump_sites": {"yard"}, "dump_cost": np.float32(2)}, 32),
        (lambda: {"dump_sites": np.array(["yard"]), "dump_cost": 2}, 32),
    ],
)
def test_rules_given_as_objects(run, make, cost, given_to):
    instance = carprs.read("streets.csv", depot="yard", **(make() if given_to == "read" else {}))
    carprs.solve(instance, cycles=1, **(make() if given_to == "solve" else {})).save("plan.json")
    assert f"Sound: total cost {cost}," in run("check streets.csv plan.json").stdout


@pytest.mark.parametrize(
    "settings",
    [
        {"serve_within": SOUTH},
        {"serve_within": geopandas.GeoDataFrame(geometry=[SOUTH], crs=4326).to_crs(3857)},
        {"serve_file": pd.DataFrame({"name": ["Ash Road"], "demand": [2.5]})},
        {"depot": np.array(street_samples.NODES[13]), "serve": "name=Ash Road"},
    ],
)
def test_tables_and_places_given_as_objects(run, street_files, settings):
    shutil.copy(street_files["town.geojson"], ".")
    carprs.solve(carprs.read("town.geojson", **settings), cycles=1).save("plan.json")
    result = run("check town.geojson plan.json")
    assert (result.exit_code, "Rules: 2 tasks;" in result.stdout) == (0, True)


def test_a_side_file_is_found_from_any_folder(run, monkeypatch):
    for folder in ("job/data", "job/lists", "lists"):
        Path(folder).mkdir(parents=True)
    shutil.move("streets.csv", "job/data")
    Path("job/lists/work.csv").write_text("from,to\na,b\n")
    Path("lists/work.csv").write_text("from,to\nyard,a\n")
    with monkeypatch.context() as inside:
        inside.chdir("job")
        run("solve data/streets.csv --serve-file lists/work.csv --cycles 1 --out p.json")
    assert run("check job/data/streets.csv job/p.json").exit_code == 0
    shutil.move("job", "moved")
    assert run("check moved/data/streets.csv moved/p.json").exit_code == 0


def test_the_rules_are_named_and_so_are_the_limits_that_are_absent(run):
    run("solve streets.csv --depot yard --capacity 3 --cycles 1 --out plan.json")
    assert (
        "depot: yard; capacity: 3; vehicles: no limit" in run("check streets.csv plan.json").stdout
    )
    plan = json.loads(Path("plan.json").read_text())
    del plan["settings"]["capacity"]
    Path("plan.json").write_text(json.dumps(plan))
    assert "capacity: no limit" in run("check streets.csv plan.json").stdout


def test_a_setting_that_the_file_overrules_is_named_with_its_flag(run):
    run("solve square.dat --capacity 9 --cycles 1 --out plan.json")
    assert "To check it by that, give --capacity" in run("check square.dat plan.json").stderr
    assert run("check square.dat plan.json --capacity 9").exit_code == 0
