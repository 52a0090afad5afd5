"""One vehicle on real streets: the gap to an optimum, or to a bound."""

import argparse
from pathlib import Path

import carprs
import towns

KERBS = {"both_directions": "all"}
CASES = (
    ("Cambridge", {}, 334_419),
    ("Cambridge", KERBS, 484_299),
    ("Cambridge", towns.TURN_COSTS, 370_870),
    # `--bound` proves this one. With U-turns judged as in version 0.1, it proves 531,614.
    ("Cambridge", KERBS | towns.TURN_COSTS, 533_698),
    ("Paris", {"vehicles": 1, "end": "anywhere"}, 418_589),
)
"""The others were found with HiGHS and by min-cost flow, apart from carprs."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the street networks")
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    arguments = parser.parse_args()
    for town, settings, least in CASES:
        instance, gaps = towns.read(arguments.folder, town, **settings), []
        for seed in arguments.seeds:
            plan = carprs.solve(instance, time_limit=arguments.time_limit, threads=2, seed=seed)
            assert carprs.check(instance, plan) == []
            gaps.append(f"{plan.best.total_cost / least - 1:.3%}")
        print(town, *settings, *gaps, flush=True)


if __name__ == "__main__":
    main()
