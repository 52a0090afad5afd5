"""How promptly a search stops, how long it stalls the event loop, and what it leaves behind."""

import argparse
import asyncio
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import carprs
from common import load

SHARES = (0.02, 0.2, 0.45, 0.7, 0.9, 1.1, 1.4, 2.0)
"""When to stop, as multiples of the time to the first plan, so that every phase is hit."""


async def drive(solver: carprs.Solver) -> float:
    """Returns the time to the first plan."""
    return [event.elapsed async for event in solver.run()][0]  # noqa: RUF015


async def in_event_loop(instance: carprs.Instance, time_limit: float) -> tuple[float, str]:
    stall = 0.0

    async def tick() -> None:
        nonlocal stall
        while True:
            start = time.perf_counter()
            await asyncio.sleep(0.001)
            stall = max(stall, time.perf_counter() - start - 0.001)

    ticker, overruns, latencies = asyncio.create_task(tick()), [], []
    for seed in (1, 2, 3):
        limit, start = time_limit + seed / 7, time.perf_counter()
        set_up = await drive(carprs.Solver(instance, time_limit=limit, seed=seed))
        overruns.append(time.perf_counter() - start - limit)
    for share in SHARES:
        task = asyncio.create_task(drive(carprs.Solver(instance, time_limit=600)))
        await asyncio.sleep(share * set_up)
        start = time.perf_counter()
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task
        latencies.append(time.perf_counter() - start)
    ticker.cancel()
    figures = {"cancellation": max(latencies), "stall": stall, "overrun": max(overruns)}
    return set_up, ", ".join(f"{name} {1000 * value:.0f} ms" for name, value in figures.items())


def be_interrupted(source: str) -> None:
    # A process that a shell starts in the background would ignore the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    instance = load(source)
    for _ in SHARES:
        try:
            print("searching", flush=True)
            carprs.solve(instance, time_limit=600)
        except KeyboardInterrupt:
            print("stopped", flush=True)


def interruption(source: str, set_up: float) -> float:
    """The longest time from a real SIGINT to KeyboardInterrupt in another process."""
    command, latencies = [sys.executable, __file__, source, "--be-interrupted"], []
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        assert child.stdout
        for share in SHARES:
            child.stdout.readline()
            time.sleep(share * set_up)
            start = time.perf_counter()
            child.send_signal(signal.SIGINT)
            assert child.stdout.readline() == b"stopped\n"
            latencies.append(time.perf_counter() - start)
    return max(latencies)


async def endurance(solves: int) -> None:
    for number in range(1, solves + 1):
        solver = carprs.Solver(
            carprs.generate_town(500, seed=number), time_limit=0.05 if number % 2 else 60
        )
        with suppress(TimeoutError):
            await asyncio.wait_for(drive(solver), None if number % 2 else number % 50 / 1000)
        assert solver.plan.best.routes
        if number % (solves // 5) == 0:
            pages = int(Path("/proc/self/statm").read_text().split()[1])
            threads = len(list(Path("/proc/self/task").iterdir()))
            print(
                f"after {number} solves: {pages * os.sysconf('SC_PAGE_SIZE') / 2**20:.0f} MB, "
                f"{threads} threads"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", help="instance files, or sizes of generated towns")
    parser.add_argument("--time-limit", type=float, default=4)
    parser.add_argument("--solves", type=int, default=0, help="also do this many, cancelling half")
    parser.add_argument("--be-interrupted", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.be_interrupted:
        return be_interrupted(*arguments.sources)
    if arguments.solves:
        asyncio.run(endurance(arguments.solves))
    for source in arguments.sources:
        set_up, words = asyncio.run(in_event_loop(load(source), arguments.time_limit))
        print(f"{source}, at worst: {words}, SIGINT {1000 * interruption(source, set_up):.0f} ms")
    return None


if __name__ == "__main__":
    main()
