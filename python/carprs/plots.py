"""Pictures, as functions that draw on a matplotlib axis and return it.

Without an axis, each draws on a new pyplot figure.
"""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from carprs._util.errors import InputError, suggestion
from carprs._util.extras import require
from carprs._util.wording import amount, counted
from carprs.model.items import Point
from carprs.output import map_features

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from carprs.model.instance import Instance
    from carprs.model.plan import Plan
    from carprs.solving.solver import Solver
    from carprs.studies.records import Run, Study

__all__ = ["convergence", "front", "fronts", "groups", "routes"]

_MOST_IN_LEGEND = 16


def routes(plan: "Plan", ax: "Axes | None" = None, instance: "Instance | None" = None) -> "Axes":
    """A map of the cheapest solution. A plan that was loaded from a file needs its instance."""
    instance = plan._instance_or(instance)
    best, unit = plan.best, instance._origin.unit
    totals = f"{counted(len(best.routes), 'route')}, {amount(best.total_cost, unit)}"
    ax = _base_map(ax, instance, f"{instance.name}: {totals}" if instance.name else totals)
    flat = instance._shapes.flattened
    for number, (route, steps) in enumerate(
        zip(best.routes, plan.itineraries(instance), strict=True)
    ):
        colour, label = (
            map_features.colour(number),
            f"Route {number + 1}, {amount(route.cost, unit)}",
        )
        driven = [flat(step.line) for step in steps if step.action == "deadhead"]
        _draw(ax, driven, color=colour, linewidth=0.8, linestyle=(0, (2, 2)), zorder=4)
        served = [flat(step.line) for step in steps if step.action == "serve"]
        _draw(
            ax, served, color=colour, label=label if len(best.routes) <= _MOST_IN_LEGEND else None
        )
    ax.plot([], [], color="grey", linewidth=0.8, linestyle=(0, (2, 2)), label="Deadheading")
    return _with_legend(ax)


def groups(solver: "Solver", ax: "Axes | None" = None) -> "Axes":
    """A map of the groups of routes that the solver last improved, each in one colour."""
    instance, parts = solver.instance, solver.groups
    ax = _base_map(ax, instance, counted(len(parts), "group"))
    for number, group in enumerate(parts):
        tasks = [instance.tasks[s.task] for route in group.routes for s in route.services]
        label = counted(len(group.routes), "route") if len(parts) <= _MOST_IN_LEGEND else None
        _draw(
            ax,
            map_features.flat_lines(instance, tasks),
            color=map_features.colour(number),
            label=label,
        )
    return _with_legend(ax)


def front(plan: "Plan", ax: "Axes | None" = None) -> "Axes":
    """What a shorter longest route costs, with the knee marked."""
    ax = _labelled(ax, plan.instance, "Total cost", "Longest route")
    points = [(each.total_cost, each.makespan) for each in plan.solutions]
    ax.step(*zip(*points, strict=True), "o-", where="post", label="plans")
    ax.plot(plan.knee.total_cost, plan.knee.makespan, "*", markersize=16, label="knee")
    ax.legend()
    return ax


def fronts(study: "Study", instance: str, ax: "Axes | None" = None) -> "Axes":
    """For each algorithm with two objectives, the non-dominated points of all its runs."""
    groups = _runs_on(study, instance)
    ax = _labelled(ax, f"{instance}: best points of all runs", "Total cost", "Longest route")
    for name, marker in zip(groups, cycle("o*s^Dv")):
        if groups[name][0].pareto:
            points = np.array([point for run in groups[name] for point in run.front], dtype=float)
            best = require("moocore").filter_dominated(points)
            costs, makespans = best[best[:, 0].argsort()].T
            style: dict[str, Any] = {
                "color": _colour(study, name),
                "fillstyle": "none",
                "linewidth": 0.7,
            }
            ax.step(costs, makespans, f"{marker}-", where="post", label=name, **style)
    ax.legend()
    return ax


def convergence(study: "Study", instance: str, ax: "Axes | None" = None) -> "Axes":
    """For each algorithm, the mean of its runs' best costs against time."""
    groups = _runs_on(study, instance)
    ax = _labelled(ax, instance, "Seconds", "Mean best cost")
    for name, runs in groups.items():
        # The mean starts once every run has a cost.
        start, end = max(run.curve[0][0] for run in runs), max(run.seconds for run in runs)
        times = np.linspace(start, end, 200)
        curves = (np.array(run.curve) for run in runs)
        costs = [curve[curve[:, 0].searchsorted(times, side="right") - 1, 1] for curve in curves]
        style: dict[str, Any] = {"color": _colour(study, name), "marker": "o", "markevery": [-1]}
        ax.plot(times, np.mean(costs, axis=0), label=name, **style)
    ax.set_xlim(left=0)
    ax.legend()
    return ax


def _runs_on(study: "Study", instance: str) -> dict[str, list["Run"]]:
    if instance not in study.instances:
        raise InputError(f'The study has no "{instance}". {suggestion(instance, study.instances)}')
    return study.runs_on(instance)


def _colour(study: "Study", algorithm: str) -> str:
    return f"C{study.algorithms.index(algorithm)}"


def _labelled(ax: "Axes | None", title: str, x: str, y: str) -> "Axes":
    axes = _titled(ax, title)
    axes.set(xlabel=x, ylabel=y)
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(axis="x", nbins=6)
    axes.grid(alpha=0.3)
    return axes


def _titled(ax: "Axes | None", title: str) -> "Axes":
    axes: Axes = ax or require("matplotlib.pyplot").subplots(layout="constrained")[1]
    axes.set_title(title, parse_math=False)
    return axes


def _base_map(ax: "Axes | None", instance: "Instance", title: str) -> "Axes":
    map_features.refuse_without_map(instance, "A map")
    ax = _titled(ax, title)
    ax.set_aspect("equal")
    ax.set_axis_off()
    _draw(
        ax,
        map_features.flat_lines(instance, instance.streets),
        color=map_features.STREET_COLOUR,
        linewidth=0.8,
    )
    if skipped := map_features.flat_lines(instance, map_features.skipped(instance)):
        _draw(
            ax,
            skipped,
            color=map_features.SKIPPED_COLOUR,
            linewidth=2.5,
            label="Not served",
            zorder=3,
        )
    shapes = {"Depot": "s", "End": "o", "Dump site": "^"}
    for name, point in map_features.markers(instance):
        ((x, y),) = instance._shapes.flattened([point])
        ax.plot(x, y, shapes[name], color="white", mec="black", mew=2, ms=8, label=name, zorder=5)
    ax.text(1, 0, instance._origin.credit, transform=ax.transAxes, ha="right", fontsize="x-small")
    return ax


def _draw(ax: "Axes", lines: Sequence[Sequence[Point]], **style: Any) -> None:
    """All as one broken line, which is far quicker than many. A line of one point is a dot."""
    points = [xy for line in lines for xy in (*line, (np.nan, np.nan))]
    style.setdefault("linewidth", 1.8)
    ax.plot(*np.reshape(points, (-1, 2)).T, **style)
    if dots := [line[0] for line in lines if len(line) == 1]:
        ax.plot(*np.transpose(dots), ".", color=style["color"])


def _with_legend(ax: "Axes") -> "Axes":
    handles, labels = ax.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    ax.legend(
        once.values(),
        once,
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize="small",
    )
    return ax
