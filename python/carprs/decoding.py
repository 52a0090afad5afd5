"""The core's solutions, in the instance's own labels and units."""

from collections.abc import Iterable

from carprs import _core
from carprs.encoding import Encoding
from carprs.instance import Instance
from carprs.plan import Plan, Route, Service, Skipped, Solution


def decode_plan(instance: Instance, solutions: Iterable[_core.Solution]) -> Plan:
    return Plan(
        instance=instance.name,
        solutions=tuple(_solution(instance._encoding, solution) for solution in solutions),
        skipped=tuple(
            Skipped(task=task, description=str(instance.tasks[task]), reason=reason)
            for task, reason in instance.unreachable.items()
        ),
    )


def _solution(encoding: Encoding, solution: _core.Solution) -> Solution:
    restore = encoding.cost_unit.restore
    routes = tuple(
        Route(
            cost=restore(cost),
            load=encoding.load_unit.restore(load),
            services=_services(encoding, ways),
        )
        for cost, load, ways in solution.routes()
    )
    return Solution(
        total_cost=restore(solution.cost), makespan=restore(solution.makespan), routes=routes
    )


def _services(encoding: Encoding, ways: list[int]) -> tuple[Service, ...]:
    rows = encoding.ways[ways]
    rows[:, 0] = encoding.served[rows[:, 0]]
    labels = encoding.labels
    return tuple(
        Service(task=task, start=labels[start], end=labels[end])
        for task, start, end in rows.tolist()
    )
