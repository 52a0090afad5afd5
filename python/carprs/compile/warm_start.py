"""Recognising an earlier plan's routes in streets that may have changed since."""

from collections import defaultdict

from carprs._util.errors import InputError
from carprs.compile.encoding import encoding_of
from carprs.model.instance import Instance
from carprs.model.items import Label, ends
from carprs.model.plan import Plan, Service


def warm_start_routes(instance: Instance, plan: Plan, *, balance: bool) -> list[list[int]]:
    """The ways of each route of the plan's best solution, less what no longer exists.

    Adding or removing a street renumbers the tasks, so a service is known by its two ends.
    """
    encoding = encoding_of(instance)
    between: dict[frozenset[Label], list[int]] = defaultdict(list)
    for task in encoding.served.tolist():
        between[frozenset(ends(instance.tasks[task]))].append(task)

    def way_of(service: Service) -> int | None:
        waiting = between.get(frozenset((service.start, service.end)), [])
        for task in sorted(waiting, key=lambda task: abs(task - service.task)):
            if ways := encoding.ways_between(task, service.start, service.end):
                waiting.remove(task)
                return ways[service.variant % len(ways)]
        return None

    dump_ways = {
        encoding.labels[node]: len(encoding.ways) + n for n, (node, _) in enumerate(encoding.dumps)
    }
    routes = []
    for route in plan.solutions[-1 if balance else 0].routes:
        dumps = {dump.after: dump_ways.get(dump.site) for dump in route.dumps}
        visits = (
            way
            for done, service in enumerate(route.services, start=1)
            for way in (way_of(service), dumps.get(done))
        )
        routes.append([way for way in visits if way is not None])
    if routes and instance.tasks and not any(way < len(encoding.ways) for r in routes for way in r):
        raise InputError(
            f'The earlier plan, for "{plan.instance}", serves none of these streets. '
            "Start from a plan whose vertices have the same labels, or from none."
        )
    return routes
