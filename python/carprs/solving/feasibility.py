"""Saying which rule cannot be met, and by how much."""

import numpy as np

from carprs import _core
from carprs._util.errors import InfeasibleError, flag
from carprs._util.wording import counted, figure
from carprs.compile.encoding import NO_ARC, Encoding
from carprs.model.instance import Instance
from carprs.model.items import located


def refuse_small_fleet(instance: Instance) -> None:
    """Raise if counting alone shows that the vehicles are too few."""
    encoding, vehicles = instance._encoding, instance.rules.vehicles
    if vehicles is None:
        return
    fleet, remedy = counted(vehicles, "vehicle"), f"Give {flag('vehicles')} at least"
    demands = encoding.tasks[:, 0]
    if not encoding.dumps and encoding.fewest_loads > vehicles:
        total, room = int(demands.sum()), vehicles * encoding.capacity
        total_words, room_words, short = (
            figure(encoding.load_unit.restore(load)) for load in (total, room, total - room)
        )
        raise InfeasibleError(
            f"The total demand is {total_words}, and the capacity of {fleet} is {room_words}, "
            f"which is {short} short. {remedy} {encoding.fewest_loads}, or raise the capacity."
        )
    if not encoding.dumps and (heavy := int((2 * demands > encoding.capacity).sum())) > vehicles:
        raise InfeasibleError(
            f"{heavy} tasks each fill more than half of the capacity, which is too many for "
            f"{fleet}. {remedy} {heavy}, or raise the capacity."
        )
    if (shift := encoding.max_route_cost) is not None:
        work = int(encoding.tasks[:, 1].sum())
        if encoding.dumps:
            stops = max(0, encoding.fewest_loads - (0 if encoding.last_dump else vehicles))
            work += stops * min(cost for _, cost in encoding.dumps) * bool(len(demands))
        if work > (time := vehicles * max(0, shift - encoding.vehicle_cost)):
            work_words, time_words, short = (
                figure(encoding.cost_unit.restore(cost)) for cost in (work, time, work - time)
            )
            raise InfeasibleError(
                f"The work alone costs {work_words}, and the shifts of {fleet} allow {time_words}, "
                f"which is {short} short. Raise {flag('vehicles')} or {flag('max_route_cost')}."
            )


def refuse_short_shift(instance: Instance, dearest_trip: tuple[int, int]) -> None:
    """Raise if some task cannot be served within a shift, even on its own."""
    encoding, (cost, own_task) = instance._encoding, dearest_trip
    shift = encoding.max_route_cost
    if shift is not None and cost > shift and cost - _savings_by_serving(encoding) > shift:
        task, restore = instance.tasks[encoding.served[own_task]], encoding.cost_unit.restore
        raise InfeasibleError(
            located(
                task,
                f"a route that serves only the {task} costs {figure(restore(cost))}, which is "
                f"{figure(restore(cost - shift))} above the limit of {figure(restore(shift))}. "
                f"Raise {flag('max_route_cost')}.",
            )
        )


def _savings_by_serving(encoding: Encoding) -> int:
    """The most that a trip could save where streets are cheaper to serve than to drive."""
    on_street = encoding.way_arcs != NO_ARC
    driving = encoding.links[encoding.way_arcs[on_street], 2]
    return int(np.maximum(0, driving - encoding.tasks[encoding.ways[on_street, 0], 1]).sum())


def shortfall(instance: Instance, closest: _core.Solution) -> InfeasibleError:
    """What is wrong with the nearest that a search came to a feasible plan."""
    encoding, routes = instance._encoding, closest.routes()
    faults, remedies = [], [flag("vehicles")] if instance.rules.vehicles else []
    capacity = None if encoding.dumps else encoding.capacity
    for name, words, column, limit, unit in (
        ("capacity", "the capacity", 1, capacity, encoding.load_unit),
        (
            "max_route_cost",
            "the limit on a route's cost",
            0,
            encoding.max_route_cost,
            encoding.cost_unit,
        ),
    ):
        amounts = [route[:2][column] for route in routes]
        if limit is not None and (excesses := [each - limit for each in amounts if each > limit]):
            faults.append(
                f"{counted(len(excesses), 'route')} above {words} of "
                f"{figure(unit.restore(limit))}, by {figure(unit.restore(sum(excesses)))} in all"
            )
            remedies.append(flag(name))
    return InfeasibleError(
        f"No plan that keeps to the rules has been found. The closest has {', and '.join(faults)}. "
        f"Search for longer, or raise {' or '.join(remedies)}."
    )
