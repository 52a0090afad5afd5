"""Pictures, as functions that draw on a matplotlib axis and return it.

Without an axis, each draws on a new pyplot figure.
"""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from carprs.errors import InputError, suggestion
from carprs.extras import require
from carprs.plan import Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from carprs.studies.records import Run, Study

__all__ = ["convergence", "front", "fronts"]


def front(plan: Plan, ax: "Axes | None" = None) -> "Axes":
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
    axes: Axes = ax or require("matplotlib.pyplot").subplots(layout="constrained")[1]
    axes.set_title(title, parse_math=False)
    axes.set(xlabel=x, ylabel=y)
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(axis="x", nbins=6)
    axes.grid(alpha=0.3)
    return axes
