"""`carprs solve` and `carprs demo`."""

from pathlib import Path
from typing import Any

import click

from carprs._util import files
from carprs.cli import job_file
from carprs.cli.flags import PATH, flags_of, settings_of
from carprs.cli.job import Job
from carprs.cli.job_flags import job_flags
from carprs.cli.sections import Sectioned
from carprs.model.options import Options
from carprs.model.rules import Rules, Scope
from carprs.readers import read_again
from carprs.readers.generated_town import generate_town
from carprs.readers.reading import Reading


@click.command(cls=Sectioned)
@click.argument("file", type=PATH)
@job_flags
@flags_of(Options, Scope, Rules, Reading)
def solve(file: Path, **flags: Any) -> None:
    """Plan routes for the streets in FILE, or as the job file FILE.toml says."""
    streets, flags = job_file.expanded(file, flags)
    job = Job.from_flags(flags)
    job.ensure_writable(inputs=[file, streets, *flags.values()])
    settings = settings_of(flags)
    # Unlike `read`, this makes no object for each street until something asks for one.
    job.run(read_again(streets, settings, {}, bool(settings.pop("skip_unreachable", False))))


@click.command(cls=Sectioned)
@click.option("--size", default=600, show_default=True, metavar="N", help="Streets in the town.")
@job_flags
@flags_of(Options, Scope, Rules, without=["turns", "fleet"])
def demo(size: int, **flags: Any) -> None:
    """Plan gritting routes for a made-up town.

    The results are written to the folder carprs-demo, unless --out says otherwise.
    """
    if not flags["out"]:
        folder = Path("carprs-demo")
        files.make_folder(folder)
        flags["out"] = [folder / name for name in ("plan.json", "routes.csv", "report.html")]
    job = Job.from_flags(flags)
    job.ensure_writable(inputs=[])
    town = generate_town(size, seed=job.options.seed)
    job.run(town.replace(**rules) if (rules := settings_of(flags)) else town)
