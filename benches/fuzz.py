"""Mutated input for every reader and loader: no traceback, panic, crash or hang is allowed."""

import argparse
import faulthandler
import sys
import tempfile
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "tests" / "helpers"))
import mutations

HANG = 20
"""Seconds for one input, after which the run dies with a traceback."""


def fuzz(target: str, count: int) -> tuple[str, list[str]]:
    tally: Counter[str] = Counter()
    faults, slowest, last = {}, 0.0, None
    with tempfile.TemporaryDirectory() as folder:
        for seed, outcome in mutations.trials(target, Path(folder), range(count)):
            faulthandler.dump_traceback_later(HANG, exit=True)
            now = time.perf_counter()
            slowest, last = max(slowest, now - (last or now)), now
            if isinstance(outcome, BaseException):
                frames = traceback.extract_tb(outcome.__traceback__)
                frame = [each for each in frames if "site-packages" not in each.filename][-1]
                where = f"{Path(frame.filename).name}:{frame.lineno}"
                faults.setdefault(where, f"  seed {seed}, {where}: {outcome!r:.200}")
            tally[outcome if isinstance(outcome, str) else "FAILED"] += 1
    faulthandler.cancel_dump_traceback_later()
    return f"{target:<14}{dict(tally)}, slowest {slowest:.2f} s", list(faults.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", default=mutations.TARGETS)
    parser.add_argument("--count", type=int, default=10_000, help="inputs for each target")
    arguments, has_failed = parser.parse_args(), False
    with ProcessPoolExecutor() as pool:
        for summary, faults in pool.map(partial(fuzz, count=arguments.count), arguments.targets):
            print(summary, *faults, sep="\n", flush=True)
            has_failed |= bool(faults)
    sys.exit(has_failed)


if __name__ == "__main__":
    main()
