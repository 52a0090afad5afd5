"""Routes for vehicles that serve streets: a solver for the capacitated arc routing problem."""

from importlib.metadata import version as _version

from carprs import indicators, plots
from carprs._util.errors import CarprsError, CarprsWarning, InfeasibleError, InputError
from carprs.evaluate.checker import check
from carprs.model.instance import Instance
from carprs.model.items import Stop, Street, Turn
from carprs.model.options import Options
from carprs.model.plan import Plan, Route, Service, Solution
from carprs.readers import read
from carprs.readers.generated_town import generate_town
from carprs.solving.events import Event
from carprs.solving.solver import Solver, solve
from carprs.studies import Study, study

__version__ = _version("carprs")

__all__ = [
    "CarprsError",
    "CarprsWarning",
    "Event",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Options",
    "Plan",
    "Route",
    "Service",
    "Solution",
    "Solver",
    "Stop",
    "Street",
    "Study",
    "Turn",
    "check",
    "generate_town",
    "indicators",
    "plots",
    "read",
    "solve",
    "study",
]
