"""Doing runs on local processes or on a Dask cluster. Work and results travel as pickles alone."""

from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, as_completed
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

from carprs._util.errors import CarprsError, InputError
from carprs._util.extras import require
from carprs.compile.encoding import encoding_of
from carprs.model.instance import Instance
from carprs.model.options import Options, algorithm_of
from carprs.model.plan import Plan
from carprs.solving.solver import Solver
from carprs.studies.records import Run

_RESUME = "The finished runs are saved: start the study again to resume it."


class Job(NamedTuple):
    name: str
    instance: Instance
    algorithm: str
    options: Options

    @property
    def settings(self) -> dict[str, Any]:
        return self.options.model_dump(exclude_none=True)


def perform(job: Job) -> Run:
    solver = Solver(job.instance, job.options)
    curve: list[tuple[float, float]] = []
    while True:
        event = solver.step()
        if event.best_cost is not None and (not curve or event.best_cost < curve[-1][1]):
            curve.append((event.elapsed, event.best_cost))
        if event.kind == "finished":
            # A copy without the instance, which need not travel back.
            plan = Plan(**dict(solver.plan))
            return Run(
                instance=job.name,
                fingerprint=encoding_of(job.instance).fingerprint,
                algorithm=job.algorithm,
                seed=job.options.seed,
                options=job.settings,
                pareto=algorithm_of(job.options).pareto,
                seconds=event.elapsed,
                cycles=event.cycle,
                curve=tuple(curve),
                plan=plan,
            )


def on_processes(jobs: Sequence[Job], workers: int) -> Generator[Run, None, None]:
    # Unlike multiprocessing, loky works from a notebook and from a script without a main guard.
    # The timeout ends idle workers if the study itself is killed.
    pool = require("loky").ProcessPoolExecutor(min(workers, len(jobs)), timeout=10)
    try:
        for future in as_completed([pool.submit(perform, job) for job in jobs]):
            yield future.result()
    except BrokenExecutor as error:
        raise CarprsError(f"A worker process died. {_RESUME}") from error
    finally:
        pool.shutdown(kill_workers=True)


def on_cluster(jobs: Sequence[Job], client: Any) -> Generator[Run, None, None]:
    """`client` is a Dask client, or a scheduler's address. Dask redoes a dead worker's runs."""
    distributed = require("distributed")
    with ExitStack() as stack:
        if isinstance(client, str):
            try:
                client = stack.enter_context(
                    distributed.Client(client, timeout=10, set_as_default=False)
                )
            except (OSError, ValueError) as error:
                raise InputError(
                    f'No Dask scheduler answers at "{client}". Start one, or correct the address.'
                ) from error
        # A partial keeps Dask from searching the instance for tasks of its own.
        futures = [client.submit(partial(perform, job), pure=False) for job in jobs]
        stack.callback(client.cancel, futures)
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                yield future.result()
        except (distributed.KilledWorker, CancelledError) as error:
            raise CarprsError(f"The cluster lost a run. {_RESUME}") from error
