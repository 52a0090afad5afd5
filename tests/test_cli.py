import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import carprs
from carprs.cli import main
from samples import CARPLIB, LPR


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("square.dat").write_text(CARPLIB)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_solve_then_check(run):
    solved = run("solve square.dat --cycles 2 --out a.json --out b.json --quiet")
    assert (solved.exit_code, solved.stderr) == (0, "")
    assert "Total cost     32" in solved.stdout
    assert carprs.Plan.load("a.json") == carprs.Plan.load("b.json")
    assert run("check square.dat a.json").exit_code == 0
    faulty = run("check square.dat a.json --capacity 4")
    assert faulty.exit_code == 1
    assert "above the capacity of 4" in faulty.stdout


def test_solve_says_what_budget_it_chose(run):
    assert "Searching for 1 s" in run("solve square.dat").stderr


def test_demo_writes_a_sound_plan(run):
    result = run("demo --size 80 --cycles 1")
    assert " Road" in result.stdout
    assert carprs.check(carprs.generate_town(80), carprs.Plan.load("carprs-demo/plan.json")) == []


def test_info_lists_unreachable_streets(run):
    Path("trap.dat").write_text(LPR.replace("( 4, 1)", "( 1, 4)"))
    result = run("info trap.dat")
    assert result.exit_code == 0
    assert "3 (2 two-way, 1 one-way, 0 at a vertex)" in result.stdout
    assert "line 13: the street from 3 to 4 has no way back" in result.stdout


def test_warnings_go_to_standard_error(run):
    Path("off.dat").write_text(CARPLIB.replace("VERTICES : 4", "VERTICES : 3"))
    result = run("solve off.dat --cycles 0")
    assert result.exit_code == 0
    assert result.stderr.startswith("Warning: off.dat, line 3: the header counts 3 vertices")


@pytest.mark.parametrize(
    "line",
    [
        "solve absent.dat",
        "solve .",
        "solve square.dat --depot 9",
        "solve square.dat --capacity 3",
        "solve square.dat --algorithm best",
        "solve square.dat --time-limit 999 --out absent/plan.json",
        "solve square.dat --out square.dat",
        "check square.dat square.dat",
        "demo --size 0",
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, line):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith("Error: ")
    assert result.stderr.count("\n") == 1


INTERRUPT_AFTER_THE_FIRST_STEP = """
import os, signal, threading
from carprs import Solver
from carprs.cli import main

signal.signal(signal.SIGINT, signal.default_int_handler)
step = Solver.step
def step_then_interrupt(solver):
    Solver.step = step
    event = step(solver)
    threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
    return event
Solver.step = step_then_interrupt
main()
"""


def test_ctrl_c_writes_the_best_plan_so_far(tmp_path):
    path = tmp_path / "plan.json"
    arguments = ["demo", "--time-limit", "600", "--out", path]
    command = [sys.executable, "-c", INTERRUPT_AFTER_THE_FIRST_STEP, *arguments]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert result.returncode == 128 + signal.SIGINT
    assert "Traceback" not in result.stderr
    assert carprs.check(carprs.generate_town(), carprs.Plan.load(path)) == []


def test_a_front_can_be_narrowed_to_one_plan(run):
    result = run("demo --size 80 --pareto --cycles 1 --pick shortest --out one.json")
    assert "knee" in result.stdout
    assert len(carprs.Plan.load("one.json").solutions) == 1


def test_a_makespan_out_of_reach_gives_status_3_and_keeps_the_front(run):
    result = run("demo --size 80 --pareto --cycles 1 --pick 5 --out all.json")
    assert result.exit_code == 3
    assert len(carprs.Plan.load("all.json").solutions) > 1
