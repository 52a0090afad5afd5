"""A flag is honoured, refused or warned about."""

import shutil

import pytest

from carprs import Solver, read


@pytest.mark.parametrize(
    ("flags", "name"),
    [
        ("--legs --out a.csv", "--legs"),
        ("--pick knee", "--pick"),
        ("--checkpoint-every 5", "--checkpoint-every"),
        ("--capacity 5 --capacity 6", "--capacity is given 2 times"),
        ("--dump-cost 5", "--dump-cost"),
        ("--no-last-dump", "--last-dump"),
        ("--dump-site a=1 --dump-cost 5", "--dump-cost"),
        ("--algorithm maens --groups 3 --generations 1", "--groups"),
        ("--grouping none --no-even-allocation", "--even-allocation"),
        ("--grouping random --fuzziness 2", "--fuzziness"),
        ("--groups 3", "The first plan has 1 route, too few for 3 groups"),
        ("--layer roads", "--layer"),
        ("--crs EPSG:27700", "--crs"),
        ("--tolerance 2", "--tolerance"),
        ("--ignore-turn-restrictions", "--ignore-turn-restrictions"),
        ("--columns demand=demand --demand-rate 2", "--demand-rate"),
        ("--columns from_level=demand", "The column for from_level"),
        ("--columns bridge=demand", "The column for bridge"),
    ],
)
def test_flags_without_effect_are_warned_of(run, flags, name):
    result = run(f"solve streets.csv --depot yard --cycles 0 --quiet {flags}")
    assert (result.exit_code, result.stderr.startswith(f"Warning: {name}")) == (0, True)


@pytest.mark.parametrize(
    ("file", "flags", "is_used"),
    [
        ("metres.gpkg", "--encoding cp1250", False),
        ("feet.zip", "--layer roads", False),
        ("town.geojson", "--both-directions oneway=yes", False),
        ("town.geojson", "--both-directions all --tolerance 1 --encoding utf-8", True),
        ("feet.zip", "--layer feet --encoding utf-8", True),
        ("town.xlsx", "--layer Sheet --crs EPSG:4326", True),
        ("town.osm", "--ignore-turn-restrictions", True),
    ],
)
def test_whether_a_flag_has_an_effect_depends_on_the_file(run, street_files, file, flags, is_used):
    shutil.copy(street_files[file], ".")
    assert ("has no effect" not in run(f"info {file} {flags}").stderr) == is_used


def test_resuming_takes_a_smaller_budget_and_warns_of_a_start(run):
    solver = Solver(read("square.dat"), cycles=12, threads=1)
    solver.step()
    solver.checkpoint("saved.json")
    result = run("solve square.dat --resume saved.json --cycles 3 --start absent.json")
    assert "3 cycles" in result.stdout
    assert result.stderr.startswith("Warning: --start has no effect")
