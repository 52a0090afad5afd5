"""Saying which rule cannot be met, and by how much."""

from carprs import _core
from carprs._util.errors import InfeasibleError, flag
from carprs._util.wording import counted, figure
from carprs.compile import encoding_of
from carprs.compile.makespan_floor import makespan_floor
from carprs.compile.mixed import MixedEncoding
from carprs.compile.plain import PlainEncoding
from carprs.evaluate import workload
from carprs.model.instance import Instance, network_of
from carprs.model.items import located
from carprs.model.rules import forgiving
from carprs.solving import mixed_feasibility


def refuse_small_fleet(instance: Instance) -> None:
    """Raise if counting alone shows that the vehicles are too few."""
    rules = instance.rules
    if rules.serve_most:
        return
    mixed_feasibility.refuse_small_fleet(instance)
    if rules.vehicles is None or rules.fleet:
        return
    fleet, remedy = counted(rules.vehicles, "vehicle"), f"Give {flag('vehicles')} at least"
    demands, loads = workload.demands(instance), workload.fewest_loads(instance)
    if rules.capacity is not None and not rules.dump_sites:
        if loads > rules.vehicles:
            total, room = float(demands.sum()), rules.vehicles * rules.capacity
            raise InfeasibleError(
                f"The total demand is {figure(total)}, and the capacity of {fleet} is "
                f"{figure(room)}, which is {figure(total - room)} short. {remedy} {loads}, or "
                "raise the capacity."
            )
        if (heavy := int((2 * demands > forgiving(rules.capacity)).sum())) > rules.vehicles:
            raise InfeasibleError(
                f"{heavy} tasks each fill more than half of the capacity, which is too many for "
                f"{fleet}. {remedy} {heavy}, or raise the capacity."
            )
    has_two_costs = "reverse_cost" in network_of(instance).extras
    if rules.max_route_cost is not None and len(demands) and not has_two_costs:
        work = float(workload.service_costs(instance).sum())
        if rules.dump_sites:
            stops = max(0, loads - (0 if rules.last_dump else rules.vehicles))
            work += stops * min(rules.dump_costs.values())
        each = max(0, rules.max_route_cost - rules.vehicle_cost)
        if work > rules.vehicles * max(0, forgiving(rules.max_route_cost) - rules.vehicle_cost):
            time = rules.vehicles * each
            raise InfeasibleError(
                f"The work alone costs {figure(work)}, and the shifts of {fleet} allow "
                f"{figure(time)}, which is {figure(work - time)} short. Raise {flag('vehicles')} "
                f"or {flag('max_route_cost')}."
            )


def refuse_short_shift(instance: Instance) -> None:
    """Raise if some task cannot be served within a shift, whatever else its route does."""
    encoding = encoding_of(instance)
    if instance.rules.serve_most:
        return
    if isinstance(encoding, MixedEncoding):
        mixed_feasibility.refuse_late_tasks(instance, encoding)
    if (shift := encoding.max_route_cost) is None:
        return
    cost, own_task = makespan_floor(encoding)
    if cost > shift:
        task, restore = instance.tasks[encoding.served[own_task]], encoding.cost_unit.restore
        raise InfeasibleError(
            located(
                task,
                f"a route that serves the {task} costs at least {figure(restore(cost))}, which is "
                f"{figure(restore(cost - shift))} above the limit of {figure(restore(shift))}. "
                f"Raise {_limit_flag(instance)}.",
            )
        )


def _limit_flag(instance: Instance) -> str:
    return "the shift" if instance.rules.max_route_cost is None else flag("max_route_cost")


def shortfall(instance: Instance, closest: _core.Solution) -> InfeasibleError:
    """What is wrong with the nearest that a search came to a feasible plan."""
    encoding, routes = encoding_of(instance), closest.routes()
    needs_names = instance.rules.fleet or instance.rules.shift or encoding.assigned
    if not isinstance(encoding, PlainEncoding) or needs_names:
        return mixed_feasibility.shortfall(instance, closest)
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
