"""The file from which a search goes on.

A search's state is a tree of immutable records. Each is stored under the name that `_KINDS` gives
it, with its fields by name. Those names are thus part of the format: a field may be added with a
default, and any other change needs a migration.
"""

import dataclasses
import hashlib
import json
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from carprs import _core
from carprs._util import versioned_json
from carprs._util.errors import InputError
from carprs.search.context import Context
from carprs.search.default import population, reheating
from carprs.search.default.annealing import Annealing
from carprs.search.default.balancing import Balancing
from carprs.search.default.coevolution import Coevolution
from carprs.search.default.districting import Districting
from carprs.search.default.irdg import Irdg
from carprs.search.default.pareto import CapBreeder, Pareto
from carprs.search.default.schedule import Round
from carprs.search.multiobjective.decomposition import Decomposition
from carprs.search.multiobjective.front import Archive, Point
from carprs.search.protocol import Search
from carprs.search.published.idmaens import MemeticBreeder
from carprs.search.published.irdg_idmaens import IrdgIdmaens
from carprs.search.published.irdg_maens import RdgMaens

_KINDS: dict[str, Any] = {
    "annealing": Annealing,
    "archive": Archive,
    "attempt": reheating.Attempt,
    "balancing": Balancing,
    "brood": population.Brood,
    "cap-breeder": CapBreeder,
    "coevolution": Coevolution,
    "decomposition": Decomposition,
    "districting": Districting,
    "grouped": reheating.Grouped,
    "irdg": Irdg,
    "irdg-idmaens": IrdgIdmaens,
    "member": population.Member,
    "memetic-breeder": MemeticBreeder,
    "pareto": Pareto,
    "point": Point,
    "population": population.Population,
    "rdg-maens": RdgMaens,
    "reheating": reheating.Reheating,
    "round": Round,
    "trial": population.Trial,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}


class Checkpoint(versioned_json.Record):
    """A search between two cycles.

    Attributes:
        options: With the number of threads, on which the search's course depends.
        solutions: The ways and the deadheads of each route. The first is the first solution built.
        state: The search, with each solution as its number in that list.
        former: As in `Context`. It is left out if it is empty.
        checksum: SHA-256 of all the other fields.
    """

    format: Literal["carprs-checkpoint"] = "carprs-checkpoint"
    version: Literal[1] = 1
    instance: str
    fingerprint: str
    options: dict[str, Any]
    cycles: int
    elapsed: float
    extensions: int
    history: list[tuple[float, int | float]]
    is_warm: bool
    solutions: list[list[tuple[list[int], list[int]]]]
    state: dict[str, Any]
    former: Annotated[list[list[int]], Field(exclude_if=lambda value: not value)] = []  # noqa: RUF012
    checksum: str = ""

    @classmethod
    def of(cls, context: Context, search: Search, **fields: Any) -> Self:
        solutions = [context.first_solution]
        state = _plain(search, solutions)
        routes = [solution.stored() for solution in solutions]
        unsealed = cls(
            solutions=routes,
            state=state,
            is_warm=context.is_warm,
            former=[*map(list, context.former)],
            **fields,
        )
        return unsealed.model_copy(update={"checksum": unsealed.digest()})

    @classmethod
    def load(cls, path: Path) -> Self:
        checkpoint = versioned_json.load(cls, path)
        if checkpoint.checksum != checkpoint.digest():
            raise _damaged(path)
        return checkpoint

    def restore(self, context: Context, path: Path) -> Search:
        """The search as it was. This also gives `context` its first solution."""
        try:
            solutions = [context.core.restore(routes) for routes in self.solutions]
            context.begin_with(solutions[0], is_warm=self.is_warm)
            search: Search = _revived(_migrated(self.state, context), solutions, context)
            search.solutions[0]
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
            raise _damaged(path) from error
        return search

    def digest(self) -> str:
        fields = {name: value for name, value in self if name != "checksum"}
        if not self.former:
            del fields["former"]
        return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path} is damaged: it is not as it was saved. Use another checkpoint, or start again."
    )


def _migrated(state: dict[str, Any], context: Context) -> dict[str, Any]:
    """The paper's algorithms may be stored under the kinds of coordinators that they shared."""
    if state["kind"] == "coevolution":
        return {name: state[name] for name in state.keys() - {"optimiser"}} | {"kind": "rdg-maens"}
    if state["kind"] == "decomposition" and context.algorithm.grouping != "none":
        return {"kind": "irdg-idmaens", "whole": state}
    return state


def _plain(value: Any, solutions: list[_core.Solution]) -> Any:
    if isinstance(value, _core.Solution):
        if value not in solutions:
            solutions.append(value)
        return {"kind": "solution", "number": solutions.index(value)}
    if isinstance(value, _core.Maens):
        return {"kind": "maens"}
    if type(value) in _NAMES:
        names = getattr(value, "_fields", None) or [each.name for each in dataclasses.fields(value)]
        return {"kind": _NAMES[type(value)]} | {
            n: _plain(getattr(value, n), solutions) for n in names
        }
    return [_plain(each, solutions) for each in value] if isinstance(value, list | tuple) else value


def _revived(value: Any, solutions: list[_core.Solution], context: Context) -> Any:
    if isinstance(value, list):
        return tuple(_revived(each, solutions, context) for each in value)
    if not isinstance(value, dict):
        return value
    fields = {name: _revived(each, solutions, context) for name, each in value.items()}
    kind = fields.pop("kind")
    if kind == "solution":
        return solutions[fields["number"]]
    if kind == "maens":
        return _core.Maens(context.core, context.first_solution)
    return _KINDS[kind](**fields)
