"""Writing a study's tables and plots."""

import csv
from collections.abc import Callable, Sequence
from pathlib import Path

from carprs._util import files
from carprs._util.extras import require
from carprs.studies import plots
from carprs.studies.records import Study, file_stem
from carprs.studies.tables import Row, run_rows, summary_rows

_TABLES = (("costs", "One objective", False), ("fronts", "Two objectives", True))


def write(study: Study, folder: Path) -> None:
    _write_csv(list(run_rows(study)), folder / "runs.csv")
    sections = []
    for stem, title, pareto in _TABLES:
        if rows := list(summary_rows(study, pareto=pareto)):
            _write_csv(rows, folder / f"{stem}.csv")
            sections.append(f"## {title}\n\n{_markdown(rows)}")
    with files.replacing(folder / "tables.md") as scratch:
        scratch.write_text("\n".join(sections), encoding="utf-8")

    files.make_folder(folder / "plots")
    for instance in study.instances:
        start = folder / "plots" / file_stem(instance)
        _write_plot(plots.convergence, study, instance, Path(f"{start}-convergence.png"))
        if any(run.pareto for run in study.runs):
            _write_plot(plots.fronts, study, instance, Path(f"{start}-fronts.png"))


def _write_csv(rows: Sequence[Row], path: Path) -> None:
    # The byte-order mark makes spreadsheets read τ and other names as UTF-8.
    encoding = "utf-8" if str(rows).isascii() else "utf-8-sig"
    with files.replacing(path) as scratch, scratch.open("w", newline="", encoding=encoding) as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def _markdown(rows: Sequence[Row]) -> str:
    table = [list(rows[0]), *(row.values() for row in rows)]
    cells = [
        ["" if cell is None else str(cell).replace("|", r"\|") for cell in row] for row in table
    ]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "".join(f"| {' | '.join(map(str.ljust, row, widths))} |\n" for row in cells)


def _write_plot(draw: Callable[..., object], study: Study, instance: str, path: Path) -> None:
    # A bare figure needs no display, and leaves pyplot's state alone.
    figure = require("matplotlib.figure").Figure(figsize=(6.4, 4.2), layout="constrained")
    draw(study, instance, figure.subplots())
    with files.replacing(path) as scratch:
        figure.savefig(scratch, dpi=120)
