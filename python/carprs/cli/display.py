"""What a search looks like in a terminal."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import click
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from carprs._util.wording import amount, counted, figure
from carprs.model.instance import Instance, origin_of
from carprs.model.options import Options
from carprs.model.plan import Plan, Route
from carprs.solving.events import Event

_MOST_ROWS = 20
_MOST_SKIPPED = 5


@contextmanager
def progress_bar(options: Options, *, hidden: bool) -> Iterator[Callable[[Event], None]]:
    """A function that shows an event on standard error, if that is a terminal."""
    console = Console(stderr=True)
    with Progress(
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}"),
        console=console,
        transient=True,
        refresh_per_second=4,
        disable=hidden or not console.is_terminal,
    ) as progress:
        bar = progress.add_task("building the first plan", total=1)

        def show(event: Event) -> None:
            by_time = event.elapsed / options.time_limit if options.time_limit else 0
            by_cycles = event.cycle / options.cycles if options.cycles else 0
            cost = event.best_cost
            found = (
                "no plan keeps to the rules yet" if cost is None else f"best cost {figure(cost)}"
            )
            description = f"cycle {event.cycle:,}, {found}"
            progress.update(bar, completed=max(by_time, by_cycles), description=description)

        yield show


def front(plan: Plan) -> None:
    """What each shorter longest route costs. A long front is thinned out evenly."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("Longest route", "Total cost", "Extra", "Routes", ""):
        table.add_column(heading, justify="right" if heading else "left")
    names = {id(plan.solutions[-1]): "shortest", id(plan.knee): "knee", id(plan.best): "cheapest"}
    stride = math.ceil(len(plan.solutions) / _MOST_ROWS)
    for number, each in enumerate(plan.solutions):
        if number % stride == 0 or id(each) in names:
            extra = each.total_cost / (plan.best.total_cost or 1) - 1
            cells = figure(each.makespan), figure(each.total_cost), f"{extra:.1%}"
            table.add_row(*cells, figure(len(each.routes)), names.get(id(each), ""))
    Console(highlight=False).print(table)
    click.echo(f"The front has {len(plan.solutions)} plans. Keep just one with --pick.")


def summary(instance: Instance, plan: Plan, event: Event | None, written: Sequence[Path]) -> None:
    best = plan.best
    if best.routes and len(plan.solutions) == 1:
        Console(highlight=False).print(_route_table(instance, best.routes))
    served = sum(len(route.services) for route in best.routes)
    click.echo(
        f"{instance.name}: {counted(served, 'task')} in {counted(len(best.routes), 'route')}"
    )
    unit = origin_of(instance).unit
    for name, cost in (("Total cost", best.total_cost), ("Longest route", best.makespan)):
        click.echo(
            f"{name:<15}{figure(cost)}" + (f" {unit} ({amount(cost, unit)})" if unit else "")
        )
    if instance.rules.serve_most:
        click.echo(f"Unserved       {_unserved(instance, best.unserved)}")
    if event:
        click.echo(f"Searched       {event.elapsed:.1f} s, {counted(event.cycle, 'cycle')}")
    for skipped in plan.skipped[:_MOST_SKIPPED]:
        click.echo(f"Skipped        the {skipped.description}, which {skipped.reason}")
    if (more := len(plan.skipped) - _MOST_SKIPPED) > 0:
        click.echo(
            f"Skipped        {more:,} more; the plan, the report and `carprs info` list them"
        )
    if plan.skipped and (account := origin_of(instance).account):
        click.echo(f"Left out       {account.share_of([each.task for each in plan.skipped])}")
    for path in written:
        click.echo(f"Wrote          {path}")


def _unserved(instance: Instance, tasks: Sequence[int]) -> str:
    if not tasks:
        return "nothing"
    if account := origin_of(instance).account:
        return account.share_of(tasks)
    return counted(len(tasks), "task")


def _route_table(instance: Instance, routes: Sequence[Route]) -> Table:
    table, is_timed = Table(box=box.SIMPLE_HEAD, pad_edge=False), routes[0].duration is not None
    headings = ["Route", "Tasks", "Load", "Cost", *["Time"] * is_timed]
    for heading in headings:
        table.add_column(heading, justify="right", no_wrap=True)
    rules, time_unit = instance.rules, origin_of(instance).units.time
    table.add_column("Vehicle" if rules.fleet else "Starts at" if rules.depots else "Starts with")
    for number, route in enumerate(routes[:_MOST_ROWS], start=1):
        figures = [*map(figure, (number, len(route.services), route.load, route.cost))]
        figures += [amount(route.duration or 0, time_unit)] * is_timed
        which = route.vehicle or (route.start if rules.depots else _opening(instance, route))
        table.add_row(*figures, Text(str(which)))
    if (more := len(routes) - _MOST_ROWS) > 0:
        table.add_row("...", *[""] * (len(headings) - 1), f"and {more:,} more routes")
    return table


def _opening(instance: Instance, route: Route, width: int = 36) -> str:
    """As many of the route's first streets as fit."""
    names = (
        instance.tasks[s.task].name
        or ("(unnamed)" if instance.geographic else f"{s.start}-{s.end}")
        for s in route.services
    )
    shown: list[str] = []
    for name, _ in groupby(names):
        if shown and len(", ".join([*shown, name, "..."])) > width:
            return ", ".join([*shown, "..."])
        shown.append(name)
    return ", ".join(shown)
