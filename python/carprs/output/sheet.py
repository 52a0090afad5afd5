"""The route sheet: a line for each stretch that a driver follows along one street."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from carprs._util.wording import time_of_day
from carprs.evaluate import itinerary
from carprs.evaluate.checker import instance_of
from carprs.evaluate.itinerary import Moment
from carprs.evaluate.roads import roads_of
from carprs.model import fleet
from carprs.model.geometry import side_of_turn
from carprs.model.instance import Instance, network_of, origin_of
from carprs.model.items import Label
from carprs.model.plan import Plan, Step
from carprs.output import map_features


class Row(NamedTuple):
    """One line of a sheet.

    Attributes:
        start: The street that crosses where the stretch starts, or else the vertex.
        metres: None unless the streets are geographic.
    """

    action: str
    turn: str
    street: str
    start: str
    end: str
    metres: int | None
    cost: float
    cost_so_far: float
    load: float
    time: str
    """When the stretch starts, by the clock. It is empty unless the rules mind the time."""


class Sheets:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._depots = {each.start for each in fleet.postings(instance.rules, instance.depot)}
        self._names: dict[Label, list[str]] = defaultdict(list)
        for street in instance.streets:
            self._names[street.tail].append(street.name)
            self._names[street.head].append(street.name)

    def rows(self, moments: Sequence[Moment]) -> Iterator[Row]:
        shapes, so_far, done = network_of(self._instance).surface, 0.0, 0
        for turn, run in self._runs(moments):
            first, last, cost = run[0], run[-1], sum(step.cost for step in run)
            so_far, began, done = so_far + cost, moments[done].start, done + len(run)
            yield Row(
                first.action,
                turn,
                first.name,
                self._junction(first.start, first.name),
                self._junction(last.end, first.name),
                round(sum(shapes.length(step.line) for step in run)) if shapes.geographic else None,
                _tidy(cost),
                _tidy(so_far),
                last.load,
                clock(self._instance, began) or "",
            )

    def _runs(self, moments: Sequence[Moment]) -> list[tuple[str, list[Step]]]:
        """Each run of steps, with the turn that leads into it."""
        runs: list[tuple[str, list[Step]]] = []
        driven: Step | None = None
        for step, *_, waited in moments:
            turn = self._turn(driven, step) if driven and step.street else ""
            last = runs[-1][1][-1] if runs else None
            # Unnamed streets run together only where the map shows that the road goes straight on.
            goes_on = turn == "straight" or (turn == "" and bool(step.name))
            if (
                last
                and last is driven
                and goes_on
                and not waited
                and (last.action, last.name) == (step.action, step.name)
            ):
                runs[-1][1].append(step)
            else:
                runs.append((turn, [step]))
            driven = step if step.street else driven
        return runs

    def _turn(self, before: Step, after: Step) -> str:
        back = before.line[::-1]
        if after.end == before.start and after.line[:2] == back[:2]:
            return "U-turn"
        if not (back and after.line):
            return ""
        if len(self._names[after.start]) <= 2:
            return "straight"
        heading = network_of(self._instance).surface.heading
        return side_of_turn(heading(back), heading(after.line))

    def _junction(self, vertex: Label, street: str) -> str:
        names = self._names[vertex]
        if vertex in self._depots:
            return "depot"
        if crossing := next((name for name in names if name and name != street), None):
            return crossing
        if self._instance.geographic:
            return "dead end" if len(names) == 1 else ""
        return str(vertex)


def clock(instance: Instance, moment: float) -> str | None:
    """What a clock shows so long after the routes set out, if the rules mind the time."""
    if not roads_of(instance).timing.matters:
        return None
    return time_of_day((instance.rules.start_time or 0) + moment, origin_of(instance).units.time)


def write(plan: Plan, instance: Instance, path: Path) -> None:
    instance = instance_of(plan, instance)
    sheets, best = Sheets(instance), plan.best
    names = [{"start": "from", "end": "to"}.get(name, name) for name in Row._fields]
    headings = ["route", "step", *names[: -1 if clock(instance, 0) is None else None]]
    headings += ["vehicle"] * bool(instance.rules.fleet)
    # Excel reads UTF-8 only if the file starts with a byte-order mark.
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, headings, extrasaction="ignore")
        writer.writeheader()
        for route, moments in enumerate(itinerary.timelines(instance, best)):
            own = {"route": route + 1, "vehicle": _inert(best.routes[route].vehicle)}
            for number, row in enumerate(sheets.rows(moments), start=1):
                cells = dict(zip(names, map(_inert, row), strict=True))
                writer.writerow(own | cells | {"step": number})
        for task, action, reason in map_features.left_out(instance, best):
            item = instance.tasks[task]
            writer.writerow(
                {"action": f"{action}: {reason}", "street": _inert(item.name or str(item))}
            )


def _inert(cell: object) -> object:
    """What a spreadsheet would take for a formula gets the apostrophe that marks it as text."""
    if not isinstance(cell, str) or cell.removeprefix("-").isdigit():
        return cell
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _tidy(cost: float) -> float:
    return int(cost) if float(cost).is_integer() else round(cost, 9)
