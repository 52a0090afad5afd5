"""Charts that compare the algorithms of a study."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from carprs._util.errors import InputError, suggestion
from carprs._util.extras import require
from carprs.output.axes import labelled
from carprs.studies.records import Run, Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def fronts(study: Study, instance: str, ax: "Axes | None" = None) -> "Axes":
    """For each algorithm with two objectives, the non-dominated points of all its runs."""
    groups = _runs_on(study, instance)
    ax = labelled(ax, f"{instance}: best points of all runs", "Total cost", "Longest route")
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


def convergence(study: Study, instance: str, ax: "Axes | None" = None) -> "Axes":
    """For each algorithm, the mean of its runs' best costs against time."""
    groups = _runs_on(study, instance)
    ax = labelled(ax, instance, "Seconds", "Mean best cost")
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


def _runs_on(study: Study, instance: str) -> dict[str, list[Run]]:
    if instance not in study.instances:
        raise InputError(f'The study has no "{instance}". {suggestion(instance, study.instances)}')
    return study.runs_on(instance)


def _colour(study: Study, algorithm: str) -> str:
    return f"C{study.algorithms.index(algorithm)}"
