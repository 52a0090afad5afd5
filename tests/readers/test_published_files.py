"""Other people's files, judged by a referee that shares no code with carprs."""

import runpy
import sys

import pytest

import carprs

pytestmark = pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")

FOLDERS = "beijing beullens dialects egl egl-g gdb hefei kw lpr nearp val"
MOST_BYTES = 200_000
"""The referee takes seconds for a larger file, which is only read."""


@pytest.fixture
def refereed_cost(data, tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(data / "tools")

    def refereed_cost(file, referee="verify.py", **options):
        carprs.solve(carprs.read(file), **options).save(tmp_path / "plan.json")
        monkeypatch.setattr(sys, "argv", ["verify.py", str(file), str(tmp_path / "plan.json")])
        # It exits at the first fault.
        runpy.run_path(str(data / "tools" / referee), run_name="__main__")
        return float(capsys.readouterr().out.split()[0])

    return refereed_cost


@pytest.mark.parametrize("folder", FOLDERS.split())
def test_files_give_plans_that_the_referee_accepts(data, folder, refereed_cost):
    files = sorted((data / "instances" / folder).iterdir(), key=lambda file: file.stat().st_size)
    assert files
    # A first plan shows whether a file is read rightly, so only one of each set is searched.
    for file in files:
        if file.stat().st_size < MOST_BYTES:
            assert refereed_cost(file, cycles=int(file == files[0]), threads=1) > 0
        else:
            assert carprs.read(file).tasks


@pytest.mark.parametrize(
    "name",
    [
        *("salt/belben.json", "salt/kerteminde.json", "refuse/R-B-b-ht.txt"),
        *("multi-depot/mdEGL-G1-A.dat", "multi-depot/mdHefei-4.txt", "time-windows/TW-D40D.dat"),
    ],
)
def test_fleets_give_plans_that_their_referee_accepts(data, name, refereed_cost):
    assert refereed_cost(data / "instances" / name, "verify_fleet.py", cycles=1, threads=1) > 0


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("gdb/gdb1.dat", 316),
        ("val/val1A.dat", 173),
        ("egl/egl-e1-A.dat", 3548),
        ("lpr/mval1A.txt", 230),
        ("nearp/mggdb_0.25_1.dat", 280),
    ],
)
def test_known_optima(data, name, optimum, refereed_cost):
    file = data / "instances" / name
    assert refereed_cost(file, cycles=10, threads=2) == optimum
