"""The whole of a route: every street driven, and every stop made."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, NamedTuple

from carprs.compile.encoding import NO_ARC
from carprs.model.items import Label, Point, Street

if TYPE_CHECKING:
    from carprs.model.instance import Instance
    from carprs.model.plan import Route, Solution


class Step(NamedTuple):
    """One street driven, or one stop.

    Attributes:
        street: None at a stop or a dump site.
        line: The points passed, or the one stopped at. It is empty if the streets have no map.
        task: The number of the task served, if one is.
        cost: With the turn that leads into it, and for a route's first step the vehicle cost.
        load: What is on board afterwards.
    """

    action: Literal["serve", "deadhead", "unload"]
    start: Label
    end: Label
    street: Street | None
    name: str
    line: Sequence[Point]
    task: int | None
    cost: float
    load: float


class Visit(NamedTuple):
    """A service or a dump, in the core's terms. A dump has no way."""

    start: int
    end: int
    cost: int
    way: int | None


class Leg(NamedTuple):
    """A shortest path, and the visit that it leads to unless it is the last of its route."""

    cost: int
    nodes: list[int]
    visit: Visit | None


def legs(instance: "Instance", solution: "Solution") -> list[list[Leg]]:
    """For each route. Every service must be possible, and every dump at a site."""
    encoding = instance._encoding
    routes = [list(_visits(instance, route)) for route in solution.routes]
    trips: list[tuple[int, int]] = []
    for visits in routes:
        origins = [encoding.depot, *(visit.end for visit in visits)]
        end = origins[-1] if encoding.end is None or not visits else encoding.end
        trips += zip(origins, [*(visit.start for visit in visits), end], strict=True)
    paths = filter(None, encoding.network.paths(trips))
    return [[Leg(*next(paths), visit) for visit in [*visits, None]] for visits in routes]


def _visits(instance: "Instance", route: "Route") -> Iterator[Visit]:
    encoding = instance._encoding
    costs, dumps = dict(encoding.dumps), defaultdict(list)
    for dump in route.dumps:
        node = encoding.nodes[dump.site]
        dumps[dump.after].append(Visit(node, node, costs[node], None))
    ways = [encoding.ways_between(s.task, s.start, s.end)[s.variant] for s in route.services]
    rows = encoding.ways[ways]
    rows[:, 0] = encoding.tasks[rows[:, 0], 1]
    yield from dumps[0]
    for done, (way, (cost, start, end)) in enumerate(
        zip(ways, rows.tolist(), strict=True), start=1
    ):
        yield Visit(start, end, cost, way)
        yield from dumps.get(done, ())


def of_solution(instance: "Instance", solution: "Solution") -> list[list[Step]]:
    tracer = Tracer(instance)
    return [list(tracer.steps(route)) for route in legs(instance, solution)]


class Tracer:
    """Turns the nodes of shortest paths back into streets."""

    def __init__(self, instance: "Instance") -> None:
        self._instance, self._encoding = instance, instance._encoding
        self._links = self._encoding.links.tolist()
        self._arcs = self._encoding.arcs.tolist()
        dearest_first = self._encoding.links[:, 2].argsort(kind="stable")[::-1].tolist()
        self._cheapest = {(self._links[n][0], self._links[n][1]): n for n in dearest_first}

    def steps(self, route: Sequence[Leg]) -> Iterator[Step]:
        encoding = self._encoding
        owed, load = encoding.vehicle_cost, 0
        for _, nodes, visit in route:
            for pair in pairwise(nodes):
                link = self._cheapest[pair]
                owed += self._links[link][2]
                if link < len(self._arcs):
                    yield self._along(link, None, owed, load)
                    owed = 0
            if visit is None:
                return
            if visit.way is None:
                load = 0
                yield self._at(visit.start, None, owed + visit.cost, load)
            else:
                own_task, arc = encoding.ways[visit.way, 0], int(encoding.way_arcs[visit.way])
                task, load = int(encoding.served[own_task]), load + int(encoding.tasks[own_task, 0])
                if arc == NO_ARC:
                    yield self._at(visit.start, task, owed + visit.cost, load)
                else:
                    yield self._along(arc, task, owed + visit.cost, load)
            owed = 0

    def _along(self, arc: int, task: int | None, cost: int, load: int) -> Step:
        number, start, end, backward = self._arcs[arc]
        street, labels = self._instance.streets[number], self._encoding.labels
        line = self._instance._shapes.line(street, backward=bool(backward))
        action: Literal["serve", "deadhead"] = "deadhead" if task is None else "serve"
        figures = self._restored(cost, load)
        return Step(action, labels[start], labels[end], street, street.name, line, task, *figures)

    def _at(self, node: int, task: int | None, cost: int, load: int) -> Step:
        vertex = self._encoding.labels[node]
        point = self._instance.coordinates.get(vertex)
        line, figures = [point] if point else [], self._restored(cost, load)
        if task is None:
            return Step("unload", vertex, vertex, None, "", line, None, *figures)
        return Step(
            "serve", vertex, vertex, None, self._instance.tasks[task].name, line, task, *figures
        )

    def _restored(self, cost: int, load: int) -> tuple[float, float]:
        return self._encoding.cost_unit.restore(cost), self._encoding.load_unit.restore(load)
