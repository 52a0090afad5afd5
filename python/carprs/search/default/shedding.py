"""Shedding a route that the others have room for.

Annealing seldom empties a route, since nothing is saved until its last task has left. So the
lightest route is joined to a neighbour, and the price of overload then spreads its work.
"""

from carprs._core import Solution
from carprs.search.context import Context, seed_from
from carprs.search.default.schedule import Round
from carprs.search.default.tuning import (
    CITY_TASKS,
    LIGHT_ROUTE,
    SAMPLING,
    SHEDDING_CANDIDATES,
    SHEDDING_EFFORT,
    SHEDDING_FULLNESS,
    SHEDDING_NEIGHBOURS,
    SHEDDING_SPAN,
    SPREADING_END,
)


def is_spreading(context: Context, round: Round, progress: float) -> bool:
    """Whether an overload may be that of a shed route, and should not yet get a new vehicle."""
    return _may_shed(context, round) and SHEDDING_SPAN[0] <= progress < SPREADING_END


def shed(context: Context, round: Round, progress: float, working: Solution) -> Solution | None:
    """The `working` solution with its lightest route joined to a neighbour.

    The joined route is usually overloaded, and annealing must then mend it. Returns None if the
    other vehicles have no room, little would be saved, or the search may not shed a route now.
    """
    start, end = SHEDDING_SPAN
    if not (_may_shed(context, round) and start <= progress < end) or working.excess:
        return None
    routes = working.routes()
    load, room = sum(each.load for each in routes), (len(routes) - 1) * (context.sole_capacity or 0)
    if load >= SHEDDING_FULLNESS * room:
        return None
    lightest, *others = sorted(range(len(routes)), key=lambda number: routes[number].load)
    if not context.vehicle_cost and routes[lightest].load > LIGHT_ROUTE * load / len(routes):
        return None
    host = others.pop(_host(context, working.select([lightest, *others[:SHEDDING_CANDIDATES]])))
    joined = (routes[host].vehicle, routes[host].ways + routes[lightest].ways)
    return Solution.join([working.select(others), context.core.restore([joined], [])])


def _host(context: Context, by_load: Solution) -> int:
    """Chooses the lightest of the routes that lie nearest to the route that is to be shed.

    `by_load` has that route first, and then the candidates in order of rising load. The result
    counts among the candidates.
    """
    distances = context.core.route_distances(
        by_load, tasks_per_route=SAMPLING.tasks_per_route, seed=seed_from(context.random("host"))
    )
    return int(distances[0, 1:].argsort(kind="stable")[:SHEDDING_NEIGHBOURS].min())


def _may_shed(context: Context, round: Round) -> bool:
    """Whether this search may shed routes at all.

    Only loads show beforehand whether there is room, so no other rule may limit a route. In a city,
    shedding has shown no gain.
    """
    is_small = context.tasks <= min(CITY_TASKS, round.iterations / SHEDDING_EFFORT)
    return is_small and context.sole_capacity is not None and not context.is_warm
