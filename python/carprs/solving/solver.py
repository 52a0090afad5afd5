"""Driving a search: a step at a time, as an async stream of events, or to the end."""

import logging
import time
from collections.abc import AsyncGenerator, Sequence
from typing import Any, Self

from carprs import _core, search
from carprs._util import files, versioned_json
from carprs._util.errors import InputError, quoted
from carprs.compile.decoding import decode_plan, decode_solutions
from carprs.compile.warm_start import warm_start_routes
from carprs.model.instance import Instance
from carprs.model.options import INSTANCE_KEYWORDS, Options, algorithm_of, merged
from carprs.model.plan import Plan, Provenance, Solution
from carprs.output import notebook
from carprs.search.budget import Budget, with_budget
from carprs.search.context import Context
from carprs.solving import feasibility
from carprs.solving.algorithms import refuse_what_maens_lacks
from carprs.solving.checkpoint import Checkpoint
from carprs.solving.events import Cycle, Event, Finished, Reason, Started
from carprs.solving.worker import Worker


def solve(
    instance: Instance,
    options: Options | None = None,
    *,
    start: Plan | files.StrPath | None = None,
    **keywords: Any,
) -> Plan:
    """Search until the budget is spent. The arguments are those of `Solver`.

    With no budget, one is chosen from the size of the instance, and logged.

    Raises:
        InfeasibleError: If the rules cannot be met, or the search ends before it meets them.
    """
    solver = Solver(instance, options, start=start, **keywords)
    options, chosen = with_budget(solver.options, solver.instance)
    if chosen:
        logging.getLogger("carprs").warning("No budget given: searching for %s.", chosen)
        solver = Solver(solver.instance, options, start=start)
    while not solver.done:
        solver.step()
    return solver.plan


