"""Shedding a route that the others have room for.

Annealing seldom empties a route, since nothing is saved until its last task has left. So the
lightest route is joined to a neighbour, and the price of overload then spreads its work.
"""

from carprs._core import Solution
from carprs.search.context import Context
from carprs.search.default.schedule import Round
from carprs.search.default.tuning import (
    LIGHT_ROUTE,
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
    """The same work on one route fewer, which overloads another. None if that would not pay."""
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
    distances = context.core.distances_to_group(working.select(others), working.select([lightest]))
    nearest = sorted(zip(distances, others, strict=True))[:SHEDDING_NEIGHBOURS]
    host = min((number for _, number in nearest), key=lambda number: routes[number].load)
    ways = {number: routes[number].ways for number in others}
    ways[host] += routes[lightest].ways
    return context.core.restore([(routes[number].vehicle, own) for number, own in ways.items()], [])


def _may_shed(context: Context, round: Round) -> bool:
    """Only loads show beforehand whether there is room, so no other rule may limit a route."""
    has_time = round.iterations >= SHEDDING_EFFORT * context.tasks
    return has_time and context.sole_capacity is not None and not context.is_warm
