"""`carprs check` and `carprs info`."""

import math
import sys
from pathlib import Path
from typing import Any

import click

from carprs import checker
from carprs.cli.display import counted, figure
from carprs.cli.flags import PATH, instance_flags
from carprs.cli.status import Status
from carprs.instance import Instance
from carprs.items import Street, located
from carprs.plan import Plan
from carprs.readers import read, read_draft


@click.command()
@click.argument("file", type=PATH)
@click.argument("plan_file", metavar="PLAN", type=PATH)
@instance_flags
def check(file: Path, plan_file: Path, **flags: Any) -> None:
    """Recompute PLAN from FILE, and say what is wrong with it."""
    plan = Plan.load(plan_file)
    flags["skip_unreachable"] |= bool(plan.skipped)
    instance = read(file, **flags)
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


@click.command()
@click.argument("file", type=PATH)
@instance_flags
def info(file: Path, **flags: Any) -> None:
    """Say how FILE is understood."""
    draft = read_draft(file)
    instance = draft.build(**flags | {"skip_unreachable": True})
    for name, value in {"Name": instance.name, "Format": draft.format, **_facts(instance)}.items():
        click.echo(f"{name:<14}{value}")
    for number, reason in instance.unreachable.items():
        task = instance.tasks[number]
        click.echo("  " + located(task, f"the {task} {reason}."))


def _facts(instance: Instance) -> dict[str, object]:
    one_way = sum(street.one_way for street in instance.streets)
    required = [task.one_way for task in instance.tasks if isinstance(task, Street)]
    stops = len(instance.tasks) - len(required)
    demand = sum(task.demand for task in instance.tasks)
    capacity = "no limit" if instance.capacity is None else figure(instance.capacity)
    if instance.capacity:
        capacity += f" (at least {counted(math.ceil(demand / instance.capacity), 'route')})"
    return {
        "Vertices": f"{len(instance.vertices):,}",
        "Streets": f"{len(instance.streets):,} ({one_way:,} one-way)",
        "Tasks": f"{len(instance.tasks):,} ({required.count(False):,} two-way, "
        f"{required.count(True):,} one-way, {stops:,} at a vertex)",
        "Depot": instance.depot,
        "Total demand": figure(demand),
        "Capacity": capacity,
        "Vehicle cost": figure(instance.vehicle_cost),
        "Units": "the file's own",
        "Unreachable": len(instance.unreachable) or "none",
    }
