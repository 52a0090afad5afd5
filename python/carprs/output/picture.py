"""A static map."""

from pathlib import Path

from carprs._util.extras import require
from carprs.model.instance import Instance
from carprs.model.plan import Plan
from carprs.output import plots


def write(plan: Plan, instance: Instance, path: Path) -> None:
    # A bare figure needs no display, and leaves pyplot's state alone.
    figure = require("matplotlib.figure").Figure(figsize=(11, 8.5), layout="constrained")
    plots.routes(plan, figure.subplots(), instance)
    figure.savefig(path, dpi=150, bbox_inches="tight")
