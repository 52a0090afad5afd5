"""Gaps to the best known costs over several seeds, for carprs and perhaps for PyVRP."""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import carprs
from common import BEST_KNOWN, confirm, find_files, gap, setting


class Run(NamedTuple):
    instance: str
    solver: str
    seed: int
    seconds: float
    cost: float
    gap: float | None


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="instance files, or folders of them")
    parser.add_argument("--only", nargs="+", default=[], help='instance names, or "panel"')
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument(
        "--set",
        nargs="+",
        default=[],
        type=setting,
        metavar="OPTION=VALUE",
        help="further options or rules, with values as in JSON",
    )
    parser.add_argument(
        "--until-best-known",
        action="store_true",
        help="save time by ending a run at the best known cost, which can only raise its gap",
    )
    parser.add_argument(
        "--open-ended", action="store_true", help="keep the solver from knowing its time limit"
    )
    parser.add_argument("--pyvrp", type=float, metavar="SECONDS", help="also run PyVRP, once each")
    parser.add_argument("--referee", type=Path, help="a script, run as: SCRIPT INSTANCE PLAN")
    parser.add_argument("--csv", type=Path, help="write every run here")
    return parser.parse_args()


def runs_on(file: Path, arguments: argparse.Namespace) -> Iterator[Run]:
    instance = carprs.read(file)
    for seed in arguments.seeds:
        time_limit = None if arguments.open_ended else arguments.time_limit
        options = carprs.Options(seed=seed, time_limit=time_limit, threads=arguments.threads)
        solver = carprs.Solver(instance, options, **dict(arguments.set))
        enough = BEST_KNOWN.get(file.stem, -1) if arguments.until_best_known else -1
        while (event := solver.step()).kind != "finished" and event.elapsed < arguments.time_limit:
            if event.best_cost is not None and event.best_cost <= enough:
                break
        plan, seconds, cost = solver.plan, event.elapsed, solver.plan.best.total_cost
        confirm(file, solver.instance, plan, arguments.referee)
        yield Run(file.stem, "carprs", seed, seconds, cost, gap(file.stem, cost))
    if arguments.pyvrp:
        import pyvrp_peer

        seed = arguments.seeds[0]
        seconds, cost = pyvrp_peer.solve(instance, arguments.pyvrp, seed)[-1]
        yield Run(file.stem, "PyVRP", seed, seconds, cost, gap(file.stem, cost))


def mean_gap(runs: list[Run]) -> str:
    gaps = [run.gap for run in runs if run.gap is not None]
    return f"{fmean(gaps):8.3f}%" if gaps else f"{'-':>9}"


def main() -> None:
    arguments = parse_arguments()
    solvers = ["carprs", "PyVRP"] if arguments.pyvrp else ["carprs"]
    print(f"{'instance':<22}" + "".join(f"{name + ' best':>14}{'mean gap':>9}" for name in solvers))
    runs: list[Run] = []
    for file in find_files(arguments.paths, arguments.only):
        runs += (latest := list(runs_on(file, arguments)))
        columns = ([run for run in latest if run.solver == name] for name in solvers)
        cells = (f"{min(run.cost for run in own):>14,}{mean_gap(own)}" for own in columns)
        print(f"{file.stem:<22}" + "".join(cells), flush=True)
    columns = ([run for run in runs if run.solver == name] for name in solvers)
    print(f"{'mean':<22}" + "".join(f"{'':>14}{mean_gap(own)}" for own in columns))
    if arguments.csv:
        with arguments.csv.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([Run._fields, *runs])


if __name__ == "__main__":
    main()
