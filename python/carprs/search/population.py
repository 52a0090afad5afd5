"""A memetic search, for instances so small that one long annealing would waste the budget.

Founders are annealed from scratch. Then each child takes some routes from a second parent, is
annealed from a mild temperature, and replaces its first parent unless it is dearer.
"""

import math
import random
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from carprs._core import MOST_CROSSED, AnnealJob, Solution
from carprs.budget import Budget
from carprs.search.annealing import COLD, UNKNOWN_PENALTY, Penalty, temperature
from carprs.search.context import Context, cheapest, seed_from
from carprs.search.schedule import THREAD_ITERATIONS, Round

FEWEST, MOST = 5, 30
"""Members. Where the budget allows fewer, one solution and its groups make better use of it."""
FOUNDING_SHARE = 0.3
CHILD_ITERATIONS_PER_TASK = 30
FOUNDER_HEAT, CHILD_HEAT = 0.4, 0.18


class _Trial(NamedTuple):
    """A solution that is being annealed. A founder has no parent."""

    working: Solution
    penalty: Penalty = UNKNOWN_PENALTY
    best: Solution | None = None
    parent: int | None = None
    mate: Solution | None = None


class _Member(NamedTuple):
    solution: Solution
    penalty: Penalty


class _Brood(NamedTuple):
    """Trials that are annealed side by side, in stages of one cycle each."""

    trials: tuple[_Trial, ...]
    heat: float
    iterations: int
    stages: int
    stage: int = 0


@dataclass(frozen=True)
class Population:
    round: Round
    best: Solution
    members: tuple[_Member, ...] = ()
    brood: _Brood | None = None

    @staticmethod
    def suits(context: Context, round: Round) -> bool:
        return context.tasks <= MOST_CROSSED and _size(context, round) >= FEWEST

    def after_cycle(self, context: Context, budget: Budget) -> Self:
        rng = context.random(budget.cycles)
        brood = _advanced(self.brood or self._conceive(context, rng), context, budget, rng)
        best = cheapest([self.best, *(trial.best for trial in brood.trials)])
        if brood.stage < brood.stages:
            return replace(self, best=best, brood=brood)
        return replace(self, best=best, brood=None, members=self._survivors(brood))

    def _conceive(self, context: Context, rng: random.Random) -> _Brood:
        size = _size(context, self.round)
        if len(self.members) < size:
            length = FOUNDING_SHARE * self.round.iterations / max(size, context.threads)
            each, stages = _fitted(length)
            count = (
                min(each, math.ceil((size - len(self.members)) / context.threads)) * context.threads
            )
            trials = [_founder(context, rng) for _ in range(count)]
            return _Brood(tuple(trials), FOUNDER_HEAT, THREAD_ITERATIONS // each, stages)
        each, stages = _fitted(CHILD_ITERATIONS_PER_TASK * context.tasks)
        trials = [self._child(rng) for _ in range(each * context.threads)]
        return _Brood(tuple(trials), CHILD_HEAT, THREAD_ITERATIONS // each, stages)

    def _child(self, rng: random.Random) -> _Trial:
        first, second = rng.sample(range(len(self.members)), k=2)
        return _Trial(*self.members[first], parent=first, mate=self.members[second].solution)

    def _survivors(self, brood: _Brood) -> tuple[_Member, ...]:
        members = list(self.members)
        for trial in brood.trials:
            if trial.best is None:
                continue
            if trial.parent is None:
                members.append(_Member(trial.best, trial.penalty))
                continue
            # A cost that another member has already is most likely a copy of that member.
            costs = [member.solution.cost for member in members]
            if trial.best.cost <= costs.pop(trial.parent) and trial.best.cost not in costs:
                members[trial.parent] = _Member(trial.best, trial.penalty)
        return tuple(members)


def _size(context: Context, round: Round) -> int:
    return min(MOST, int(math.sqrt(2 * round.iterations) / max(1, context.tasks)))


def _fitted(iterations: float) -> tuple[int, int]:
    """For trials of about this length: how many fit a thread's cycle, and the cycles each takes."""
    cycles = max(iterations, 500) / THREAD_ITERATIONS
    return max(1, round(1 / cycles)), max(1, round(cycles))


def _founder(context: Context, rng: random.Random) -> _Trial:
    # Founders differ in their number of routes, which annealing rarely changes.
    return _Trial(context.core.construct(fullness=rng.uniform(0.85, 1), seed=seed_from(rng)))


def _advanced(brood: _Brood, context: Context, budget: Budget, rng: random.Random) -> _Brood:
    first, last = (
        temperature(context, brood.heat, COLD, stage / brood.stages)
        for stage in (brood.stage, brood.stage + 1)
    )
    jobs = [
        AnnealJob(
            trial.working,
            mate=trial.mate,
            iterations=brood.iterations,
            temperatures=(first, last),
            penalty=trial.penalty,
            seed=seed_from(rng),
        )
        for trial in brood.trials
    ]
    trials = []
    for trial, outcome in zip(
        brood.trials, context.core.anneal(jobs, budget.seconds_left), strict=True
    ):
        best = cheapest([outcome.best, trial.best]) if outcome.best else trial.best
        trials.append(_Trial(outcome.last, outcome.penalty, best, trial.parent))
    return brood._replace(trials=tuple(trials), stage=brood.stage + 1)
