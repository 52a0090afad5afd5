import base64
import dataclasses
import json
import math
import random
from pathlib import Path

import jsonschema
import pytest
from click.testing import CliRunner
from pydantic import TypeAdapter, ValidationError

import carprs
import samples
from carprs import InputError, Instance, Job, Options, Solver, Stop, Street, Turn, Vehicle
from carprs.cli import main
from carprs.compile import encoding_of
from carprs.model.rules import RULE_NAMES
from carprs.readers import side_files
from carprs.readers.reading import READING_NAMES
from folders import ROOT

TRIANGLE = [[0, 1, 5, 1], [1, 2, 5, 1], [2, 0, 5, 1]]
STORED = ROOT / "tests" / "fixtures" / "job-v1.json"


def faults_of(**fields):
    with pytest.raises(ValidationError) as caught:
        Job.model_validate_json(json.dumps({"streets": TRIANGLE} | fields))
    assert json.loads(caught.value.json())
    return {each["loc"] for each in caught.value.errors()}


def drawn(seed):
    """Streets with random columns, and random rules, all as a Python caller gives them."""
    rng = random.Random(seed)
    town = carprs.generate_town(30, seed=seed)
    has_days, somewhere = rng.random() < 0.4, lambda: rng.choice(town.vertices)
    columns = {
        "time": lambda street: street.cost / 10,
        "reverse_cost": lambda street: None if street.one_way else street.cost + 7,
        "other_demand": lambda street: (rng.randint(1, 5),),
        "window": lambda street: rng.choice([None, (10, math.inf), (0, 80_000)]),
        "other_windows": lambda street: rng.choice([(), ((0, 40_000), (82_000, 85_000))]),
        "deadline": lambda street: rng.choice([None, 50_000]),
        "prize": lambda street: rng.randint(1, 9),
        "priority": lambda street: rng.choice([1, 2]),
        "frequency": lambda street: rng.choice([1, 2]) if has_days else None,
    }
    used = {name: draw for name, draw in columns.items() if rng.random() < 0.25}
    items = [
        dataclasses.replace(each, **{name: draw(each) for name, draw in used.items()})
        for each in town.streets
    ]
    items += [Stop(somewhere(), 3)] * rng.randint(0, 1)
    turn = next(
        Turn(a.tail, a.head, b.head, rng.choice([math.inf, 40]))
        for a in town.streets
        for b in town.streets
        if a.head == b.tail != town.depot
    )
    fleet = [
        Vehicle("usual", None),
        Vehicle(
            "small", 2, start=somewhere(), capacity=900, shift="20h", breaks=[], range=math.inf
        ),
    ]
    choices = {
        "vehicle_cost": "1km",
        "vehicles": 12,
        "max_route_cost": rng.choice([90_000, math.inf]),
        "dump_sites": rng.choice([{somewhere(): 30}, town.coordinates[somewhere()], [somewhere()]]),
        "dump_cost": 11,
        "dump_time": "5min",
        "last_dump": False,
        "end": rng.choice(["anywhere", somewhere(), town.coordinates[somewhere()]]),
        "u_turn_cost": rng.choice([50, math.inf]),
        "left_turn_cost": 12.5,
        "right_turn_cost": 3,
        "turns": [turn],
        "fleet": fleet,
        "other_capacity": 60,
        "serve_most": True,
        "shift": "22h",
        "start_time": rng.choice(["00:10", (0.0, 600.0)]),
        "breaks": rng.choice(["10min@00:20-01:00", [(300, 900, 4000)]]),
        "fewest_vehicles": True,
        "split_streets": True,
        "days": "Mon-Wed",
        "weeks": 2,
        "demand_builds_up": True,
        "capacity": 2500,
    }
    assert choices.keys() == set(RULE_NAMES)
    rules = {name: value for name, value in choices.items() if rng.random() < 0.3}
    rules |= {"capacity": 2500, "skip_unreachable": True, "days": "Mon-Wed" if has_days else None}
    if not has_days or "serve_most" in rules:
        rules |= {"weeks": None, "demand_builds_up": None}
    rules["depot"] = rng.choice(
        [town.depot, {somewhere(), somewhere()}, town.coordinates[town.depot]]
    )
    return items, dict(town.coordinates), rules


