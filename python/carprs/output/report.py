"""The report: one HTML file with a plan's map, figures and sheets."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from carprs.evaluate import itinerary
from carprs.evaluate.itinerary import Moment
from carprs.model import fleet
from carprs.model.instance import Instance, network_of, origin_of
from carprs.model.plan import Plan, Route, Solution, Step, provenance_of
from carprs.output import map_features, page
from carprs.output.sheet import Sheets

_MOST_SERVICES = 300_000
"""Over all the plans of a front. A longer front is thinned out, to keep the file small."""
_FEWEST_PLANS = 3


def write(plan: Plan, instance: Instance, path: Path) -> None:
    title, scripts = instance.name or "Routes", ["chart.js", "report.js"]
    page.write(path, "report.html", scripts, title, _data(plan, instance))


def _data(plan: Plan, instance: Instance) -> dict[str, Any]:
    routes, shown = _Routes(instance), _thinned(plan, len(instance.tasks))
    solutions = [
        {"cost": each.total_cost, "makespan": each.makespan, "routes": routes.numbers(each)}
        for each in shown
    ]
    postings = fleet.postings(instance.rules, instance.depot)
    left_out = map_features.left_out(instance, plan.best)
    notes = list(instance.notes)
    if len(shown) < len(plan.solutions):
        notes.append(f"The front has {len(plan.solutions)} plans, of which {len(shown)} are shown.")
    return {
        "unit": origin_of(instance).unit,
        "rules": instance.rules.in_words(*origin_of(instance).units),
        "timeUnit": origin_of(instance).units.time,
        "capacity": None
        if instance.rules.dump_sites or instance.rules.fleet
        else instance.capacity,
        "hasFees": any(each.fixed_cost or each.running_cost != 1 for each in postings),
        "tasks": len(instance.tasks) - len(left_out),
        "map": page.Map(instance).data(plan.best.unserved)
        if network_of(instance).has_map
        else None,
        "colours": [map_features.colour(n) for n in range(max(len(each.routes) for each in shown))],
        "routes": routes.data,
        "solutions": solutions,
        "history": provenance_of(plan).history,
        "isBalanced": provenance_of(plan).is_balanced,
        "skipped": [
            [
                instance.tasks[task].name or str(instance.tasks[task]),
                reason,
                instance.tasks[task].place,
            ]
            for task, _, reason in left_out
        ],
        "notes": notes,
        "credit": origin_of(instance).credit,
    }


def _thinned(plan: Plan, tasks: int) -> Sequence[Solution]:
    stride = math.ceil(len(plan.solutions) / max(_FEWEST_PLANS, _MOST_SERVICES // max(1, tasks)))
    kept = {id(each) for each in (*plan.solutions[::stride], plan.knee, plan.solutions[-1])}
    return [each for each in plan.solutions if id(each) in kept]


class _Routes:
    """The routes of all solutions. Neighbours on a front share many, which are kept once."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._sheets = Sheets(instance)
        self._item_numbers = {id(item): number for number, item in enumerate(instance.items)}
        self._known: dict[Route, int] = {}
        self.data: list[dict[str, Any]] = []

    def numbers(self, solution: Solution) -> list[int]:
        for route, course in zip(
            solution.routes, itinerary.courses(self._instance, solution.routes), strict=True
        ):
            if self._known.setdefault(route, len(self.data)) == len(self.data):
                self.data.append(
                    self._route(route, list(itinerary.timeline(self._instance, course)))
                )
        return [self._known[route] for route in solution.routes]

    def _route(self, route: Route, moments: list[Moment]) -> dict[str, Any]:
        steps = [each.step for each in moments]
        return {
            "vehicle": route.vehicle,
            "duration": route.duration,
            "cost": route.cost,
            "load": route.load,
            "tasks": len(route.services),
            "dumps": len(route.dumps),
            "deadheading": sum(step.cost for step in steps if step.action == "deadhead"),
            "path": [self._code(step) for step in steps if step.action != "unload"],
            "sheet": list(self._sheets.rows(moments)),
        }

    def _code(self, step: Step) -> int:
        """Four times the item's number, plus 2 if it is driven backward, plus 1 if it is served."""
        item = step.street or self._instance.tasks[step.task or 0]
        backward = bool(
            step.street and step.line != network_of(self._instance).surface.line(step.street)
        )
        return 4 * self._item_numbers[id(item)] + 2 * backward + (step.action == "serve")
