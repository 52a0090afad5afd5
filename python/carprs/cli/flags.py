"""The flags that several commands share. Each is named after its Python twin."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from carprs.algorithms import ALGORITHMS
from carprs.options import Options

Command = Callable[..., Any]
PATH = click.Path(path_type=Path, readable=False)


def _together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _number(text: str) -> float:
    return int(text) if text.isdigit() else float(text)


instance_flags = _together(
    click.option("--capacity", type=_number, metavar="Q", help="Replace the file's capacity."),
    click.option("--depot", metavar="VERTEX", help="Replace the file's depot."),
    click.option("--skip-unreachable", is_flag=True, help="Leave out what no route can serve."),
)

search_flags = _together(
    click.option("--algorithm", metavar="NAME", help=f"One of: {', '.join(ALGORITHMS)}."),
    click.option(
        "--time-limit", type=float, metavar="SECONDS", help="Wall time; by default, set by size."
    ),
    click.option("--cycles", type=int, metavar="N", help="A budget that gives repeatable plans."),
    click.option("--seed", type=int, metavar="N", help="Fix the random choices (default 0)."),
    click.option("--threads", type=int, metavar="N", help="By default, one for each core."),
    click.option("--out", type=PATH, multiple=True, help="Write the plan here. Repeatable."),
    click.option("--quiet", is_flag=True, help="Show no progress."),
)


def take_options(flags: dict[str, Any]) -> Options:
    """Remove the search's flags from `flags`, and return those that were given as options."""
    values = {name: flags.pop(name, None) for name in Options.model_fields}
    return Options(**{name: value for name, value in values.items() if value is not None})
