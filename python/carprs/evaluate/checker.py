"""Recomputing a plan from the streets and the rules, with no code of the search's."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from carprs._util.errors import InputError
from carprs.evaluate import itinerary, tolerance
from carprs.evaluate.roads import roads_of
from carprs.evaluate.tolerance import Sum, Tolerance
from carprs.model.instance import Instance, from_former_depot
from carprs.model.items import ways
from carprs.model.plan import Plan, Route, Solution, provenance_of


def check(instance: Instance, plan: Plan) -> list[str]:
    """Everything that is wrong with a plan, in words. The list is empty if it is sound.

    Args:
        instance: The streets, and the rules to judge by. If rules were passed to a solver, give
            `solver.instance`.
        plan: Each of its solutions is recomputed.
    """
    return judged(instance, plan)[1]


def judged(instance: Instance, plan: Plan) -> tuple[Instance, list[str]]:
    """The instance that a plan is judged by, and its faults. An old plan keeps its own depot."""
    faults = _faults(instance, plan)
    former = from_former_depot(instance) if faults and "depot" not in plan.settings else None
    return (former, []) if former and not _faults(former, plan) else (instance, faults)


def _faults(instance: Instance, plan: Plan) -> list[str]:
    faults, costs, loads = [], tolerance.for_costs(instance), tolerance.for_loads(instance)
    for number, solution in enumerate(plan.solutions, start=1):
        lead = f"Solution {number}: " if len(plan.solutions) > 1 else ""
        faults += [lead + fault for fault in _solution_faults(instance, solution, costs, loads)]
    for number, (cheaper, dearer) in enumerate(pairwise(plan.solutions), start=1):
        if not (cheaper.total_cost < dearer.total_cost and cheaper.makespan > dearer.makespan):
            faults.append(f"Solutions {number} and {number + 1} are not a front by rising cost.")
    return faults


def instance_of(plan: Plan, given: Instance | None) -> Instance:
    """The plan's own instance, or else one that it is sound for."""
    own = provenance_of(plan).instance
    if given is None or given is own:
        if own is None:
            raise InputError(
                "A plan that was loaded from a file does not know its streets. "
                "Pass the instance too."
            )
        return own
    given, faults = judged(given, plan)
    if faults:
        raise InputError(f"{faults[0]} Pass the instance that the plan was made for.")
    return given


def _solution_faults(
    instance: Instance, solution: Solution, costs: Tolerance, loads: Tolerance
) -> Iterator[str]:
    if impossible := list(_impossible_services(instance, solution)):
        yield from impossible
        return
    roads = roads_of(instance)
    served = Counter(service.task for route in solution.routes for service in route.services)
    for number, task in enumerate(instance.tasks):
        if served[number] != 1 and roads.can_serve(number):
            times = f"served {served[number]} times" if served[number] else "not served"
            yield f"Task {number}, the {task}, is {times}."

    used, vehicles = sum(bool(route.services) for route in solution.routes), instance.rules.vehicles
    if vehicles is not None and used > vehicles:
        yield f"There are {used} routes, for {vehicles} vehicles."

    paid = [
        itinerary.costs_along(instance, each)
        for each in itinerary.courses(instance, solution.routes)
    ]
    sums = [costs.sum(amounts) for amounts in paid]
    for number, (route, cost) in enumerate(zip(solution.routes, sums, strict=True), start=1):
        yield from (f"Route {number} {f}." for f in _route_faults(instance, route, cost, loads))
    longest = Sum(*(max(each) for each in zip(Sum(0, 0), *sums, strict=True)))
    for name, stated, actual in (
        ("total cost", solution.total_cost, costs.sum([each for own in paid for each in own])),
        ("makespan", solution.makespan, longest),
    ):
        if actual.differs_from(stated):
            yield f"The {name} is {actual.value}, not the {stated} stated."


def _impossible_services(instance: Instance, solution: Solution) -> Iterator[str]:
    roads = roads_of(instance)
    for number, route in enumerate(solution.routes, start=1):
        for service in route.services:
            lead = f"Route {number} serves task {service.task}"
            if not 0 <= service.task < len(instance.tasks):
                yield f"{lead}, but the instance has {len(instance.tasks)} tasks, counted from 0."
            elif not roads.can_serve(service.task):
                yield f"{lead}, which {instance.unreachable.get(service.task, 'is out of reach')}."
            elif (service.start, service.end) not in ways(task := instance.tasks[service.task]):
                yield f"{lead} from {service.start} to {service.end}, but it is the {task}."
            else:
                choices = roads.ways(service.task, service.start, service.end)
                if not 0 <= service.variant < len(choices):
                    yield f"{lead} from {service.start} in a way that the turn rules do not allow."
        for dump in route.dumps:
            if dump.site not in instance.rules.dump_sites:
                yield f"Route {number} unloads at {dump.site}, which is not a dump site."
            elif not 0 <= dump.after <= len(route.services):
                yield f"Route {number} unloads after service {dump.after}, which it does not have."


def _route_faults(instance: Instance, route: Route, cost: Sum, loads: Tolerance) -> Iterator[str]:
    rules = instance.rules
    demands = [instance.tasks[service.task].demand for service in route.services]
    cuts = sorted({dump.after for dump in route.dumps})
    for start, end in pairwise([0, *cuts, len(demands)]):
        if (trip := loads.sum(demands[start:end])).exceeds(rules.capacity):
            yield f"carries {trip.value}, above the capacity of {rules.capacity}"
    if rules.dump_sites and rules.last_dump and demands and len(demands) not in cuts:
        yield "does not unload after its last service"
    if cost.exceeds(rules.max_route_cost):
        yield f"costs {cost.value}, above the limit of {rules.max_route_cost}"
    if (load := loads.sum(demands)).differs_from(route.load):
        yield f"carries {load.value}, not the {route.load} stated"
    if cost.differs_from(route.cost):
        yield f"costs {cost.value}, not the {route.cost} stated"
