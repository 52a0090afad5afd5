"""Driving a search: a step at a time, as an async stream of events, or to the end."""

import logging
import threading
import time
from collections.abc import AsyncGenerator, Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import anyio
import anyio.to_thread

from carprs import _core, search
from carprs.budget import Budget, with_budget
from carprs.decoding import decode_plan
from carprs.errors import CarprsError, InputError, quoted
from carprs.events import Cycle, Event, Finished, Reason, Started
from carprs.instance import Instance
from carprs.options import Options, algorithm_of, merged
from carprs.plan import Plan
from carprs.search.context import Context

_MOST_MAENS_TASKS = 10_000


def solve(instance: Instance, options: Options | None = None, **keywords: Any) -> Plan:
    """Search until the budget is spent. The keywords are the fields of `Options`.

    With no budget, one is chosen from the size of the instance, and logged.
    """
    solver = Solver(instance, options, **keywords)
    options, chosen = with_budget(solver.options, instance)
    if chosen:
        logging.getLogger("carprs").warning("No budget given: searching for %s.", chosen)
        solver = Solver(instance, options)
    while not solver.done:
        solver.step()
    return solver.plan


class Solver:
    """A search that advances only when asked to. The keywords are the fields of `Options`.

    `step` and `run` drive the same cycles and can be mixed. With no budget, the paper's
    algorithms take the published one, and the default goes on for as long as it is driven.
    """

    def __init__(self, instance: Instance, options: Options | None = None, **keywords: Any) -> None:
        if not isinstance(instance, Instance):
            raise InputError(
                f"{quoted(instance)} is not an Instance. To open a file, use carprs.read."
            )
        self._instance = instance
        self._options = merged(options, keywords)
        if algorithm_of(self._options).optimiser == "maens":
            _refuse_if_too_large(instance, self._options)
            self._options, _ = with_budget(self._options, instance)
        self._budget = Budget(self._options)
        self._context: Context | None = None
        self._search: search.Search | None = None
        self._has_reported = False
        self._halt = _core.Halt()
        self._driver = threading.Lock()
        self._worker = threading.Lock()

    @property
    def instance(self) -> Instance:
        return self._instance

    @property
    def options(self) -> Options:
        return self._options

    @property
    def done(self) -> bool:
        """Whether the budget is spent."""
        return self._search is not None and self._ending() is not None

    @property
    def plan(self) -> Plan:
        """The best so far. If the search has not started, this builds the first plan."""
        return decode_plan(self._instance, self._started().solutions)

    def step(self) -> Event:
        """Run one cycle, unless the budget is spent. The first step also builds the first plan."""
        with self._driving():
            self._started()
            self._work()
        return self._finished() or self._progress()

    async def run(self) -> AsyncGenerator[Event, None]:
        """Search to the end of the budget in a worker thread, with an event after each cycle.

        Nothing runs between events, so leaving the loop stops the search. So does cancellation.
        The time that the loop's body takes counts against the time limit.
        """
        if not self._has_reported:
            if self._search is None:
                await self._work_in_thread()
            event: Event = self._progress()
        else:
            event = await self._next_event()
        while True:
            yielded_at = time.monotonic()
            yield event
            if event.kind == "finished":
                return
            self._budget.charge(time.monotonic() - yielded_at)
            event = await self._next_event()

    async def _next_event(self) -> Event:
        await self._work_in_thread()
        return self._finished() or self._progress()

    async def _work_in_thread(self) -> None:
        abandoned = threading.Event()
        with self._driving():
            try:
                await _in_thread(lambda: self._work(abandoned))
            except BaseException:
                abandoned.set()
                self._halt.set()
                with anyio.CancelScope(shield=True):
                    await _in_thread(self._wait_for_worker)
                raise

    def _wait_for_worker(self) -> None:
        with self._worker:
            pass

    def _started(self) -> search.Search:
        while self._search is None:
            self._work(first_only=True)
        return self._search

    def _work(self, abandoned: threading.Event | None = None, *, first_only: bool = False) -> None:
        """Build the first plan, or else run a cycle. Work that is halted leaves no trace."""
        with self._worker, self._budget.running(), suppress(_core.Halted):
            # In this order, a halt that comes at any moment is noticed.
            self._halt.clear()
            if abandoned and abandoned.is_set():
                return
            if self._context is None:
                self._context = Context(self._instance._encoding, self._options, self._halt)
            if self._search is None:
                self._search = search.start(self._context, self._budget)
            elif not first_only and not self.done:
                self._search = self._search.after_cycle(self._context, self._budget)
                self._budget.cycles += 1

    @contextmanager
    def _driving(self) -> Iterator[None]:
        if not self._driver.acquire(blocking=False):
            raise CarprsError(
                "This solver is already running in another task or thread. "
                "Wait for that, or give each its own Solver."
            )
        try:
            yield
        finally:
            self._driver.release()

    def _ending(self) -> Reason | None:
        return self._budget.exhausted if len(self._instance._encoding.served) else "no_tasks"

    def _finished(self) -> Finished | None:
        reason = self._ending()
        return Finished(reason=reason, **self._figures()) if reason else None

    def _progress(self) -> Started | Cycle:
        kind = Cycle if self._has_reported else Started
        self._has_reported = True
        return kind(**self._figures())

    def _figures(self) -> dict[str, Any]:
        restore = self._instance._encoding.cost_unit.restore
        front = [(restore(each.cost), restore(each.makespan)) for each in self._started().solutions]
        cycle, elapsed = self._budget.cycles, self._budget.elapsed
        return {"cycle": cycle, "elapsed": elapsed, "best_cost": front[0][0], "front": front}


def _refuse_if_too_large(instance: Instance, options: Options) -> None:
    if len(instance.tasks) > _MOST_MAENS_TASKS:
        raise InputError(
            f"{options.algorithm} needs a table over all pairs of tasks, so it takes at most "
            f"{_MOST_MAENS_TASKS:,}, not {len(instance.tasks):,}. Use the default algorithm, irdg."
        )


async def _in_thread(work: Callable[[], None]) -> None:
    # A limiter of its own keeps solvers from using up the threads that a service shares.
    await anyio.to_thread.run_sync(work, abandon_on_cancel=True, limiter=anyio.CapacityLimiter(1))
