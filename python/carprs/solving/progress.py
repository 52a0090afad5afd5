"""A search under way: its state after the last whole cycle, and its figures in the input's unit."""

import threading
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from carprs import _core
from carprs._util import memory
from carprs._util.errors import log
from carprs._util.memory_file import Target
from carprs.bounding.prover import Prover
from carprs.compile import encoding_of, territory
from carprs.compile.decoding import decode_plan
from carprs.compile.first_days import DORMANT, first_days
from carprs.compile.naming import Predecessor
from carprs.compile.street_map import street_map
from carprs.compile.warm_start import WarmStart
from carprs.model.instance import Instance, origin_of
from carprs.model.options import Options, as_stored
from carprs.model.parts import Status
from carprs.model.plan import Plan, Provenance, set_provenance
from carprs.model.stopping import rule_of
from carprs.search.budget import Budget
from carprs.search.context import Context, rank
from carprs.search.default.districting import Districting
from carprs.search.default.irdg import Irdg
from carprs.search.default.phase import Phase
from carprs.search.default.tuning import CITY_TASKS
from carprs.search.protocol import Search
from carprs.solving import algorithms, assignment_feasibility, checkpoint, lateness, unused_settings
from carprs.solving.checkpoint.reading import Reader
from carprs.solving.checkpoint.schema import Checkpoint
from carprs.solving.checkpoint.writing import Writer
from carprs.solving.cluster import Cluster, RemoteCore
from carprs.solving.details import Detail, event_of
from carprs.solving.keeping import KeptRoutes
from carprs.solving.request import Request
from carprs.solving.shortfall import shortfall

_FINISHING = (15e-6, 1e-6)
"""About the seconds that it takes to make a plan, for each service and for each link."""


