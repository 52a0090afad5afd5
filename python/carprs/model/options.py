"""How to search."""

import dataclasses
import os
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, ValidationError, field_validator, model_validator

from carprs._util.errors import InputError, quoted, suggestion
from carprs._util.pickling import PickledByName
from carprs.model.algorithms import ALGORITHMS, Algorithm, Grouping
from carprs.model.rules import RULE_NAMES

INSTANCE_KEYWORDS = ("depot", "skip_unreachable", *RULE_NAMES)


class Options(PickledByName):
    """The settings of a search. `solve` and `Solver` take the same names as keywords.

    Attributes:
        algorithm: Which algorithm searches.
        time_limit: Seconds of wall time, including shortest paths and the first plan.
        cycles: Cycles to run. Unlike a time limit, this budget gives repeatable results.
        seed: Fixes every random choice.
        threads: Threads to search on. By default, one for each core.
        pareto: Whether to trade total cost against the longest route, and return a front.
        balance: Whether to make the longest route as short as possible, before the total cost.

    The rest are the algorithm's own parameters. Left out, each has its published value.

    Attributes:
        grouping: How routes are grouped: by their distances ("rdg"), at random, or not at all.
        groups: g, the number of groups.
        fuzziness: The exponent alpha. The higher it is, the more surely near routes share a group.
        timely_replacement: IRDG's first improvement: a gain is used as soon as it is made.
        even_allocation: IRDG's second: groups, and directions, get equal shares.
        population: The individuals kept; with two objectives, also the number of directions.
        generations: Generations in each cycle.
        local_search_rate: The chance that a child gets local search.
        neighbourhood: The directions that each direction may breed from.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    algorithm: str = "irdg"
    time_limit: Annotated[float, Field(ge=0, le=1e9)] | None = None
    cycles: Annotated[int, Field(ge=0, le=10**18)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    threads: Annotated[int, Field(ge=1, le=1024)] | None = None
    pareto: bool | None = None
    balance: bool | None = None

    grouping: Grouping | None = None
    groups: Annotated[int, Field(ge=1, le=1000)] | None = None
    fuzziness: Annotated[float, Field(ge=0.1, le=20)] | None = None
    timely_replacement: bool | None = None
    even_allocation: bool | None = None
    population: Annotated[int, Field(ge=2, le=10_000)] | None = None
    generations: Annotated[int, Field(ge=1, le=1_000_000)] | None = None
    local_search_rate: Annotated[float, Field(ge=0, le=1)] | None = None
    neighbourhood: Annotated[int, Field(ge=2)] | None = None

    def __init__(self, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise InputError(_explained(error)) from None

    @field_validator("algorithm")
    @classmethod
    def _known_algorithm(cls, name: str) -> str:
        if name not in ALGORITHMS:
            raise ValueError(suggestion(name, ALGORITHMS))
        return name

    @model_validator(mode="after")
    def _suits_algorithm(self) -> Self:
        named, chosen = ALGORITHMS[self.algorithm], algorithm_of(self)
        if named.optimiser == "maens" and named.pareto != chosen.pareto:
            others = (name for name, each in ALGORITHMS.items() if each.pareto != named.pareto)
            aims = "two objectives" if named.pareto else "one objective"
            raise ValueError(
                f"{self.algorithm} always has {aims}. Leave pareto out, or choose from: "
                f"{', '.join(dict.fromkeys(['irdg', *others]))}."
            )
        if self.balance and (chosen.pareto or chosen.optimiser == "maens"):
            raise ValueError(
                "balance needs the default algorithm, irdg, without pareto. "
                "The last plan of a front is its best balanced."
            )
        for name in _overrides(self).keys() - chosen.parameters() - {"pareto"}:
            raise ValueError(f"The option {name} does not apply to {self.algorithm}. Leave it out.")
        return self


def merged(options: Options | None, keywords: dict[str, Any]) -> Options:
    """The options, with the keywords taking precedence."""
    if options is not None and not isinstance(options, Options):
        raise InputError(
            f"{quoted(options)} is not an Options. Pass settings by name, as in time_limit=10."
        )
    given = options.model_dump(exclude_unset=True) if options else {}
    return Options(**given | keywords)


def algorithm_of(options: Options) -> Algorithm:
    return dataclasses.replace(ALGORITHMS[options.algorithm], **_overrides(options))


def _overrides(options: Options) -> dict[str, Any]:
    names = {field.name for field in dataclasses.fields(Algorithm)}
    return options.model_dump(include=names, exclude_none=True)


def thread_count(options: Options) -> int:
    if options.threads:
        return options.threads
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _explained(error: ValidationError) -> str:
    fault = error.errors()[0]
    remedy = fault["msg"].removeprefix("Value error, ").replace("Input", "It", 1)
    if not fault["loc"]:
        return remedy
    name = str(fault["loc"][0])
    if fault["type"] == "extra_forbidden":
        if name in INSTANCE_KEYWORDS:
            return f'"{name}" belongs to the instance. Pass it to carprs.read or carprs.Instance.'
        known = [*Options.model_fields, *INSTANCE_KEYWORDS]
        return f'There is no option "{name}". {suggestion(name, known)}'
    end = "" if remedy.endswith((".", "?")) else "."
    return f"The option {name} cannot be {quoted(fault['input'])}. {remedy}{end}"
