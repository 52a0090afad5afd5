"""The command line. Results go to standard output; progress and warnings to standard error."""

import sys
import warnings
from typing import Any

import click

from carprs._util.errors import CarprsError, CarprsWarning, InfeasibleError
from carprs.cli.inspect import check, info
from carprs.cli.solve import demo, solve
from carprs.cli.status import Status
from carprs.cli.study import study


class _Commands(click.Group):
    """Turns errors, warnings and Ctrl-C into one line and an exit status, for every command."""

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("always", CarprsWarning)
            warnings.showwarning = lambda text, *_, **__: click.echo(f"Warning: {text}", err=True)
            try:
                return super().invoke(ctx)
            except CarprsError as error:
                click.echo(f"Error: {error}", err=True)
                is_infeasible = isinstance(error, InfeasibleError)
                sys.exit(Status.INFEASIBLE if is_infeasible else Status.BAD_INPUT)
            except KeyboardInterrupt:
                click.echo("Interrupted.", err=True)
                sys.exit(Status.INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="carprs", prog_name="carprs")
def main() -> None:
    """Plan routes for vehicles that serve streets. To see it work, run `carprs demo`."""


for command in (demo, solve, check, info, study):
    main.add_command(command)
