"""How far the best known costs lie above the lower bound. None may lie below it."""

import argparse
from pathlib import Path
from statistics import fmean

import carprs
from common import BEST_KNOWN, find_files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="instance files, or folders of them")
    parser.add_argument("--time-limit", type=float, default=4, help="for the bound alone")
    arguments = parser.parse_args()
    gaps = []
    for file in (each for each in find_files(arguments.paths) if each.stem in BEST_KNOWN):
        progress = carprs.Solver(carprs.read(file), bound=True, threads=1)._under_way()
        progress.prover.advance(arguments.time_limit)
        bound = progress._restore(progress.prover.bound)
        gaps.append(BEST_KNOWN[file.stem] / bound - 1)
        print(f"{file.stem:<22}{bound:>14,}{gaps[-1]:>9.2%}", flush=True)
        assert gaps[-1] >= 0
    print(f"mean {fmean(gaps):.2%}, worst {max(gaps):.2%}")


if __name__ == "__main__":
    main()
