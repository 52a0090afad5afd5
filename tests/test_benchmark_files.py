"""Other people's files, judged by a referee that shares no code with carprs."""

import subprocess
import sys

import pytest

import carprs

pytestmark = pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")

FOLDERS = "beijing beullens dialects egl egl-g gdb hefei kw lpr nearp val"


def refereed_cost(data, file, tmp_path, **options):
    carprs.solve(carprs.read(file), **options).save(tmp_path / "plan.json")
    command = [sys.executable, data / "tools" / "verify.py", file, tmp_path / "plan.json"]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    assert verdict.returncode == 0, f"{file}: {verdict.stderr}"
    return int(verdict.stdout.split()[0])


@pytest.mark.parametrize("folder", FOLDERS.split())
def test_every_file_gives_a_plan_that_the_referee_accepts(data, folder, tmp_path):
    files = list((data / "instances" / folder).iterdir())
    assert files
    for file in files:
        assert refereed_cost(data, file, tmp_path, cycles=1, threads=2) > 0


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
def test_known_optima(data, name, optimum, tmp_path):
    file = data / "instances" / name
    assert refereed_cost(data, file, tmp_path, cycles=20, threads=2) == optimum
