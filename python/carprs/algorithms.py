"""The named algorithms. Each is a choice of optimiser, of grouping and of replacement."""

from dataclasses import dataclass
from typing import Literal

Grouping = Literal["none", "random", "rdg"]


@dataclass(frozen=True)
class Algorithm:
    """The fields that `Options` also has can be overridden there."""

    grouping: Grouping = "rdg"
    groups: int | None = None
    fuzziness: float = 5
    timely_replacement: bool = True
    even_allocation: bool = True


ALGORITHMS = {"irdg": Algorithm()}