@pytest.fixture(scope="module")
def validator():
    jsonschema.Draft202012Validator.check_schema(schema := Job.model_json_schema())
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")
@pytest.mark.parametrize("seed", range(40))
def test_a_job_with_any_rules_gives_the_same_plan_through_json(seed, validator):
    items, coordinates, rules = drawn(seed)
    # The fingerprint covers all that a search is given, so only some of the jobs need to search.
    options = {"cycles": int(seed < 6), "threads": 1, "seed": seed}
    instance = Instance(items, coordinates=coordinates, **rules)
    expected = carprs.solve(instance, **options)
    streets = {"items": items, "coordinates": {str(v): xy for v, xy in coordinates.items()}}
    for job in (Job(streets=streets, **rules, **options), Job.of(instance, **options)):
        text = job.model_dump_json()
        solver = carprs.Solver(Job.model_validate_json(text))
        while not solver.done:
            solver.step()
        assert solver.plan.solutions == expected.solutions
        assert encoding_of(solver.instance).fingerprint == encoding_of(instance).fingerprint
        assert json.loads(Job.model_validate_json(text).model_dump_json()) == json.loads(text)
    validator.validate(json.loads(text))


def test_the_keys_are_the_keywords_and_the_schema_describes_each():
    schema = Job.model_json_schema()
    own = {"streets", "depot", "skip_unreachable", "start", "at", "without", "format", "version"}
    assert schema["properties"].keys() == {*own, *RULE_NAMES, *READING_NAMES, *Options.model_fields}
    assert (schema["required"], schema["additionalProperties"]) == (["streets"], False)
    for part in (schema, *(schema["$defs"][name] for name in ("Street", "Stop", "Turn", "File"))):
        assert all(each["description"] for each in part["properties"].values())


def test_every_fault_is_reported_at_its_own_field():
    wrong = {
        "capacity": -1,
        "shift": "8 parsecs",
        "breaks": "lunch",
        "days": "Mon-Fry",
        "serve_most": "yes",
        "left_hand_traffic": 3,
        "profile": "bike",
        "depot": {"x": 1},
        "time_limit": -1,
        "grouping": "near",
        "stop": "soon",
        "algorithm": "best",
        "demnad": 3,
        "self": 1,
    }
    assert faults_of(**wrong) == {(name,) for name in wrong}
    assert faults_of(districts=True, pareto=True) == {("districts",)}


def test_a_fault_in_a_table_is_reported_at_its_row_and_column():
    streets = [
        {"tail": 0, "head": 1, "cost": 1, "demnad": 4},
        {"tail": 0, "head": 1, "cost": -1, "window": [5, 2]},
        {"vertex": 1, "demand": "much"},
        [1, 2],
    ]
    fleet = [{"name": "van", "capacity": -5, "shift": "long"}, {"count": 2}]
    assert faults_of(streets=streets, fleet=fleet, turns=[[0, 1, 2, -4]]) == {
        ("streets", 0, "demnad"),
        ("streets", 1, "cost"),
        ("streets", 1, "window"),
        ("streets", 2, "demand"),
        ("streets", 3),
        ("fleet", 0, "capacity"),
        ("fleet", 0, "shift"),
        ("fleet", 1, "name"),
        ("turns", 0),
    }


@pytest.mark.parametrize("name", ["streets", "start", *side_files.NAMES])
def test_text_never_names_a_file(name, tmp_path):
    (file := tmp_path / "secret.dat").write_text(samples.CARPLIB)
    assert faults_of(**{name: str(file)}) == {(name,)}
    with pytest.raises(ValidationError, match="names no file"):
        Job(**{"streets": TRIANGLE, name: str(file)})