class Progress:
    """It has a solution from the start, though perhaps none that keeps to the rules.

    Attributes:
        history: The elapsed seconds and the best figure, whenever that fell.
        prover: Given if the options ask for a bound.
        earlier: The plan that the search started from, unless it goes on from a checkpoint.
        fronts: The front after cycles 1, 2, 4, 8 and so on, each with its cycle.
        is_ended_by_rule: Whether the stopping rule said so, when it was last asked.
    """

    def __init__(
        self,
        instance: Instance,
        context: Context,
        search: Search,
        budget: Budget,
        predecessors: Sequence[Predecessor],
    ) -> None:
        self._predecessors = predecessors
        self.earlier: Plan | None = None
        kept = predecessors if context.options.few_changes else ()
        self._kept = KeptRoutes(encoding_of(instance), context.first_solution, kept)
        self._instance, self._budget = instance, budget
        if context.tasks > CITY_TASKS:
            sizes = (context.tasks, len(encoding_of(instance).link_costs))
            budget.finishing = float(np.dot(_FINISHING, sizes))
        self._restore = encoding_of(instance).cost_unit.restore
        self.context, self.search = context, search
        self.history: list[tuple[float, float]] = []
        self.prover = Prover(encoding_of(instance), context.core) if context.options.bound else None
        self.fronts: list[tuple[int, Sequence[tuple[float, float]]]] = []
        self._iterations, self.is_ended_by_rule = context.iterations, False
        self._last_gain: tuple[object, int, float] = (None, 0, 0)
        # A checkpoint may be taken from another thread, and must see whole cycles.
        self._between_cycles = threading.Lock()

    @classmethod
    def begun(
        cls,
        request: Request,
        budget: Budget,
        halt: _core.Halt,
        pool: _core.Threads | None,
        cluster: Cluster | None,
        iterations: int = 0,
    ) -> Self:
        """`iterations` are those of the search that this one takes over from."""
        request.complete()
        instance, start = request.instance, request.start
        encoding, options = encoding_of(instance), request.options
        warm = WarmStart(instance, start, balance=bool(options.balance)) if start else None
        days = first_days(encoding, warm.days() if warm else {}, options.seed, halt)
        earlier, predecessors = warm.routes(days) if warm else (None, [])
        former = (
            territory.former_routes(encoding, earlier) if earlier and options.few_changes else ()
        )
        if len(encoding.served) > CITY_TASKS:
            memory.release()
        context = Context(encoding, options, halt, former, days, pool)
        context.iterations = iterations
        if cluster:
            context.remote = RemoteCore(cluster, context.blueprint, context.core, halt)
        log.info("Prepared %d services after %.2f s.", context.tasks, budget.elapsed)
        try:
            context.construct(earlier)
        except _core.NoVehicle as error:
            raise assignment_feasibility.without_vehicle(instance, *error.args) from None
        if context.first_solution.excess:
            lateness.refuse_remote_tasks(instance)
        progress = cls(instance, context, algorithms.start(context, budget), budget, predecessors)
        progress.earlier = request.earlier
        routes = max(
            each.route_count for each in (*progress.search.solutions, *progress.search.individuals)
        )
        unused_settings.warn_of_few_routes(options, routes)
        progress._record()
        first = progress.search.solutions[0]
        log.info(
            "The first plan has %d routes and costs %s, after %.2f s.",
            *(first.route_count, progress._restore(first.cost), budget.elapsed),
        )
        log.info(progress._activity)
        progress.ask_rule()
        return progress

    @classmethod
    def resumed(
        cls,
        stored: checkpoint.Stored,
        path: Target,
        request: Request,
        budget: Budget,
        halt: _core.Halt,
        pool: _core.Threads | None,
        cluster: Cluster | None,
    ) -> Self:
        request.read()
        saved, request.instance = checkpoint.matched(stored, request.instance, path)
        encoding = encoding_of(request.instance)
        with checkpoint.refusing_damage(path):
            former = [encoding.tasks_stored_as(route) for route in saved.former]
            days = np.array(saved.first_days, np.int64) if saved.first_days else None
            context = Context(encoding, request.options, halt, former, days, pool)
            context.iterations = saved.iterations
            reader = Reader(encoding, context, saved.solutions)
            context.begin_with(reader.whole(0), is_warm=saved.is_warm)
            predecessors = [
                Predecessor(encoding.tasks_stored_as(tasks), day, name, vehicle)
                for tasks, day, name, vehicle in saved.predecessors
            ] or [Predecessor(own, 0, str(place), None) for place, own in enumerate(former, 1)]
            search = reader.search(saved.search)
            progress = cls(request.instance, context, search, budget, predecessors)
            progress.search.solutions[0]
        if cluster:
            context.remote = RemoteCore(cluster, context.blueprint, context.core, halt)
        progress.history = list(saved.history)
        budget.cycles, budget.extensions = saved.cycles, saved.extensions
        budget.charge(saved.elapsed)
        return progress

    @property
    def time_limit(self) -> float | None:
        return self._budget.time_limit

    def run_cycle(self, *, is_watched: bool = False) -> list[Detail]:
        """Returns the steps of the cycle, if it is watched."""
        context, budget, activity = self.context, self._budget, self._activity
        context.iterations = self._iterations
        context.begin_cycle(budget.cycles, is_watched=is_watched)
        state = self.search.after_cycle(context, budget)
        with self._between_cycles:
            self.search, self._iterations = state, context.iterations
            budget.cycles += 1
            self._record()
        if (
            context.algorithm.pareto
            and budget.cycles.bit_count() == 1
            and not state.solutions[0].excess
        ):
            self.fronts.append((budget.cycles, self.figures()["front"]))
        if self._activity != activity:
            log.info("From cycle %d: %s", budget.cycles, self._activity)
        self.ask_rule()
        encoding = encoding_of(self._instance)
        return [event_of(each, budget.cycles, encoding, context) for each in context.steps or ()]

    def ask_rule(self) -> None:
        """Asks the stopping rule, if there is one."""
        if (stop := self.context.options.stop) is None:
            return
        figures, solutions = self.figures(), self.search.solutions
        standing = [(*rank(each), each.makespan) for each in solutions]
        if standing != self._last_gain[0]:
            self._last_gain = standing, figures["cycle"], figures["elapsed"]
        _, cycle, moment = self._last_gain
        status = Status(
            **figures,
            cycles_without_gain=figures["cycle"] - cycle,
            seconds_without_gain=figures["elapsed"] - moment,
        )
        self.is_ended_by_rule = bool(rule_of(stop)(status))

    def renew_patience(self) -> None:
        """Lets a search that its rule has ended go on, as if it had just gained something."""
        self._last_gain, self.is_ended_by_rule = (None, 0, 0), False

    def is_optimal(self) -> bool:
        """Whether the total cost is the only aim, and has met its bound."""
        options, best = self.context.options, self.search.solutions[0]
        has_more_aims = options.balance or options.districts or options.few_changes
        has_more_aims = has_more_aims or self.context.shrinks_fleet or best.delay > 0
        if not self.prover or has_more_aims or self.context.algorithm.pareto:
            return False
        return not (best.excess or best.forgone) and best.cost <= self.prover.bound

    def is_unchanged(self) -> bool:
        """Whether few changes are asked for, and none is needed."""
        return self._kept.are_all and not self._budget.cycles

    def lacks_districts(self) -> bool:
        """Whether they were asked for, and the plan so far has none to speak of."""
        phase, is_asked = self._phase, bool(self.context.options.districts)
        if self.context.options.few_changes:
            return False
        is_scattered = not isinstance(phase, Districting) or phase.is_scattered
        return is_asked and is_scattered and self.search.solutions[0].route_count > 1

    def lacks_day_zones(self) -> bool:
        """Whether they were asked for, and some visits have had to leave the days of
        their zones.
        """
        context, encoding = self.context, encoding_of(self._instance)
        return bool(context.options.day_zones) and any(
            (
                context.first_days[encoding.tasks_of(route.ways)]
                != encoding.fleet.vehicles[route.vehicle].day
            ).any()
            for route in self.search.solutions[0].routes()
        )

    def idle_days(self) -> int:
        """The working days on which the plan has no route, though some work could be done then."""
        encoding, best = encoding_of(self._instance), self.search.solutions[0]
        if not self.context.has_days or best.route_count >= encoding.visits.day_count:
            return 0
        return len(set(self.context.first_days.tolist()) - {DORMANT}) - best.route_count

    def is_starved(self) -> bool:
        """Whether the first solution still stands, for want of time to try anything else."""
        if self.context.algorithm.optimiser == "maens":
            has_searched = self._budget.cycles > 1
        else:
            has_searched = self.context.iterations >= self.context.tasks
        return not has_searched and len(self.history) == 1

    def plan(self) -> Plan:
        solutions = self._solutions
        if solutions[0].excess:
            raise shortfall(self._instance, self.context.core, solutions[0])
        keeps_names = bool(self.context.options.few_changes or origin_of(self._instance).handover)
        plan = decode_plan(
            self._instance,
            self.context.core,
            self._tidied(solutions),
            self._predecessors,
            keeps_names=keeps_names and bool(self._predecessors),
        )
        if self.prover:
            plan = plan.model_copy(update={"lower_bound": self._restore(self.prover.bound)})
        is_balanced, free = bool(self.context.options.balance), None
        if isinstance(phase := self._phase, Districting) and phase.has_searched_freely(
            self.context
        ):
            free = self._figure(phase.free)
        # The last point shows for how long the search has found nothing better.
        history = (*self.history, (self._budget.elapsed, self._figure(solutions[0])))
        set_provenance(plan, Provenance(self._instance, history, is_balanced, free, self.earlier))
        return plan

    def figures(self) -> dict[str, Any]:
        """What every event holds."""
        feasible = (each for each in self._solutions if not each.excess)
        span = self.context.span_unit.restore
        front = [(self._restore(each.cost), span(each.makespan)) for each in feasible]
        return {
            "cycle": self._budget.cycles,
            "elapsed": self._budget.elapsed,
            "best_cost": front[0][0] if front else None,
            "front": front,
            "iterations": self._iterations,
        }

    def checkpoint(self, options: Options, job: dict[str, Any] | None = None) -> Checkpoint:
        with self._between_cycles:
            return self._checkpoint(options, job).sealed()

    def _checkpoint(self, options: Options, job: dict[str, Any] | None) -> Checkpoint:
        encoding, context, budget = encoding_of(self._instance), self.context, self._budget
        writer = Writer(encoding, context)
        search = writer.search(self.search)
        return Checkpoint(
            instance=self._instance.name,
            fingerprint=encoding.fingerprint,
            options=as_stored(options) | {"threads": context.threads},
            cycles=budget.cycles,
            elapsed=budget.elapsed,
            extensions=budget.extensions,
            history=self.history,
            is_warm=context.is_warm,
            former=[encoding.stored_tasks[list(tasks)].tolist() for tasks in context.former],
            predecessors=tuple(
                (
                    encoding.stored_tasks[list(each.tasks)].tolist(),
                    each.day,
                    each.name,
                    each.vehicle,
                )
                for each in self._predecessors
            ),
            handover=origin_of(self._instance).handover,
            first_days=tuple(context.first_days.tolist()) if context.has_days else (),
            solutions=writer.solutions(),
            search=search,
            iterations=self._iterations,
            job=job,
        )

    @property
    def _activity(self) -> str:
        return algorithms.activity_of(self._phase or self.search)

    @property
    def _solutions(self) -> list[_core.Solution]:
        return [*map(self._kept.restored, self.search.solutions)]

    @property
    def _phase(self) -> Phase | None:
        return self.search.phase if isinstance(self.search, Irdg) else None

    def _tidied(self, solutions: Sequence[_core.Solution]) -> list[_core.Solution]:
        context, streets = self.context, street_map(encoding_of(self._instance))
        if context.tasks > CITY_TASKS:
            memory.release()
        if context.has_days and not (context.holds_days or context.is_warm):
            solutions = [*map(context.core.spread_over_days, solutions)]
        return [self._kept.restored(context.core.tidied(each, streets)) for each in solutions]

    def _figure(self, solution: _core.Solution) -> float:
        if self.context.options.balance:
            return self.context.span_unit.restore(solution.makespan)
        return self._restore(solution.cost)

    def _record(self) -> None:
        best = self._solutions[0]
        figure = self._figure(best)
        # Serving more may cost more.
        is_news = not self.history or figure != self.history[-1][1]
        if not best.excess and is_news:
            self.history.append((self._budget.elapsed, figure))
