"""`carprs check` and `carprs info`."""

import sys
from pathlib import Path
from typing import Any

import click

from carprs._util.wording import counted, figure
from carprs.cli.flags import PATH, flags_of, settings_of
from carprs.cli.sections import Sectioned
from carprs.cli.status import Status
from carprs.evaluate import checker, workload
from carprs.model.instance import Instance, origin_of
from carprs.model.items import Street, located
from carprs.model.plan import Plan
from carprs.model.rules import Rules, Scope
from carprs.readers import read, read_again
from carprs.readers.reading import Reading


@click.command(cls=Sectioned)
@click.argument("file", type=PATH)
@click.argument("plan_file", metavar="PLAN", type=PATH)
@flags_of(Scope, Rules, Reading)
def check(file: Path, plan_file: Path, **flags: Any) -> None:
    """Recompute PLAN from FILE, and say what is wrong with it.

    Where neither a flag nor FILE says otherwise, the settings that PLAN was made with apply.
    """
    plan = Plan.load(plan_file)
    skips = bool(flags.pop("skip_unreachable") or plan.skipped)
    instance = read_again(file, settings_of(flags), plan.settings, skips)
    if adopted := {
        n: v for n, v in origin_of(instance).settings.items() if n not in settings_of(flags)
    }:
        click.echo(f"From the plan: {', '.join(f'{n}={v}' for n, v in adopted.items())}.", err=True)
    if faults := checker.check(instance, plan):
        click.echo("\n".join(faults))
        sys.exit(Status.FAULTY_PLAN)
    for solution in plan.solutions:
        click.echo(
            f"Sound: total cost {figure(solution.total_cost)}, longest route "
            f"{figure(solution.makespan)}, {counted(len(solution.routes), 'route')}."
        )
    if instance.unreachable:
        click.echo(f"Left out: {counted(len(instance.unreachable), 'unreachable task')}.")


@click.command(cls=Sectioned)
@click.argument("file", type=PATH)
@flags_of(Scope, Rules, Reading)
def info(file: Path, **flags: Any) -> None:
    """Say how FILE is understood."""
    instance = read(file, **settings_of(flags | {"skip_unreachable": True}))
    for name, value in _facts(instance).items():
        click.echo(f"{name:<14}{value}")
    for number, reason in instance.unreachable.items():
        task = instance.tasks[number]
        click.echo("  " + located(task, f"the {task} {reason}."))
    if instance.notes:
        click.echo("\n" + "\n".join(instance.notes))


def _facts(instance: Instance) -> dict[str, object]:
    one_way = sum(street.one_way for street in instance.streets)
    required = [task.one_way for task in instance.tasks if isinstance(task, Street)]
    stops = len(instance.tasks) - len(required)
    demand = sum(task.demand for task in instance.tasks)
    capacity = "no limit" if instance.capacity is None else figure(instance.capacity)
    if instance.capacity:
        noun = "load" if instance.rules.dump_sites else "route"
        capacity += f" (at least {counted(workload.fewest_loads(instance), noun)})"
    return {
        "Name": instance.name,
        "Format": origin_of(instance).format,
        "Vertices": f"{len(instance.vertices):,}",
        "Streets": f"{len(instance.streets):,} ({one_way:,} one-way)",
        "Tasks": f"{len(instance.tasks):,} ({required.count(False):,} two-way, "
        f"{required.count(True):,} one-way, {stops:,} at a vertex)",
        "Depot": instance.depot,
        "Total demand": figure(demand),
        "Capacity": capacity,
        "Vehicle cost": figure(instance.vehicle_cost),
        "Rules": "; ".join(instance.rules.in_words(origin_of(instance).unit)) or "none",
        "Units": {"m": "metres", "s": "seconds"}.get(origin_of(instance).unit, "the file's own"),
        "Unreachable": len(instance.unreachable) or "none",
    }
