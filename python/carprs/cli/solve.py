"""`carprs solve` and `carprs demo`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from carprs import files, writers
from carprs.budget import with_budget
from carprs.cli import display
from carprs.cli.flags import PATH, Pick, instance_flags, search_flags, take_options
from carprs.cli.status import Status
from carprs.errors import InputError
from carprs.events import Event
from carprs.instance import Instance
from carprs.options import Options
from carprs.plan import Plan
from carprs.readers import read
from carprs.solver import Solver
from carprs.town import generate_town


@click.command()
@click.argument("file", type=PATH)
@search_flags
@instance_flags
def solve(file: Path, out: Sequence[Path], pick: Pick, quiet: bool, **flags: Any) -> None:
    """Plan routes for the streets in FILE."""
    options = take_options(flags)
    for path in out:
        if path.exists() and file.exists() and path.samefile(file):
            raise InputError(f"{path} is the input file. Give --out another name.")
    _search(read(file, **flags), options, out, pick, quiet=quiet)


@click.command()
@click.option("--size", default=600, show_default=True, metavar="N", help="Streets in the town.")
@search_flags
def demo(size: int, out: Sequence[Path], pick: Pick, quiet: bool, **flags: Any) -> None:
    """Plan gritting routes for a made-up town.

    The results are written to the folder carprs-demo, unless --out says otherwise.
    """
    options = take_options(flags)
    town = generate_town(size, seed=options.seed)
    if not out:
        folder = Path("carprs-demo")
        files.make_folder(folder)
        out = [folder / "plan.json"]
    _search(town, options, out, pick, quiet=quiet)


def _search(
    instance: Instance, options: Options, out: Sequence[Path], pick: Pick, *, quiet: bool
) -> None:
    for path in out:
        writers.ensure_writable(path)
    options, chosen = with_budget(options, instance)
    if chosen and not quiet:
        click.echo(f"Searching for {chosen}. Set another budget with --time-limit.", err=True)

    solver = Solver(instance, options)
    event = None
    try:
        with display.progress_bar(options, hidden=quiet) as show:
            while not solver.done:
                event = solver.step()
                show(event)
    except KeyboardInterrupt:
        if solver._search is None:
            raise

    plan = solver.plan
    if len(plan.solutions) > 1:
        display.front(plan)
    if pick is not None:
        try:
            plan = plan.pick(pick)
        except InputError as error:
            # The search is not thrown away for want of a short enough plan.
            _deliver(instance, plan, event, out)
            click.echo(f"Error: {error}", err=True)
            sys.exit(Status.INFEASIBLE)
    _deliver(instance, plan, event, out)
    if not solver.done:
        click.echo("Interrupted. This is the best plan so far.", err=True)
        sys.exit(Status.INTERRUPTED)


def _deliver(instance: Instance, plan: Plan, event: Event | None, out: Sequence[Path]) -> None:
    for path in out:
        plan.save(path)
    display.summary(instance, plan, event, out)
