import csv
import json
from pathlib import Path

import pytest

JOB = """\
input = "../streets.csv"
depot = ["yard", "a"]
fleet = "fleet.csv"
speed = 0.6
minimise = "distance"
start-time = 06:30:00
columns = { length = "cost" }
cycles = 1
out = ["plan.json", "sheet.csv"]
"""


@pytest.fixture
def job(run):
    Path("job").mkdir()
    Path("job/fleet.csv").write_text("name,count,capacity,shift\nvan,2,2,1h\n")
    Path("job/job.toml").write_text(JOB)
    return Path("job/job.toml")


def test_a_job_file_has_paths_relative_to_itself(run, job):
    assert run(f"solve {job}").exit_code == 0
    routes = json.loads(Path("job/plan.json").read_text())["solutions"][0]["routes"]
    assert {(each["vehicle"], each["start"] == each["end"]) for each in routes} == {("van", True)}
    rows = list(csv.DictReader(Path("job/sheet.csv").read_text("utf-8-sig").splitlines()))
    # Plans of equal cost differ in their rows. In each, the van drives ten metres a minute.
    minutes = [(int(row["cost_so_far"]) - int(row["cost"])) // 10 for row in rows]
    assert max(minutes) > 0
    assert [(row["vehicle"], row["time"]) for row in rows] == [
        ("van", f"06:{30 + each}") for each in minutes
    ]
    for source in (job, "streets.csv"):
        assert "Sound: total cost 50," in run(f"check {source} job/plan.json").output


def test_a_missing_one_is_not_blamed_for_its_syntax(run):
    result = run("solve absent.toml")
    assert (result.exit_code, "No such file" in result.output) == (2, True)
    assert "TOML" not in result.output


def test_the_command_line_overrules_it(run, job):
    assert run(f"solve {job} --out other.json").exit_code == 0
    assert (Path("other.json").exists(), Path("job/plan.json").exists()) == (True, False)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("capcity = 3", 'there is no key "capcity". Did you mean "capacity"?'),
        ('vehicles = "many"', 'vehicles is "many"'),
        ("vehicles = [1, 2]", "Give one N"),
        ('balance = "yes"', "Give true or false"),
        ("start_time = 0", "is given twice"),
        ("[search]\nseed = 1", 'there is no key "search"'),
        ("shift = 8h", "is not TOML"),
    ],
)
def test_a_bad_key_or_value(run, job, line, words):
    job.write_text(f"{JOB}{line}\n")
    result = run(f"solve {job}")
    assert (result.exit_code, words in result.output) == (2, True), result.output
