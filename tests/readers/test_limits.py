import gzip
import math
import zipfile

import numpy as np
import pytest

import carprs
import mutations
import samples
from carprs import InputError, Instance
from carprs._util import limits
from carprs.readers.sources import spreadsheets


@pytest.mark.parametrize("target", mutations.TARGETS)
def test_a_damaged_file_opens_soundly_or_is_refused(target, tmp_path):
    outcomes = [outcome for _, outcome in mutations.trials(target, tmp_path, range(12))]
    assert {"refused"} <= set(outcomes) <= {"refused", "opened"}


def test_a_header_that_claims_a_billion_vertices(write):
    with pytest.raises(
        InputError, match="line 3: 1,000,000,000 vertices are more than the 2,000,000"
    ):
        carprs.read(write(samples.CARPLIB.replace("VERTICES : 4", "VERTICES : 1000000000")))


@pytest.mark.parametrize("row", ["1,2,3,\n", '1,2,3,"two\nlines"\r\n,,,\r\n'])
def test_a_table_is_refused_one_row_past_the_limit(write, monkeypatch, row):
    for module in (limits, spreadsheets):
        monkeypatch.setattr(module, "MOST_STREETS", 50)
    assert len(carprs.read(write("u,v,length,name\n" + row * 50)).streets) == 50
    with pytest.raises(InputError, match="51 or more rows are more than the 50"):
        carprs.read(write("u,v,length,name\n" + row * 51))


def test_archives_that_expand_too_far(write, tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("streets.shp", bytes(2**25))
    for path in (tmp_path / "bomb.zip", write(gzip.compress(bytes(2**20)) * 4096, "bomb.osm.gz")):
        with pytest.raises(InputError, match="unpacks to more than"):
            carprs.read(path)


def test_a_file_that_is_too_large(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**31)
    with pytest.raises(InputError, match="is larger than"):
        carprs.read(tmp_path / "huge.csv")


def test_the_largest_vertex_ids_stay_exact(write, tmp_path):
    big = 2**63 - 1
    instance = carprs.read(write(f"u,v,length\n{big},{big - 1},3\n"), depot=str(big))
    carprs.solve(instance, cycles=0).save(tmp_path / "plan.json")
    (service,) = carprs.Plan.load(tmp_path / "plan.json").best.routes[0].services
    assert {service.start, service.end} == {big, big - 1}
    with pytest.raises(InputError, match="too large to be exact"):
        Instance(np.array([[big, big - 1, 1.5, 1]]), depot=big)


@pytest.mark.parametrize("value", [math.nan, math.inf, 1e13])
@pytest.mark.parametrize("rule", ["vehicle_cost", "dump_cost", "left_turn_cost"])
def test_amounts_that_are_no_use(rule, value):
    with pytest.raises(InputError, match=r"NaN|above 1,000,000,000,000"):
        Instance([(1, 2, 3, 4)], depot=1, **{rule: value})
