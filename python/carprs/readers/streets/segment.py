"""A street while it is being understood."""

from dataclasses import dataclass, replace
from typing import Self

from carprs.model.items import Label, Point


@dataclass(slots=True)
class Segment:
    """One line of one row.

    Attributes:
        row: The row of the table that it comes from.
        line: Its points from tail to head, if it has geometry of its own.
        share: Its part of the row, where that has several lines.
        level: Equal for streets that can meet. It is empty on the ground.
        is_one_way_by_default: Whether only being the edge of a directed graph makes it one-way.
        is_turned: Whether it runs against the row's own direction.
    """

    row: int
    line: tuple[Point, ...]
    share: float = 1
    tail: Label = ""
    head: Label = ""
    level: str = ""
    one_way: bool = False
    is_one_way_by_default: bool = False
    is_turned: bool = False
    length: float = 0
    cost: float = 0
    service_cost: float | None = None
    demand: float = 0
    required: bool = True
    both_directions: bool = False

    def reversed(self) -> Self:
        return replace(
            self, tail=self.head, head=self.tail, line=self.line[::-1], is_turned=not self.is_turned
        )

    def part(self, share: float, tail: Label, head: Label, line: tuple[Point, ...]) -> Self:
        serving = self.service_cost
        return replace(
            self,
            tail=tail,
            head=head,
            line=line,
            length=portion(self.length, share),
            cost=portion(self.cost, share),
            service_cost=None if serving is None else portion(serving, share),
            demand=portion(self.demand, share),
        )


def portion(amount: float, share: float) -> float:
    """Rounded to two decimals or, if that would be coarse, to four digits."""
    if share == 1:
        return amount
    return round(amount * share, 2) if amount * share >= 10 else float(f"{amount * share:.4g}")
