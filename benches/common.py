"""What the benchmarks share: finding instances, best known costs, and checking plans."""

import csv
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import carprs

PANEL = (
    *("egl-s4-C", "egl-g1-A", "egl-g1-E", "egl-g2-C"),
    *("Hefei-4", "Hefei-10", "F1_g-4", "Beijing-4", "Beijing-10"),
)

with Path(__file__).with_name("best_known.csv").open(encoding="utf-8") as _file:
    BEST_KNOWN = {row["instance"]: int(row["cost"]) for row in csv.DictReader(_file)}


class Meter:
    """Stands in for a solver's core, and adds up the time spent in it and the iterations done."""

    def __init__(self, solver: carprs.Solver) -> None:
        context = solver._under_way().context
        self.core, self.seconds, self.iterations = context.core, 0.0, 0
        context.core = self

    def __getattr__(self, name: str) -> object:
        def timed(*arguments: object, **keywords: object) -> object:
            start = time.perf_counter()
            result = getattr(self.core, name)(*arguments, **keywords)
            self.seconds += time.perf_counter() - start
            if name == "anneal":
                self.iterations += sum(outcome.iterations for outcome in result)
            return result

        return timed


def find_files(paths: Iterable[Path], only: Iterable[str] = ()) -> list[Path]:
    """The instance files at or below `paths`; just those named in `only`, if any are."""
    files = sorted(
        file
        for path in paths
        for file in (path.rglob("*") if path.is_dir() else [path])
        if file.suffix in (".dat", ".txt") or file == path
    )
    names = [each for name in only for each in (PANEL if name == "panel" else [name])]
    by_name = {file.stem: file for file in files}
    if missing := [name for name in names if name not in by_name]:
        sys.exit(f"No file found for {', '.join(missing)}.")
    return [by_name[name] for name in names] or files or sys.exit("No instance files found.")


def load(source: str) -> carprs.Instance:
    """From a file, or from the size of a generated town."""
    return carprs.generate_town(int(source)) if source.isdigit() else carprs.read(source)


def gap(name: str, cost: float) -> float | None:
    """Percent above the best known cost, if there is one."""
    return 100 * (cost / BEST_KNOWN[name] - 1) if name in BEST_KNOWN else None


def confirm(file: Path, instance: carprs.Instance, plan: carprs.Plan, referee: Path | None) -> None:
    """Stop the benchmark unless the plan is sound, for the referee's script too if there is one."""
    if faults := carprs.check(instance, plan):
        sys.exit(f"{file}: {faults[0]}")
    if referee:
        with tempfile.TemporaryDirectory() as folder:
            plan.save(saved := Path(folder, "plan.json"))
            command = [sys.executable, referee, file, saved]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def setting(text: str) -> tuple[str, object]:
    name, _, value = text.partition("=")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value
