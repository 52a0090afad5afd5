"""The flags that several commands share. Each is named after its Python twin."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click

from carprs.algorithms import ALGORITHMS, Grouping
from carprs.options import Options

Command = Callable[..., Any]
Pick = str | float | None
PATH = click.Path(path_type=Path, readable=False)


def _together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _number(text: str) -> float:
    return int(text) if text.isdigit() else float(text)


def _pick(text: str) -> Pick:
    if text in ("cheapest", "knee", "shortest"):
        return text
    try:
        return _number(text)
    except ValueError:
        raise ValueError(f'"{text}" is not cheapest, knee, shortest or a makespan.') from None


instance_flags = _together(
    click.option("--capacity", type=_number, metavar="Q", help="Replace the file's capacity."),
    click.option("--depot", metavar="VERTEX", help="Replace the file's depot."),
    click.option("--skip-unreachable", is_flag=True, help="Leave out what no route can serve."),
)

parameter_flags = _together(
    click.option(
        "--grouping", type=click.Choice(get_args(Grouping)), help="How routes are grouped."
    ),
    click.option("--groups", type=int, metavar="N", help="The number of groups, g."),
    click.option("--fuzziness", type=float, metavar="A", help="RDG's exponent, alpha."),
    click.option(
        "--timely-replacement/--no-timely-replacement",
        default=None,
        help="IRDG's first improvement.",
    ),
    click.option("--even-allocation/--no-even-allocation", default=None, help="IRDG's second."),
    click.option("--population", type=int, metavar="N", help="MAENS: individuals kept."),
    click.option("--generations", type=int, metavar="N", help="MAENS: generations in a cycle."),
    click.option("--local-search-rate", type=float, metavar="P", help="MAENS: from 0 to 1."),
    click.option("--neighbourhood", type=int, metavar="N", help="Directions that breed together."),
)

budget_flags = _together(
    click.option("--time-limit", type=float, metavar="SECONDS", help="Wall time for a search."),
    click.option("--cycles", type=int, metavar="N", help="A budget that gives repeatable plans."),
)

search_flags = _together(
    click.option("--out", type=PATH, multiple=True, help="Write the plan here. Repeatable."),
    budget_flags,
    click.option(
        "--pareto", is_flag=True, default=None, help="Trade cost against the longest route."
    ),
    click.option(
        "--pick",
        type=_pick,
        metavar="WHICH",
        help="Keep one plan of a front: cheapest, knee, shortest, or the best within a makespan.",
    ),
    click.option("--seed", type=int, metavar="N", help="Fix the random choices (default 0)."),
    click.option("--threads", type=int, metavar="N", help="By default, one for each core."),
    click.option("--quiet", is_flag=True, help="Show no progress."),
    click.option("--algorithm", metavar="NAME", help=f"One of: {', '.join(ALGORITHMS)}."),
    parameter_flags,
)


def take_options(flags: dict[str, Any]) -> Options:
    """Remove the search's flags from `flags`, and return those that were given as options."""
    values = {name: flags.pop(name, None) for name in Options.model_fields}
    return Options(**{name: value for name, value in values.items() if value is not None})
