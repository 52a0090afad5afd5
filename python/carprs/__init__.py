"""Routes for vehicles that serve streets: a solver for the capacitated arc routing problem."""

from importlib.metadata import version as _version

from carprs import indicators, plots
from carprs.checker import check
from carprs.errors import CarprsError, CarprsWarning, InfeasibleError, InputError
from carprs.events import Event
from carprs.instance import Instance
from carprs.items import Stop, Street, Turn
from carprs.options import Options
from carprs.plan import Plan, Route, Service, Solution
from carprs.readers import read
from carprs.solver import Solver, solve
from carprs.studies import Study, study
from carprs.town import generate_town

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
