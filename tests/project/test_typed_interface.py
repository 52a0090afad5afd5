import inspect
import re
import subprocess
import sys

import pytest

import carprs
import generate
from folders import ROOT

GOOD = """
import numpy, carprs
town = carprs.read("streets.csv", depot=(0.1, 51.4), vehicles=2, speed=30, serve=["a=b"])
carprs.solve(town.replace(capacity=None, dump_sites={7: 60}), time_limit=1.5, u_turn_cost="ban")
carprs.Solver(town, carprs.Options(seed=1), cycles=3, turns=[(1, 2, 3)], grouping="rdg")
carprs.Instance(numpy.eye(4), depot=numpy.int64(0), dump_sites=[1, "tip"], end="anywhere")
carprs.study(town, out="study", time_limit=1)
"""
BAD = [
    "carprs.solve(town, time_limt=1)",
    "carprs.solve(town, speed=30)",
    "carprs.Solver(town, vehicles='two')",
    "carprs.read('streets.csv', serving_sped=6)",
    "carprs.Instance([], depot=0, cycles=1)",
    "town.replace(capacity='large')",
    "carprs.Options(grouping='near')",
    "carprs.study(town, out='study', seed=1)",
]


def test_mypy_takes_good_keywords_and_refuses_bad_ones(tmp_path):
    (caller := tmp_path / "caller.py").write_text(GOOD + "\n".join(BAD))
    command = [sys.executable, "-m", "mypy", "python", caller]
    # On the project's own source it finds the cache of the linting run.
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    lines = caller.read_text().splitlines()
    refused = {lines[int(number) - 1] for number in re.findall(r"caller.py:(\d+): error", report)}
    assert refused == set(BAD), report


def test_the_generated_files_are_up_to_date():
    stale = [path for path, text in generate.files().items() if path.read_text("utf-8") != text]
    assert stale == [], "Run `make format`."


@pytest.mark.parametrize(
    ("function", "keyword"),
    [
        (carprs.solve, "time_limit"),
        (carprs.Solver, "vehicles"),
        (carprs.read, "serving_speed"),
        (carprs.Instance, "dump_sites"),
        (carprs.Instance.replace, "depot"),
        (carprs.study, "population"),
    ],
)
def test_signatures_list_the_keywords(function, keyword):
    assert inspect.signature(function).parameters[keyword].kind == inspect.Parameter.KEYWORD_ONLY
