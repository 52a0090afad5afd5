"""The panel's mean gap against time, on one thread, for carprs and PyVRP in the same run.

carprs plans its search for its time limit, so each of its points is a set of separate runs. PyVRP's
line follows one run on each instance, and its set-up is not counted.
"""

import argparse
from pathlib import Path
from statistics import fmean

import numpy as np
from matplotlib.figure import Figure

import carprs
import pyvrp_peer
from common import PANEL, confirm, find_files, gap

LIMITS = (0.2, 0.6, 2)
CHART = Path("gap-against-time.png")
PEER_LIMIT = 60
PEER_RECORD = 1.78
"""The lowest mean gap that we know PyVRP 0.14 to have reached in that time, with any model."""


def own_gap(file: Path, instance: carprs.Instance, seconds: float, referee: Path | None) -> float:
    plans = [carprs.solve(instance, time_limit=seconds, threads=1, seed=seed) for seed in (1, 2, 3)]
    for plan in plans:
        confirm(file, instance, plan, referee)
    return fmean(gap(file.stem, plan.best.total_cost) for plan in plans)


def draw(ours: np.ndarray, times: np.ndarray, theirs: np.ndarray, path: Path) -> None:
    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    ax = figure.subplots()
    ax.plot(LIMITS, ours, "o-", label="carprs")
    ax.plot(times, theirs, label="PyVRP")
    best = min(theirs[-1], PEER_RECORD)
    ax.axhline(best, color="C1", linestyle=":", label=f"PyVRP at its best, after {PEER_LIMIT} s")
    ax.set(xscale="log", xlabel="Seconds, on one thread", ylabel="Mean gap to best known, %")
    ax.set_xticks([0.2, 0.6, 2, 6, 20, 60], ["0.2", "0.6", "2", "6", "20", "60"])
    ax.set_ylim(bottom=0)
    ax.grid(alpha=0.3)
    ax.legend()
    figure.savefig(path, dpi=120)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the panel's files")
    parser.add_argument("--plot", type=Path, default=CHART)
    parser.add_argument("--referee", type=Path, help="a script, run as: SCRIPT INSTANCE PLAN")
    arguments = parser.parse_args()

    times = np.geomspace(LIMITS[0], PEER_LIMIT, 100)
    ours, theirs = [], []
    print(f"{'':<12}" + "".join(f"{limit:>7} s" for limit in LIMITS) + f"  PyVRP {PEER_LIMIT} s")
    for file in find_files([arguments.folder], PANEL):
        instance = carprs.read(file)
        ours.append([own_gap(file, instance, limit, arguments.referee) for limit in LIMITS])
        history = pyvrp_peer.solve(instance, PEER_LIMIT, seed=1)
        costs = [min(cost for elapsed, cost in history if elapsed <= time) for time in times[:-1]]
        theirs.append([gap(file.stem, cost) for cost in [*costs, history[-1][1]]])
        print(row(file.stem, [*ours[-1], theirs[-1][-1]]), flush=True)
    own_means, peer_means = np.mean(ours, axis=0), np.mean(theirs, axis=0)
    print(row("mean", [*own_means, peer_means[-1]]))
    draw(own_means, times, peer_means, arguments.plot)


def row(name: str, gaps: list[float]) -> str:
    return f"{name:<12}" + "".join(f"{each:>8.2f}%" for each in gaps)


if __name__ == "__main__":
    main()