class Solver:
    """A search that advances only when asked to.

    `step` and `run` drive the same cycles and can be mixed. With no budget, the paper's
    algorithms take the published one, and the default goes on for as long as it is driven.

    Args:
        start: An earlier plan, or its file, to improve on. Streets may have changed since.
        **keywords: The fields of `Options`, and any rules to pass to `Instance.replace`.

    Raises:
        InfeasibleError: If the vehicles are plainly too few.
    """

    def __init__(
        self,
        instance: Instance,
        options: Options | None = None,
        *,
        start: Plan | files.StrPath | None = None,
        **keywords: Any,
    ) -> None:
        if not isinstance(instance, Instance):
            raise InputError(
                f"{quoted(instance)} is not an Instance. To open a file, use carprs.read."
            )
        rules = {name: keywords.pop(name) for name in INSTANCE_KEYWORDS if name in keywords}
        self._options = merged(options, keywords)
        self._instance = instance = instance.replace(**rules) if rules else instance
        self._start = start if start is None or isinstance(start, Plan) else Plan.load(start)
        if algorithm_of(self._options).optimiser == "maens":
            refuse_what_maens_lacks(instance, self._options.algorithm, has_start=start is not None)
            self._options, _ = with_budget(self._options, instance)
        feasibility.refuse_small_fleet(instance)
        self._budget = Budget(self._options)
        self._worker = Worker()
        self._context: Context | None = None
        self._search: search.Search | None = None
        self._history: list[tuple[float, float]] = []
        self._has_reported = False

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
        """The best so far. If the search has not started, this builds the first plan.

        Raises:
            InfeasibleError: If no plan so far keeps to the rules.
        """
        solutions = self._started().solutions
        if solutions[0].excess:
            raise feasibility.shortfall(self._instance, solutions[0])
        plan = decode_plan(self._instance, solutions)
        plan._provenance = Provenance(
            self._instance, tuple(self._history), bool(self._options.balance)
        )
        return plan

    @property
    def population(self) -> tuple[Solution, ...]:
        """The solutions that the search is working on. They may break the rules."""
        return decode_solutions(self._instance, self._started().individuals)

    @property
    def groups(self) -> tuple[Solution, ...]:
        """The routes that were last improved together. A search that does not split has one."""
        return decode_solutions(self._instance, self._started().groups)

    def step(self) -> Event:
        """Run one cycle, unless the budget is spent. The first step also builds the first plan."""
        with self._worker.driven():
            self._started()
            self._worker.do(self._cycle)
        return self._finished() or self._progress()

    async def run(self) -> AsyncGenerator[Event, None]:
        """Search to the end of the budget in a worker thread, with an event after each cycle.

        Nothing runs between events, so leaving the loop stops the search. So does cancellation.
        The time that the loop's body takes counts against the time limit.
        """
        if not self._has_reported:
            await self._worker.do_in_thread(self._begin)
            event: Event = self._progress()
        else:
            event = await self._next_event()
        while True:
            cycle, yielded_at = self._budget.cycles, time.monotonic()
            yield event
            if event.kind == "finished" and self.done:
                return
            if cycle == self._budget.cycles:
                self._budget.charge(time.monotonic() - yielded_at)
            event = await self._next_event()

    def extend(self, *, time_limit: float | None = None, cycles: int | None = None) -> None:
        """Allow this much more search. A limit that is left out no longer applies."""
        more, budget = Options(time_limit=time_limit, cycles=cycles), self._budget
        with self._worker.driven():
            budget.extend(more)
            limits = {"time_limit": budget.time_limit, "cycles": budget.cycle_limit}
            self._options = merged(self._options, limits)

    def checkpoint(self, path: files.StrPath) -> None:
        """Write a checkpoint, whole or not at all. Call it between steps or events."""
        with self._worker.driven():
            state = self._started()
            assert self._context is not None
            checkpoint = Checkpoint.of(
                self._context,
                state,
                instance=self._instance.name,
                fingerprint=self._instance._encoding.fingerprint,
                options=self._options.model_dump(exclude_none=True)
                | {"threads": self._context.threads},
                cycles=self._budget.cycles,
                elapsed=self._budget.elapsed,
                extensions=self._budget.extensions,
                history=self._history,
            )
        versioned_json.save(checkpoint, files.as_path(path))

    @classmethod
    def resume(cls, path: files.StrPath, instance: Instance) -> Self:
        """The solver that wrote a checkpoint, with its options and what is left of its budget."""
        path = files.as_path(path)
        saved = Checkpoint.load(path)
        solver = cls(instance, Options(**saved.options))
        if saved.fingerprint != instance._encoding.fingerprint:
            raise InputError(
                f"{path} is a checkpoint of {quoted(saved.instance)}, whose streets or rules "
                f"differ from those of {quoted(instance.name)}. Give the same file and the same "
                "rules."
            )
        solver._context = Context(instance._encoding, solver._options, solver._worker.halt)
        solver._search = saved.restore(solver._context, path)
        solver._history = list(saved.history)
        solver._budget.cycles, solver._budget.extensions = saved.cycles, saved.extensions
        solver._budget.charge(saved.elapsed)
        return solver

    def __repr__(self) -> str:
        state = "not started"
        if self._search is not None:
            cost = self._figures()["best_cost"]
            found = "no feasible plan" if cost is None else f"best cost {cost:,}"
            state = f"{'done at ' * self.done}cycle {self._budget.cycles:,}, {found}"
        return f"<Solver {self._options.algorithm} on {self._instance.name!r}: {state}>"

    def _repr_html_(self) -> str:
        is_ready = self._search is not None and not self._search.solutions[0].excess
        return notebook.solver_html(repr(self), self.plan if is_ready else None)

    async def _next_event(self) -> Event:
        await self._worker.do_in_thread(self._cycle)
        return self._finished() or self._progress()

    def _started(self) -> search.Search:
        while self._search is None:
            self._worker.do(self._begin)
        return self._search

    def _begin(self) -> None:
        if self._search is not None:
            return
        with self._budget.running():
            context = Context(self._instance._encoding, self._options, self._worker.halt)
            feasibility.refuse_short_shift(self._instance, context.dearest_trip)
            context.construct(
                warm_start_routes(self._instance, self._start) if self._start else None
            )
            self._context, self._search = context, search.start(context, self._budget)
            self._record(self._search.solutions)

    def _cycle(self) -> None:
        assert self._context is not None
        assert self._search is not None
        if self.done:
            return
        with self._budget.running():
            state = self._search.after_cycle(self._context, self._budget)
            self._search, self._budget.cycles = state, self._budget.cycles + 1
            self._record(state.solutions)

    def _record(self, solutions: Sequence[_core.Solution]) -> None:
        best, restore = solutions[0], self._instance._encoding.cost_unit.restore
        figure = restore(best.makespan if self._options.balance else best.cost)
        if not best.excess and (not self._history or figure < self._history[-1][1]):
            self._history.append((self._budget.elapsed, figure))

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
        feasible = (each for each in self._started().solutions if not each.excess)
        front = [(restore(each.cost), restore(each.makespan)) for each in feasible]
        cycle, elapsed, cost = (
            self._budget.cycles,
            self._budget.elapsed,
            front[0][0] if front else None,
        )
        return {"cycle": cycle, "elapsed": elapsed, "best_cost": cost, "front": front}
