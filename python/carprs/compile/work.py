"""The tasks and the dump sites as the core takes them, in named columns of whole numbers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from carprs import _core
from carprs.compile.amounts import Amounts, Moments
from carprs.compile.priorities import classes_of
from carprs.compile.units import Needs, Units, prize_steps
from carprs.compile.visits import Visits
from carprs.model.lines import Floats, Indices
from carprs.network.turn_graph import NO_ARC, TurnGraph


@dataclass(frozen=True)
class Ways:
    """The ways of serving each of the core's tasks, in order of task and then of time window.

    Attributes:
        rows: Which of the graph's ways each one is.
        tasks: The core's number for its task.
        starts: The node at which serving starts.
        ends: The node at which it ends.
        arcs: The link that it serves, or `NO_ARC` at a stop.
        variants: Its number among the task's ways between the same two vertices, as plans give it.
        windows: Which of its task's time windows it keeps to.
    """

    rows: Indices
    tasks: Indices
    starts: Indices
    ends: Indices
    arcs: Indices
    variants: Indices
    windows: Indices

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def firsts(self) -> Indices:
        """The first way of each task."""
        return np.flatnonzero(np.diff(self.tasks, prepend=-1))


class Services(NamedTuple):
    """What serving each way takes, in steps. A moment of `_core.NEVER` is no limit.

    Attributes:
        loads: A column for each kind of load.
        lengths: The cost of driving along the way without serving.
        classes: The class of priority.
    """

    costs: Indices
    times: Indices
    loads: list[Indices]
    earliest_starts: Indices
    latest_starts: Indices
    deadlines: Indices
    prizes: Indices
    lengths: Indices
    classes: Indices

    @property
    def are_urgent(self) -> bool:
        """Whether some work has priority over other work."""
        return bool((self.classes < _core.URGENT_CLASSES).any())

    @property
    def have_limits(self) -> bool:
        """Whether some work has a window that closes, or a deadline."""
        return bool((np.minimum(self.latest_starts, self.deadlines) < _core.NEVER).any())


class DumpSite(NamedTuple):
    """The nodes at which a vehicle arrives and leaves, and its stop's cost and time in steps."""

    arrival: int
    departure: int
    cost: int
    time: int


def ways_of(
    graph: TurnGraph, rows: Indices, variants: Indices, visits: Visits, windows: Floats
) -> Ways:
    """Each of the graph's ways `rows`, once for each visit of its task and each of its
    `windows`.
    """
    firsts = np.flatnonzero(np.diff(graph.ways[rows, 0], prepend=-1))
    widths = np.diff(firsts, append=len(rows))[visits.series]
    sizes = widths * np.count_nonzero(~np.isnan(windows[visits.tasks, :, 0]), axis=1)[visits.series]
    numbers = np.repeat(np.arange(len(visits)), sizes)
    within = np.arange(len(numbers)) - (np.cumsum(sizes) - sizes)[numbers]
    window, position = np.divmod(within, widths[numbers])
    own = rows[firsts[visits.series[numbers]] + position]
    _, starts, ends, arcs = np.ascontiguousarray(graph.ways[own].T)
    return Ways(own, numbers, starts, ends, arcs, variants[own], window)


def needs_of(graph: TurnGraph, amounts: Amounts, ways: Ways, visits: Visits) -> Needs:
    """What serving each way takes. The parts of a street share all but the driving along it."""
    rows, parts = ways.rows, visits.parts[ways.tasks]

    def of_part(serving: Floats, driving: Floats) -> Floats:
        along = _along(ways, driving)
        return np.where(parts == 1, serving, along + (serving - along) / parts)

    earliest, latest = amounts.windows[graph.ways[rows, 0], ways.windows].T
    loads = graph.network.loads[visits.tasks[visits.series]] * visits.shares[:, None]
    return Needs(
        rows,
        costs=of_part(amounts.service_costs[rows], graph.costs),
        times=of_part(amounts.service_times[rows], amounts.link_times),
        loads=loads,
        moments=Moments(earliest, latest, amounts.moments.deadlines[rows]),
    )


def services_of(
    graph: TurnGraph, amounts: Amounts, units: Units, ways: Ways, needs: Needs, visits: Visits
) -> Services:
    """The same needs in steps."""
    tasks, costs = graph.ways[ways.rows, 0], units.cost.steps(needs.costs)
    earliest, latest, deadlines = needs.moments
    return Services(
        costs=costs,
        times=units.time.steps(needs.times) if amounts.has_clock else costs,
        loads=[units.load.steps(kind[ways.tasks]) for kind in needs.loads.T],
        earliest_starts=units.time.steps(earliest.clip(0)),
        latest_starts=units.time.limits(latest, unlimited=_core.NEVER),
        deadlines=units.time.limits(deadlines, unlimited=_core.NEVER),
        prizes=(prize_steps(amounts.prizes)[tasks] // visits.parts[ways.tasks]).clip(1),
        lengths=units.cost.steps(_along(ways, graph.costs)),
        classes=classes_of(graph.network)[tasks],
    )


def _along(ways: Ways, of_links: Floats) -> Floats:
    """The amount for the link that each way serves, and 0 at a stop."""
    return np.where(ways.arcs == NO_ARC, 0, np.append(of_links, 0)[ways.arcs])
