"""One search from the command line, from its first check to its last file."""

import dataclasses
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import click

from carprs._util import files
from carprs._util.errors import InfeasibleError, InputError
from carprs.cli import display
from carprs.cli.flags import PATH, number, take_options
from carprs.cli.sections import flag, together
from carprs.cli.status import Status
from carprs.model.instance import Instance
from carprs.model.options import SEARCH, Options
from carprs.model.plan import PICKS, Plan
from carprs.output import formats
from carprs.solving.algorithms import with_budget
from carprs.solving.events import Event
from carprs.solving.solver import Solver

Pick = str | float | None
_RESULTS = "Results"
_CHECKPOINT_EVERY = 10


def _pick(text: str) -> Pick:
    try:
        return text if text in PICKS else number(text)
    except ValueError:
        raise ValueError(f'"{text}" is not cheapest, knee, shortest or a makespan.') from None


job_flags = together(
    flag(
        "--out",
        "FILE",
        f"Write {', '.join(formats.EXTENSIONS)}.",
        _RESULTS,
        type=PATH,
        multiple=True,
    ),
    flag("--legs", None, "Cut GPX tracks into legs that do not meet themselves.", _RESULTS),
    flag(
        "--pick",
        "WHICH",
        "Keep one plan of a front: cheapest, knee, shortest, or the best within a makespan.",
        _RESULTS,
        type=_pick,
    ),
    flag("--quiet", None, "Show no progress and no notes.", _RESULTS),
    flag("--start", "PLAN", "Improve on an earlier plan.", SEARCH, type=PATH),
    flag("--checkpoint", "FILE", "Save the search here as it goes.", SEARCH, type=PATH),
    flag(
        "--checkpoint-every",
        "SECONDS",
        f"How often. Default: {_CHECKPOINT_EVERY}.",
        SEARCH,
        type=float,
    ),
    flag("--resume", "FILE", "Go on from a checkpoint, and keep it up to date.", SEARCH, type=PATH),
)


@dataclasses.dataclass(frozen=True)
class Job:
    options: Options
    out: Sequence[Path]
    legs: bool | None
    pick: Pick
    quiet: bool | None
    start: Path | None
    checkpoint: Path | None
    checkpoint_every: float | None
    resume: Path | None

    @classmethod
    def from_flags(cls, flags: dict[str, Any]) -> Self:
        """Removes its own from `flags`, which leaves those for the instance."""
        own = {field.name: flags.pop(field.name) for field in dataclasses.fields(cls)[1:]}
        return cls(take_options(flags), **own | {"checkpoint": own["checkpoint"] or own["resume"]})

    def ensure_writable(self, inputs: Sequence[Path]) -> None:
        for path in filter(None, (self.checkpoint, *self.out)):
            if any(_is_same_file(path, each) for each in inputs):
                raise InputError(f"{path} is an input file. Write to another name.")
        if self.checkpoint:
            files.ensure_writable(self.checkpoint)
            for path in self.out:
                if _is_same_file(path, self.checkpoint):
                    raise InputError(f"{path} is the checkpoint. Write to another name.")
        for path in self.out:
            formats.ensure_writable(path)

    def run(self, instance: Instance) -> None:
        for path in self.out:
            formats.ensure_writable(path, instance)
        for note in instance.notes:
            self._tell(note)
        solver = self._resumed(instance, self.resume) if self.resume else self._new(instance)
        event, was_interrupted = self._search(solver)
        try:
            self._deliver(solver, event)
        except InfeasibleError as error:
            if not was_interrupted:
                raise
            click.echo(f"Interrupted.\nError: {error}", err=True)
            sys.exit(Status.INTERRUPTED)
        if was_interrupted:
            click.echo("Interrupted. This is the best plan so far.", err=True)
            sys.exit(Status.INTERRUPTED)

    def _new(self, instance: Instance) -> Solver:
        options, chosen = with_budget(self.options, instance)
        solver = Solver(instance, options, start=self.start)
        if chosen:
            self._tell(f"Searching for {chosen}. Set another budget with --time-limit.")
        return solver

    def _resumed(self, instance: Instance, path: Path) -> Solver:
        """A budget on the command line is that of the whole search, so the same command goes on."""
        asked = self.options
        solver = Solver.resume(path, instance, time_limit=asked.time_limit, cycles=asked.cycles)
        others = asked.model_dump(exclude_unset=True, exclude={"time_limit", "cycles"})
        for name, value in others.items():
            if value != (saved := getattr(solver.options, name)):
                raise InputError(
                    f"{path} was searched with {name}={saved}, not {value}. Leave that flag out."
                )
        if solver.options.time_limit is None and solver.options.cycles is None:
            raise InputError(f"{path} is a search without a budget. Give --time-limit or --cycles.")
        return solver

    def _search(self, solver: Solver) -> tuple[Event | None, bool]:
        """The last event, and whether the search was interrupted."""
        event, saved_at = None, -_CHECKPOINT_EVERY
        try:
            with display.progress_bar(solver.options, hidden=bool(self.quiet)) as show:
                while not solver.done:
                    show(event := solver.step())
                    if self.checkpoint and time.monotonic() - saved_at >= (
                        _CHECKPOINT_EVERY
                        if self.checkpoint_every is None
                        else self.checkpoint_every
                    ):
                        solver.checkpoint(self.checkpoint)
                        saved_at = time.monotonic()
        except KeyboardInterrupt:
            if not solver.started:
                raise
        if self.checkpoint:
            solver.checkpoint(self.checkpoint)
        return event, not solver.done

    def _deliver(self, solver: Solver, event: Event | None) -> None:
        plan = solver.plan
        if len(plan.solutions) > 1:
            display.front(plan)
        try:
            picked = plan if self.pick is None else plan.pick(self.pick)
        except InputError as error:
            # The search is not thrown away for want of a short enough plan.
            self._write(solver.instance, plan, event)
            raise InfeasibleError(str(error)) from None
        self._write(solver.instance, picked, event)

    def _write(self, instance: Instance, plan: Plan, event: Event | None) -> None:
        for path in self.out:
            plan.save(path, legs=bool(self.legs))
        display.summary(instance, plan, event, self.out)

    def _tell(self, note: str) -> None:
        if not self.quiet:
            click.echo(note, err=True)


def _is_same_file(first: Path, second: Path) -> bool:
    """Names alone miss a hard link, or another letter case where the disk ignores that."""
    both_exist = first.exists() and second.exists()
    return first.samefile(second) if both_exist else first.resolve() == second.resolve()
