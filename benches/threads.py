"""The work of two threads against that of one.

The two searches take turns of half a second, so that both meet the machine's changes of speed.
"""

import argparse
import time

import carprs
from common import Meter, load

TURN = 0.5


def speed_up(instance: carprs.Instance, seconds: float, seed: int) -> float:
    solvers = [carprs.Solver(instance, time_limit=seconds, threads=n, seed=seed) for n in (1, 2)]
    meters, spent = [Meter(solver) for solver in solvers], [0.0, 0.0]
    while not all(solver.done for solver in solvers):
        for index, solver in enumerate(solvers):
            start = time.perf_counter()
            while not solver.done and time.perf_counter() - start < TURN:
                solver.step()
            spent[index] += time.perf_counter() - start
    one, two = (meter.iterations / each for meter, each in zip(meters, spent, strict=True))
    return two / one


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="+", help="instance files, or sizes of generated towns")
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    arguments = parser.parse_args()
    for instance in map(load, arguments.sources):
        ratios = [speed_up(instance, arguments.time_limit, seed) for seed in arguments.seeds]
        print(f"{instance.name:<22}" + "".join(f"{ratio:6.2f}" for ratio in ratios), flush=True)


if __name__ == "__main__":
    main()
