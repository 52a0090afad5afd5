"""The whole of a route: every street driven, and every stop made."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from carprs.evaluate.roads import Way, roads_of
from carprs.evaluate.turn_costs import Arc
from carprs.model.instance import Instance, network_of
from carprs.model.items import Label, service_cost
from carprs.model.plan import Action, Route, Solution, Step


class Visit(NamedTuple):
    """A service or, without a task, a stop at a dump site."""

    way: Way
    task: int | None
    vertex: Label
    cost: float


class Course(NamedTuple):
    """A route's visits, and the links driven before each and after the last."""

    visits: list[Visit]
    deadheads: list[list[int]]


def courses(instance: Instance, routes: Sequence[Route]) -> list[Course]:
    """Every service must be possible, and every dump at a site."""
    roads, rules = roads_of(instance), instance.rules
    depot = roads.nodes[instance.depot]
    end = depot if rules.end is None else roads.nodes.get(rules.end)
    visited = [list(_visits(instance, route)) for route in routes]
    pairs: list[tuple[int, int]] = []
    for visits in visited:
        origins = [depot, *(visit.way.last for visit in visits)]
        last = origins[-1] if end is None or not visits else end
        pairs += zip(origins, [*(visit.way.first for visit in visits), last], strict=True)
    paths = iter(roads.paths(pairs))
    return [Course(visits, [next(paths) for _ in range(len(visits) + 1)]) for visits in visited]


def costs_along(instance: Instance, course: Course) -> list[float]:
    """Every amount that a route pays."""
    costs = roads_of(instance).costs
    driving = (costs[link] for links in course.deadheads for link in links)
    return [instance.vehicle_cost, *driving, *(visit.cost for visit in course.visits)]


def of_solution(instance: Instance, solution: Solution) -> list[list[Step]]:
    return [list(steps(instance, course)) for course in courses(instance, solution.routes)]


def steps(instance: Instance, course: Course) -> Iterator[Step]:
    roads, surface = roads_of(instance), network_of(instance).surface
    owed: float = instance.vehicle_cost
    load: float = 0

    def step(action: Action, where: Arc | Label, task: int | None, cost: float) -> Step:
        figures = task, round(owed + cost, 9), round(load, 9)
        if isinstance(where, Arc):
            street, line = where.street, surface.line(where.street, backward=where.is_backward)
            return Step(action, where.start, where.end, street, street.name, line, *figures)
        name = "" if task is None else instance.tasks[task].name
        point = surface.coordinates.get(where)
        return Step(action, where, where, None, name, [point] if point else [], *figures)

    for links, visit in zip(course.deadheads, [*course.visits, None], strict=True):
        for link in links:
            if arc := roads.links[link]:
                yield step("deadhead", arc, None, roads.costs[link])
                owed = 0
            else:
                owed += roads.costs[link]
        if visit:
            load = 0 if visit.task is None else load + instance.tasks[visit.task].demand
            action: Action = "unload" if visit.task is None else "serve"
            yield step(action, visit.way.arc or visit.vertex, visit.task, visit.cost)
            owed = 0


def _visits(instance: Instance, route: Route) -> Iterator[Visit]:
    roads, costs, dumps = roads_of(instance), instance.rules.dump_costs, defaultdict(list)
    for dump in route.dumps:
        node = roads.nodes[dump.site]
        dumps[dump.after].append(Visit(Way(node, node, None), None, dump.site, costs[dump.site]))
    yield from dumps[0]
    for done, each in enumerate(route.services, start=1):
        way = roads.ways(each.task, each.start, each.end)[each.variant]
        yield Visit(way, each.task, each.start, service_cost(instance.tasks[each.task]))
        yield from dumps.get(done, ())
