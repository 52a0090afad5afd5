"""Time to the first plan, peak memory, and Python's share of the time, on large instances.

Each instance is measured in a process of its own, so that peaks of memory do not mix.
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import carprs
from common import Meter, confirm, load


def measure(source: str, seconds: float, threads: int, referee: Path | None) -> str:
    start = time.perf_counter()
    instance = load(source)
    loading = time.perf_counter() - start
    solver = carprs.Solver(instance, time_limit=seconds, threads=threads, seed=1)
    first_cost = solver.plan.best.total_cost
    set_up = time.perf_counter() - start - loading

    meter = Meter(solver)
    start = time.perf_counter()
    while not solver.done:
        solver.step()
    searching = time.perf_counter() - start
    in_core, plan = meter.seconds, solver.plan
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    confirm(Path(source), instance, plan, None if source.isdigit() else referee)
    return (
        f"{instance.name}, {threads} threads: loaded in {loading:.2f} s, first plan {set_up:.2f} s "
        f"later, cost {first_cost:,} to {plan.best.total_cost:,}, {megabytes:.0f} MB, "
        f"{meter.iterations / searching:,.0f} iterations/s, "
        f"Python {1 - in_core / searching:.1%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", help="instance files, or sizes of generated towns")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", nargs="+", type=int, default=[2])
    parser.add_argument("--referee", type=Path, help="a script, run as: SCRIPT INSTANCE PLAN")
    arguments = parser.parse_args()
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for source in arguments.sources:
            for threads in arguments.threads:
                job = pool.submit(measure, source, arguments.time_limit, threads, arguments.referee)
                print(job.result(), flush=True)


if __name__ == "__main__":
    main()
