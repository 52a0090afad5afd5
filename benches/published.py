"""The paper's algorithms beside the figures that their authors published.

The published means are from Mei, Li and Yao (2014), each over 30 runs.
"""

import argparse
import time
from pathlib import Path
from statistics import fmean

import carprs
from common import confirm, find_files, gap

PUBLISHED_MEANS = {
    "maens": {
        "egl-e1-B": 4501,
        "egl-e2-B": 6331,
        "egl-e3-A": 5898,
        "egl-e4-C": 11626,
        "egl-s1-A": 5021,
        "egl-s2-B": 13198,
    },
    "rdg-maens": {"egl-g1-C": 1251535, "egl-g1-E": 1526998, "egl-g2-E": 1632008},
}


def compare_costs(folder: Path, algorithm: str, referee: Path | None) -> None:
    print(f"{algorithm:<12}{'published':>12}{'carprs':>10}{'seconds':>9}")
    rows = []
    for file in find_files([folder], PUBLISHED_MEANS[algorithm]):
        instance, costs, start = carprs.read(file), [], time.perf_counter()
        for seed in (1, 2, 3):
            solver = carprs.Solver(instance, algorithm=algorithm, seed=seed)
            while not solver.done:
                solver.step()
            confirm(file, instance, solver.plan, referee)
            costs.append(solver.plan.best.total_cost)
        means = PUBLISHED_MEANS[algorithm][file.stem], fmean(costs)
        rows.append([gap(file.stem, mean) for mean in means])
        seconds = (time.perf_counter() - start) / len(costs)
        print(
            f"{file.stem:<12}{rows[-1][0]:>11.2f}%{rows[-1][1]:>9.2f}%{seconds:>9.0f}", flush=True
        )
    theirs, ours = map(fmean, zip(*rows, strict=True))
    print(f"{'mean':<12}{theirs:>11.2f}%{ours:>9.2f}%")


def time_ten_generations(folder: Path) -> None:
    for file in find_files([folder], ["egl-s4-C", "egl-g1-A"]):
        instance = carprs.read(file)
        solvers = (carprs.Solver(instance, algorithm="maens", threads=1, seed=s) for s in (1, 2, 3))
        print(file.stem, *(f"{solver.step().elapsed:.2f} s" for solver in solvers), sep="  ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=[*PUBLISHED_MEANS, "speed"])
    parser.add_argument("folder", type=Path, help="holds the egl and EGL-G files")
    parser.add_argument("--referee", type=Path, help="a script, run as: SCRIPT INSTANCE PLAN")
    arguments = parser.parse_args()
    if arguments.what == "speed":
        time_ten_generations(arguments.folder)
    else:
        compare_costs(arguments.folder, arguments.what, arguments.referee)


if __name__ == "__main__":
    main()
