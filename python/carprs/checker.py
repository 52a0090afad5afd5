"""Recomputing a plan. It shares the instance with the search, but none of its reckoning."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

from carprs.instance import Instance
from carprs.items import service_cost, ways
from carprs.plan import Plan, Route, Solution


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


def _route_costs(instance: Instance, solution: Solution) -> list[float]:
    encoding = instance._encoding
    trips: list[tuple[int, int]] = []
    for route in solution.routes:
        stops = [encoding.nodes[end] for s in route.services for end in (s.start, s.end)]
        stops = [encoding.depot, *stops, encoding.depot]
        trips += zip(stops[::2], stops[1::2], strict=True)
    legs = iter(encoding.network.trip_costs(trips, encoding.depot).tolist())
    costs = []
    for route in solution.routes:
        serving = [service_cost(instance.tasks[service.task]) for service in route.services]
        steps = sum(islice(legs, len(serving) + 1)) + int(encoding.cost_unit.steps(serving).sum())
        costs.append(encoding.cost_unit.restore(steps + encoding.vehicle_cost))
    return costs


def _route_faults(instance: Instance, route: Route, cost: float) -> Iterator[str]:
    load = _tidy(sum(instance.tasks[service.task].demand for service in route.services))
    if (
        instance.capacity is not None
        and load > instance.capacity
        and _differ(load, instance.capacity)
    ):
        yield f"carries {load}, above the capacity of {instance.capacity}"
    if _differ(route.load, load):
        yield f"carries {load}, not the {route.load} stated"
    if _differ(route.cost, cost):
        yield f"costs {cost}, not the {route.cost} stated"


def _tidy(total: float) -> float:
    return round(total, 9)


def _differ(stated: float, actual: float) -> bool:
    """Whole numbers must be equal; decimals may differ by their rounding."""
    if isinstance(stated, int) and isinstance(actual, int):
        return stated != actual
    return abs(stated) > 1e30 or not math.isclose(stated, actual, rel_tol=1e-7, abs_tol=1e-7)
