"""The one place that reaches up through the layers, for `plan.save` and its like.

Each function imports its target when it is called, so the model loads without the layers above it.
"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from carprs.model.instance import Instance
    from carprs.model.plan import Plan, Step


def itineraries(plan: Plan, instance: Instance | None) -> list[list[Step]]:
    from carprs.evaluate import checker, itinerary

    return itinerary.of_solution(checker.instance_of(plan, instance), plan.best)


def save(
    plan: Plan, path: Path, instance: Instance | None, *, legs: bool, compare: Plan | None
) -> None:
    from carprs.output import formats

    formats.write(plan, path, instance, legs=legs, compare=compare)


def save_streets(plan: Plan, path: Path, instance: Instance | None) -> None:
    from carprs.output import street_layer

    street_layer.write(plan, path, instance)


def figures(plan: Plan, instance: Instance | None) -> dict[str, float]:
    from carprs.evaluate import figures

    return figures.of_plan(plan, instance)


def save_problems(instance: Instance, path: Path) -> None:
    from carprs.output import problems

    problems.write(instance, path)


def instance_html(instance: Instance) -> str:
    from carprs.output import notebook

    return notebook.instance_html(instance)


def plan_html(plan: Plan) -> str:
    from carprs.output import notebook

    return notebook.plan_html(plan)
