"""For each algorithm: its usual budget, what it cannot do, and the coordinator that runs it."""

from carprs._core import Maens
from carprs._util.errors import InputError, flag
from carprs.model.instance import Instance, network_of
from carprs.model.options import Options, algorithm_of, merged
from carprs.search.budget import Budget
from carprs.search.context import Context, cheapest, seed_from
from carprs.search.default.balancing import even_start
from carprs.search.default.districting import Districting
from carprs.search.default.irdg import Irdg
from carprs.search.default.pareto import Pareto
from carprs.search.default.schedule import Round
from carprs.search.multiobjective.decomposition import Decomposition
from carprs.search.protocol import Search
from carprs.search.published.idmaens import MemeticBreeder
from carprs.search.published.irdg_idmaens import IrdgIdmaens
from carprs.search.published.irdg_maens import RdgMaens

_MOST_TASKS = 10_000
_KNOWN_RULES = ("capacity", "vehicle_cost", "dump_cost", "last_dump")
_LACKED = {"reverse_cost", "time", "service_time", "other_demand", "window", "deadline", "route"}


def refuse_what_maens_lacks(instance: Instance, algorithm: str, *, has_start: bool) -> None:
    remedy = "Use the default algorithm, irdg."
    if len(instance.tasks) > _MOST_TASKS:
        raise InputError(
            f"{algorithm} needs a table over all pairs of tasks, so it takes at most "
            f"{_MOST_TASKS:,}, not {len(instance.tasks):,}. {remedy}"
        )
    unknown = [name for name in instance.rules.changed() if name not in _KNOWN_RULES]
    for name in sorted(network_of(instance).extras & _LACKED):
        raise InputError(
            f"{algorithm} does not support a street's {name.replace('_', ' ')}. {remedy}"
        )
    for name in unknown + ["start"] * has_start:
        raise InputError(
            f"{algorithm} does not support {name.replace('_', ' ')}, whether from the file or from "
            f"{flag('depot' if name == 'depots' else name)}. {remedy}"
        )


def with_budget(options: Options, instance: Instance) -> tuple[Options, str | None]:
    """Options that end the search and, if a budget had to be chosen, that budget in words."""
    if options.time_limit is not None or options.cycles is not None:
        return options, None
    algorithm = algorithm_of(options)
    if cycles := algorithm.published_cycles:
        words = f"the published {cycles} cycles of {algorithm.generations} generations"
        return merged(options, {"cycles": cycles}), words
    seconds = min(max(round(len(network_of(instance).demands) ** 0.5 / 3), 1), 120) * (
        2 if algorithm.pareto else 1
    )
    return merged(options, {"time_limit": seconds}), f"{seconds} s"


def start(context: Context, budget: Budget) -> Search:
    algorithm = context.algorithm
    if algorithm.optimiser == "tuned" or not context.tasks:
        if algorithm.pareto:
            return Pareto.starting(context, budget)
        first, round = context.first_solution, Round.spending(context, budget)
        if context.options.districts and context.tasks:
            is_even = context.options.balance and not context.is_warm
            free = even_start(context) if is_even else first
            return Districting.starting(context, round, free, first)
        if context.options.few_changes:
            return Irdg.heeding(context, round, first, 1)
        if context.options.balance:
            return Irdg.balancing(context, round)
        return Irdg.starting(context, round, first)

    maens, seed = Maens(context.core, context.first_solution), seed_from(context.random("scanning"))
    founders = maens.first_population(algorithm.population, seed=seed, seconds=budget.seconds_left)
    if algorithm.pareto:
        whole = Decomposition(MemeticBreeder(maens)).including(context, founders)
        return whole if algorithm.grouping == "none" else IrdgIdmaens(whole)
    return RdgMaens(founders, cheapest(founders))
