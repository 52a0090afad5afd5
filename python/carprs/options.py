"""How to search."""

import os
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from carprs.algorithms import ALGORITHMS, Algorithm
from carprs.errors import InputError, quoted, suggestion


class Options(BaseModel):
    """The settings of a search. `solve` and `Solver` take the same names as keywords.

    Attributes:
        algorithm: Which algorithm searches.
        time_limit: Seconds of wall time, including shortest paths and the first plan.
        cycles: Cycles to run. Unlike a time limit, this budget gives repeatable results.
        seed: Fixes every random choice.
        threads: Threads to search on. By default, one for each core.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    algorithm: str = "irdg"
    time_limit: Annotated[float, Field(ge=0)] | None = None
    cycles: Annotated[int, Field(ge=0)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    threads: Annotated[int, Field(ge=1, le=1024)] | None = None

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


def merged(options: Options | None, keywords: dict[str, Any]) -> Options:
    """The options, with the keywords taking precedence."""
    if options is not None and not isinstance(options, Options):
        raise InputError(
            f"{quoted(options)} is not an Options. Pass settings by name, as in time_limit=10."
        )
    given = options.model_dump(exclude_unset=True) if options else {}
    return Options(**given | keywords)


def algorithm_of(options: Options) -> Algorithm:
    return ALGORITHMS[options.algorithm]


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
        if name in ("capacity", "depot", "skip_unreachable"):
            return f'"{name}" belongs to the instance. Pass it to carprs.read or carprs.Instance.'
        return f'There is no option "{name}". {suggestion(name, Options.model_fields)}'
    end = "" if remedy.endswith((".", "?")) else "."
    return f"The option {name} cannot be {quoted(fault['input'])}. {remedy}{end}"
