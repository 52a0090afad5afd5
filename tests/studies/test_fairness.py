import json

import pytest

import carprs
from carprs import CarprsWarning, Options
from carprs.studies.fairness import differences, levelled

RIVALS = {name: Options(algorithm=name) for name in ("idmaens", "irdg-idmaens")}
ROAD = carprs.Instance([(0, 1, 1, 1), (1, 2, 1, 1)], depot=0, capacity=1, name="road")


def test_idmaens_gets_the_papers_parameters_beside_its_rival_unless_it_has_its_own():
    level = levelled(RIVALS)["idmaens"]
    assert (level.population, level.local_search_rate, level.cycles) == (30, 0.2, 50)
    own = levelled(RIVALS | {"idmaens": Options(algorithm="idmaens", population=8, time_limit=1)})
    assert (own["idmaens"].population, own["idmaens"].cycles) == (8, None)
    assert levelled({"idmaens": RIVALS["idmaens"]})["idmaens"].population is None


def test_only_differences_that_no_name_implies_are_told():
    (told,) = differences(RIVALS)
    assert "population 30 against 60, local_search_rate 0.2 against 0.1" in told
    named = {
        "maens": Options(algorithm="maens"),
        "maens:population=9": Options(algorithm="maens", population=9),
    }
    assert list(differences(named | {"idmaens": RIVALS["idmaens"]})) == []


def test_a_study_of_unequal_runs_or_of_an_earlier_reading_says_so_and_still_resumes(tmp_path):
    design = {"out": tmp_path, "seeds": 1, "cycles": 1, "generations": 1, "workers": 1}
    for name in RIVALS:
        carprs.study(ROAD, name, **design)
    (path,) = tmp_path.glob("runs/*irdg*")
    path.write_text(
        json.dumps({k: v for k, v in json.loads(path.read_text()).items() if k != "revision"})
    )
    with pytest.warns(CarprsWarning, match="differ in more than|another version's reading") as told:
        assert len(carprs.study(ROAD, list(RIVALS), **design).runs) == len(told) == 2
    assert "population 30 against 60" in (tmp_path / "tables.md").read_text("utf-8")
