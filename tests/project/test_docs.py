import re
import shlex
import shutil

import matplotlib.pyplot as plt
import pytest
from click.testing import CliRunner

import carprs
import samples
from carprs.cli import main
from folders import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def folder(street_files, tmp_path, monkeypatch):
    """The files that the examples name."""
    for name in ("town.geojson", "town.osm.pbf"):
        shutil.copy(street_files[name], tmp_path)
    (tmp_path / "egl-g1-A.dat").write_text(samples.CARPLIB)
    monkeypatch.chdir(tmp_path)


def examples(name, language):
    return "\n".join(
        re.findall(rf"```{language}\n(.*?)```", (ROOT / name).read_text("utf-8"), re.S)
    )


@pytest.mark.parametrize(
    "name", ["README.md", *(f"docs/{n}.md" for n in ("guide", "streets", "rules", "api"))]
)
def test_the_examples_run(name, folder):
    plt.switch_backend("agg")
    names = {}
    exec(examples(name, "python"), names)
    plt.close("all")
    assert names["plan"].best.routes

    for line in examples(name, "sh").replace("\\\n", "").splitlines():
        words = shlex.split(line, comments=True)
        if words[:1] == ["carprs"] and words[1] != "study":
            shortened = ["--cycles", "1"] if words[1] == "solve" else []
            result = CliRunner().invoke(main, words[1:] + shortened)
            assert result.exit_code == 0, result.output


def test_the_api_page_names_everything_public():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    members = [name for kind in (carprs.Solver, carprs.Plan) for name in vars(kind)]
    public = [name for name in carprs.__all__ + members if not name.startswith(("_", "model_"))]
    assert [name for name in public if not re.search(rf"[`.]{name}[`(]", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
