"""Recomputing a plan. It shares the instance with the search, but none of its reckoning."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from carprs.evaluate import itinerary
from carprs.model.items import ways

if TYPE_CHECKING:
    from carprs.model.instance import Instance
    from carprs.model.plan import Plan, Route, Solution


def check(instance: Instance, plan: Plan) -> list[str]:
    """Everything that is wrong with the plan, in words. The list is empty if it is sound."""
    faults = []
    for number, solution in enumerate(plan.solutions, start=1):
        lead = f"Solution {number}: " if len(plan.solutions) > 1 else ""
        faults += [lead + fault for fault in _solution_faults(instance, solution)]
    for number, (cheaper, dearer) in enumerate(pairwise(plan.solutions), start=1):
        if not (cheaper.total_cost < dearer.total_cost and cheaper.makespan > dearer.makespan):
            faults.append(f"Solutions {number} and {number + 1} are not a front by rising cost.")
    return faults


def _solution_faults(instance: Instance, solution: Solution) -> Iterator[str]:
    if impossible := list(_impossible_services(instance, solution)):
        yield from impossible
        return
    served = Counter(service.task for route in solution.routes for service in route.services)
    for number, task in enumerate(instance.tasks):
        if served[number] != 1 and number not in instance.unreachable:
            times = f"served {served[number]} times" if served[number] else "not served"
            yield f"Task {number}, the {task}, is {times}."

    used, vehicles = sum(bool(route.services) for route in solution.routes), instance.rules.vehicles
    if vehicles is not None and used > vehicles:
        yield f"There are {used} routes, for {vehicles} vehicles."

    costs = _route_costs(instance, solution)
    for number, (route, cost) in enumerate(zip(solution.routes, costs, strict=True), start=1):
        yield from (f"Route {number} {fault}." for fault in _route_faults(instance, route, cost))
    for name, stated, actual in (
        ("total cost", solution.total_cost, _tidy(sum(costs))),
        ("makespan", solution.makespan, max(costs, default=0)),
    ):
        if _differ(stated, actual):
            yield f"The {name} is {actual}, not the {stated} stated."


def _impossible_services(instance: Instance, solution: Solution) -> Iterator[str]:
    for number, route in enumerate(solution.routes, start=1):
        for service in route.services:
            lead = f"Route {number} serves task {service.task}"
            if not 0 <= service.task < len(instance.tasks):
                yield f"{lead}, but the instance has {len(instance.tasks)} tasks, counted from 0."
            elif service.task in instance.unreachable:
                yield f"{lead}, which {instance.unreachable[service.task]}."
            elif (service.start, service.end) not in ways(task := instance.tasks[service.task]):
                yield f"{lead} from {service.start} to {service.end}, but it is the {task}."
            else:
                choices = instance._encoding.ways_between(service.task, service.start, service.end)
                if not 0 <= service.variant < len(choices):
                    yield f"{lead} from {service.start} in a way that the turn rules do not allow."
        for dump in route.dumps:
            if dump.site not in instance.rules.dump_sites:
                yield f"Route {number} unloads at {dump.site}, which is not a dump site."
            elif not 0 <= dump.after <= len(route.services):
                yield f"Route {number} unloads after service {dump.after}, which it does not have."


def _route_costs(instance: Instance, solution: Solution) -> list[float]:
    encoding = instance._encoding
    return [
        encoding.cost_unit.restore(
            encoding.vehicle_cost
            + sum(leg.cost + (leg.visit.cost if leg.visit else 0) for leg in legs)
        )
        for legs in itinerary.legs(instance, solution)
    ]


def _route_faults(instance: Instance, route: Route, cost: float) -> Iterator[str]:
    rules = instance.rules
    demands = [instance.tasks[service.task].demand for service in route.services]
    cuts = sorted({dump.after for dump in route.dumps})
    for start, end in pairwise([0, *cuts, len(demands)]):
        if _exceeds(trip := _tidy(sum(demands[start:end])), rules.capacity):
            yield f"carries {trip}, above the capacity of {rules.capacity}"
    if rules.dump_sites and rules.last_dump and demands and len(demands) not in cuts:
        yield "does not unload after its last service"
    if _exceeds(cost, rules.max_route_cost):
        yield f"costs {cost}, above the limit of {rules.max_route_cost}"
    load = _tidy(sum(demands))
    # Demands that span too many digits are counted in coarser steps.
    unit = instance._encoding.load_unit
    if _differ(route.load, load) and route.load != unit.restore(
        int(unit.steps_down(demands).sum())
    ):
        yield f"carries {load}, not the {route.load} stated"
    if _differ(route.cost, cost):
        yield f"costs {cost}, not the {route.cost} stated"


def _exceeds(amount: float, limit: float | None) -> bool:
    return limit is not None and amount > limit and _differ(amount, limit)


def _tidy(total: float) -> float:
    return round(total, 9)


def _differ(stated: float, actual: float) -> bool:
    """Whole numbers must be equal; decimals may differ by their rounding."""
    if isinstance(stated, int) and isinstance(actual, int):
        return stated != actual
    return abs(stated) > 1e30 or not math.isclose(stated, actual, rel_tol=1e-7, abs_tol=1e-7)
