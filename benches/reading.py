"""The time and the memory of whole commands on a grid of streets in a CSV of x1, y1, x2 and y2."""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def write_grid(path: Path, streets: int) -> None:
    side = math.ceil(math.sqrt(streets / 2)) + 1
    corners = ((9 + 0.0012 * (n // side), 52 + 0.0009 * (n % side), n) for n in range(side**2))
    rows = (
        f"{x:.6f},{y:.6f},{x + east:.6f},{y + north:.6f}\n"
        for x, y, n in corners
        for east, north, exists in ((0.0012, 0, n // side < side - 1), (0, 0.0009, (n + 1) % side))
        if exists
    )
    with path.open("w") as file:
        file.write("x1,y1,x2,y2\n")
        file.writelines(row for _, row in zip(range(streets), rows, strict=False))


def measure(arguments: list[str], folder: str) -> str:
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-m", "carprs", *arguments]
    with subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    seconds, code = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
    return f"{seconds:.1f} s, {usage.ru_maxrss / 1024:,.0f} MB, exit {code}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[100_000, 2_000_001])
    parser.add_argument("--command", default="info", help="what comes before the file")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for size in arguments.sizes:
            write_grid(Path(folder, "grid.csv"), size)
            for _ in range(arguments.repeats):
                result = measure([*arguments.command.split(), "grid.csv"], folder)
                print(f"{size:,} streets: {result}", flush=True)


if __name__ == "__main__":
    main()