def test_a_coordinate_system_names_no_file(street_files):
    streets = json.loads(street_files["town.geojson"].read_text())
    for fields in (
        {"streets": streets, "crs": "+proj=longlat +nadgrids=/etc/grid.gsb"},
        {"streets": streets | {"crs": {"properties": {"name": "+init=../list:1"}}}},
    ):
        with pytest.raises(InputError, match="names a file"):
            Job.model_validate_json(json.dumps(fields)).instance()


def test_a_fault_that_needs_the_streets_names_its_field():
    solver = Solver(Job(streets=TRIANGLE, depot=7))
    with pytest.raises(InputError) as caught:
        solver.step()
    assert (caught.value.code, caught.value.field) == ("bad_setting", "depot")


@pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")
def test_the_json_of_a_job_holds_its_files(street_files):
    for path in street_files.values():
        if path.suffix not in (".geojson", ".shp", ".gpkg", ".pbf"):
            continue
        job = Job(streets=path, skip_unreachable=True)
        text = job.model_dump_json()
        assert str(path.parent) not in text
        assert Job.model_validate_json(text).instance().streets == job.instance().streets


def test_keywords_overrule_a_job_and_a_start_is_inline():
    job = Job(streets=TRIANGLE, depot=0, capacity=1, cycles=1, threads=1)
    earlier = carprs.solve(job)
    assert (len(earlier.best.routes), len(carprs.solve(job, capacity=3).best.routes)) == (3, 1)
    again = Job.load(
        job.replace(start=earlier, few_changes=True, capacity=3).model_dump_json().encode()
    )
    assert carprs.solve(again).best.routes == earlier.best.routes


def test_the_command_line_runs_a_job_as_it_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("job.json").write_bytes(STORED.read_bytes())
    for command, words in (
        ("solve job.json --out plan.json", "3 tasks in 2 routes"),
        ("check job.json plan.json", "Sound: total cost 35"),
        ("info job.json", "van (2)"),
        ("solve job.json --vehicles 1", "The total demand is 3"),
    ):
        assert words in CliRunner().invoke(main, command.split()).output
    Path("job.json").write_text('{"streets": [{"tail": 1, "head": 2, "cots": 3}], "depot": 1}')
    assert (
        'job.json: "streets.0.cost" is missing'
        in CliRunner().invoke(main, ["solve", "job.json"]).output
    )


def test_a_stored_job_still_opens_whole():
    assert json.loads(Job.load(STORED).model_dump_json()) == json.loads(STORED.read_text())


def test_a_file_must_be_sound_base64():
    assert faults_of(streets={"base64": "%%"}) == {("streets",)}
    coded = base64.b64encode(samples.CARPLIB.encode()).decode()
    assert Job(streets={"base64": coded}).instance().tasks


def test_the_records_are_pydantic_types_on_their_own():
    adapter, ban = TypeAdapter(Turn), Turn("a", "b", "c")
    assert adapter.validate_json(adapter.dump_json(ban)) == ban
    with pytest.raises(ValidationError, match="demnad"):
        TypeAdapter(Street).validate_json('{"tail": 1, "head": 2, "cost": 1, "demnad": 4}')
    fleet = TypeAdapter(list[Vehicle]).validate_json('[{"name": "van", "start": [0.5, 2]}]')
    assert fleet == [Vehicle("van", start=(0.5, 2))]
    assert "fleet" in TypeAdapter(carprs.Rules).json_schema()["properties"]
    with pytest.raises(ValidationError) as caught:
        Options.model_validate_json('{"time_limit": -1, "seed": -2, "self": 1}')
    assert {each["loc"] for each in caught.value.errors()} == {
        ("time_limit",),
        ("seed",),
        ("self",),
    }
