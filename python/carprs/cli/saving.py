"""Writing checkpoints and results so that one file that fails costs nothing else."""

import secrets
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from carprs._util.errors import CarprsError, warn
from carprs.model.plan import Plan
from carprs.solving.solver import Solver


class Checkpoints:
    """Saves a search now and then. After a failure the search goes on, and it tries again."""

    def __init__(self, path: Path | None, every: float) -> None:
        self._path, self._every = path, every
        self._tried_at: float | None = None
        self._is_failing = False

    def save_if_due(self, solver: Solver) -> None:
        if self._tried_at is None or time.monotonic() - self._tried_at >= self._every:
            self.save(solver)

    def save(self, solver: Solver) -> None:
        if self._path is None:
            return
        try:
            solver.checkpoint(self._path)
            self._is_failing = False
        except CarprsError as error:
            if not self._is_failing:
                warn(f"{error} The search goes on, but its checkpoint is not up to date.")
            self._is_failing = True
        self._tried_at = time.monotonic()


def write_all(
    plan: Plan, paths: Sequence[Path], streets: Path | None, *, legs: bool, compare: Plan | None
) -> tuple[list[Path], list[str]]:
    """The files that were written, and what went wrong with the others."""
    written, errors = [], []
    for path in filter(None, (*paths, streets)):
        suffix = path.suffix.lower()
        try:
            if path is streets:
                plan.save_streets(path)
            else:
                plan.save(
                    path,
                    legs=legs and suffix == ".gpx",
                    compare=compare if suffix == ".html" else None,
                )
            written.append(path)
        except CarprsError as error:
            errors.append(str(error))
    if (
        errors
        and not any(path.suffix.lower() == ".json" for path in written)
        and (kept := _rescued(plan))
    ):
        written.append(kept)
        errors[-1] += f" The plan is kept in {kept}; give that to --start."
    return written, errors


def _rescued(plan: Plan) -> Path | None:
    name = f"carprs-plan-{secrets.token_hex(3)}.json"
    with suppress(CarprsError):
        plan.save(name)
        return Path(name)
    with suppress(CarprsError, OSError):
        plan.save(path := Path(tempfile.gettempdir(), name))
        return path
    return None
