"""From the state of a search to the records of a checkpoint."""

from collections.abc import Iterable

from carprs._core import Solution
from carprs.compile.encoding import Encoding
from carprs.search.context import Context
from carprs.search.default.balancing import Balancing
from carprs.search.default.coevolution import Coevolution
from carprs.search.default.districting import Districting, FreeSearch
from carprs.search.default.irdg import Irdg
from carprs.search.default.pareto import CapBreeder, Pareto
from carprs.search.default.phase import Phase
from carprs.search.default.population import Brood, Member, Population
from carprs.search.default.reheating import Reheating
from carprs.search.default.schedule import Round
from carprs.search.default.shrinking import Shrinking
from carprs.search.multiobjective.decomposition import Decomposition
from carprs.search.protocol import Search
from carprs.search.published.irdg_idmaens import IrdgIdmaens
from carprs.search.published.irdg_maens import RdgMaens
from carprs.solving.checkpoint import schema


class Writer:
    """It numbers each solution when it first meets it, beginning with the first one built."""

    def __init__(self, encoding: Encoding, context: Context) -> None:
        self._span_unit = context.span_unit
        self._encoding, self._solutions = encoding, [context.first_solution]

    def solutions(self) -> list[schema.Solution]:
        """All those that have been met."""
        encoding = self._encoding
        visits = [*encoding.stored_ways.tolist(), *range(-1, -1 - len(encoding.dumps), -1)]
        return [
            schema.Solution(
                routes=[
                    schema.Route(
                        vehicle=encoding.fleet.core_types.index(route.vehicle),
                        visits=[visits[way] for way in route.ways],
                    )
                    for route in solution.routes()
                ],
                unserved=encoding.stored_tasks[solution.unserved].tolist(),
            )
            for solution in self._solutions
        ]

    def search(self, search: Search) -> schema.Search:
        match search:
            case Irdg():
                return self._irdg(search)
            case Pareto(ends, Decomposition(CapBreeder(penalties)) as front):
                return schema.Pareto(
                    ends=[*map(self._irdg, ends)],
                    front=self._front(front),
                    penalties=list(penalties),
                )
            case RdgMaens(population, best, sizes):
                return schema.RdgMaens(
                    population=self._numbers(population),
                    best=self._number(best),
                    group_sizes=list(sizes),
                )
            case Decomposition():
                return schema.Idmaens(front=self._front(search))
            case IrdgIdmaens(whole, guide, sizes):
                return schema.IrdgIdmaens(
                    front=self._front(whole),
                    guide=self._number_if_any(guide),
                    group_sizes=list(sizes),
                )
        raise TypeError(f"A checkpoint has no record for {type(search).__name__}.")

    def _irdg(self, search: Irdg) -> schema.Irdg:
        return schema.Irdg(
            round=_round(search.round),
            phase=self._phase(search.phase),
            upcoming=list(search.upcoming),
        )

    def _phase(self, phase: Phase) -> schema.Phase:
        match phase:
            case Coevolution():
                return self._annealing(phase)
            case Population():
                return schema.Population(
                    round=_round(phase.round),
                    best=self._number(phase.best),
                    members=self._members(phase.members),
                    brood=self._brood(phase.brood) if phase.brood else None,
                    speed=phase.speed,
                )
            case Reheating():
                return schema.Reheating(
                    round=_round(phase.round),
                    kept=self._numbers(phase.kept),
                    working=self._numbers(phase.groups),
                    attempts=[
                        schema.Attempt(
                            penalty=each.penalty,
                            routes=each.available.routes,
                            pools=list(each.available.pools),
                        )
                        for each in phase.attempts
                    ],
                    stage=phase.stage,
                )
            case Shrinking():
                return schema.Shrinking(
                    round=_round(phase.round),
                    best=self._number(phase.best),
                    attempts=self._members(phase.attempts),
                    has_tried=phase.has_tried,
                )
            case FreeSearch(annealing, free, best):
                return schema.FreeSearch(
                    annealing=self._annealing(annealing),
                    free=self._number(free),
                    best=self._number(best),
                )
            case Districting(annealing, free, best, cut_surcharge):
                return schema.Districts(
                    annealing=self._annealing(annealing),
                    free=self._number(free),
                    best=self._number(best),
                    cut_surcharge=self._encoding.cost_unit.restore(cut_surcharge),
                )
        raise TypeError(f"A checkpoint has no record for {type(phase).__name__}.")

    def _annealing(self, phase: Coevolution) -> schema.Annealing:
        optimiser, balancing = phase.optimiser, None
        if isinstance(optimiser, Balancing):
            balancing = schema.Balancing(
                is_afresh=optimiser.is_afresh, is_at_floor=optimiser.floor is not None
            )
        return schema.Annealing(
            round=_round(optimiser.round),
            penalty=optimiser.penalty,
            minds_preferences=optimiser.minds_preferences,
            balancing=balancing,
            cap=optimiser.cap and self._span_unit.restore(optimiser.cap),
            groups=self._numbers(phase.groups),
            best=self._number(phase.best),
        )

    def _members(self, members: Iterable[Member]) -> list[schema.Member]:
        return [
            schema.Member(solution=self._number(each.solution), penalty=each.penalty)
            for each in members
        ]

    def _brood(self, brood: Brood) -> schema.Brood:
        trials = [
            schema.Trial(
                working=self._number(each.working),
                penalty=each.penalty,
                best=self._number_if_any(each.best),
                parent=each.parent,
                mate=self._number_if_any(each.mate),
            )
            for each in brood.trials
        ]
        return schema.Brood(
            trials=trials,
            heat=brood.heat,
            iterations=brood.iterations,
            stages=brood.stages,
            stage=brood.stage,
        )

    def _front(self, front: Decomposition) -> schema.Front:
        cost, makespan = front.archive.worst
        return schema.Front(
            population=self._numbers(front.individuals),
            archive=self._numbers(front.solutions),
            worst=(self._encoding.cost_unit.restore(cost), self._span_unit.restore(makespan)),
        )

    def _number(self, solution: Solution) -> int:
        if solution not in self._solutions:
            self._solutions.append(solution)
        return self._solutions.index(solution)

    def _number_if_any(self, solution: Solution | None) -> int | None:
        return None if solution is None else self._number(solution)

    def _numbers(self, solutions: Iterable[Solution]) -> list[int]:
        return [self._number(each) for each in solutions]


def _round(round: Round) -> schema.Round:
    return schema.Round(
        first_cycle=round.first_cycle,
        cycles=round.cycles,
        iterations=round.iterations,
        share=round.share,
        first_second=round.first_second,
        extensions=round.extensions,
        span=round.span,
    )
