from pathlib import Path

import pytest
from click.testing import CliRunner

from carprs.cli import main
from samples import CARPLIB

TRIANGLE = "from,to,cost,demand\nyard,a,10,1\na,b,10,1\nb,yard,10,1\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("square.dat").write_text(CARPLIB)
    Path("streets.csv").write_text(TRIANGLE)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)
