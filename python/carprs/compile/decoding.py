"""The core's solutions, in the instance's own labels and units."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from carprs import _core
from carprs.compile.encoding import Encoding, encoding_of
from carprs.model.instance import Instance, origin_of
from carprs.model.plan import Plan, Route, Skipped, Solution


def decode_plan(instance: Instance, solutions: Iterable[_core.Solution]) -> Plan:
    return Plan(
        instance=instance.name,
        solutions=decode_solutions(instance, solutions),
        skipped=tuple(
            Skipped(task=task, description=str(instance.tasks[task]), reason=reason)
            for task, reason in instance.unreachable.items()
        ),
        settings=dict(origin_of(instance).settings),
        side_files=dict(origin_of(instance).side_files),
    )


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A plan has no cycles, and looking for them in a city's would take as long as building it."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@_collector_paused()
def decode_solutions(
    instance: Instance, solutions: Iterable[_core.Solution]
) -> tuple[Solution, ...]:
    encoding = encoding_of(instance)
    return tuple(
        Solution(
            total_cost=encoding.cost_unit.restore(solution.cost),
            makespan=encoding.cost_unit.restore(solution.makespan),
            routes=tuple(_route(encoding, *route) for route in solution.routes()),
        )
        for solution in solutions
    )


def _route(encoding: Encoding, cost: int, load: int, visits: list[int]) -> Route:
    labels, first_dump = encoding.labels, len(encoding.ways)
    ways: list[int] = []
    dumps = []
    for way in visits:
        if way < first_dump:
            ways.append(way)
        else:
            dumps.append({"after": len(ways), "site": labels[encoding.dumps[way - first_dump][0]]})
    tasks, starts, ends = encoding.ways[ways].T
    rows = zip(encoding.served[tasks].tolist(), starts.tolist(), ends.tolist(), strict=True)
    services: list[dict[str, Any]] = [
        {"task": task, "from": labels[start], "to": labels[end]} for task, start, end in rows
    ]
    if encoding.has_turns:
        for way, service in zip(ways, services, strict=True):
            if service["from"] == service["to"]:
                service["variant"] = encoding.ways_between(*service.values()).index(way)
    return Route.model_validate(
        {
            "cost": encoding.cost_unit.restore(cost),
            "load": encoding.load_unit.restore(load),
            "services": services,
            "dumps": dumps,
        }
    )
