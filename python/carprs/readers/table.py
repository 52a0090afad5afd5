"""Rows with named columns: what every source of street data is turned into."""

import math
import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from carprs._util import text
from carprs._util.errors import InputError, quoted, suggestion
from carprs._util.text import keyword
from carprs.model import validation
from carprs.model.items import Label, Point, Turn

_WHOLE_LABEL = re.compile(r"(0|-?[1-9][0-9]{0,29})([.,]0+)?")
_NO_VALUE = ("nan", "none", "null", "<null>")
YES, NO = ("yes", "y", "true", "t", "1", "x"), ("no", "n", "false", "f", "0", "")


@dataclass
class Table:
    """Street data as it was read.

    Attributes:
        source: The file or the object, for messages.
        name: That of the instance.
        places: Where each row was read.
        shapes: A shapely geometry, or None, for each row of a GIS layer.
        crs: The coordinate system, if the source states one.
        nodes: The positions of the vertices, in that system.
        roles: The columns whose roles the format itself fixes.
        is_self_explaining: Whether it fixes all of them, so that none is to be guessed.
        is_directed: Whether a row that does not say otherwise is one-way.
        has_layers: Whether it was one of several that a caller could have named.
        takes_encoding: Whether its format leaves the encoding of text open.
    """

    source: str
    format: str
    name: str
    columns: list[str]
    rows: Sequence[Mapping[str, Any]]
    places: Sequence[str]
    shapes: Sequence[Any] | None = None
    crs: Any = None
    nodes: dict[Label, Point] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    is_self_explaining: bool = False
    is_directed: bool = False
    has_layers: bool = False
    takes_encoding: bool = False
    turns: list[Turn] = field(default_factory=list)
    credit: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _marks: dict[str, str | None] = field(default_factory=dict)

    def column(self, name: str) -> str:
        """The column that a user means, in whatever case and spacing."""
        found = name if name in self.columns else self.first_of([keyword(name)])
        if found is None:
            raise InputError(
                f"{self.source} has no column {quoted(name)}. {suggestion(name, self.columns)}"
            )
        return found

    def first_of(self, keywords: Sequence[str]) -> str | None:
        by_keyword = {keyword(name): name for name in reversed(self.columns) if name[:1] != "@"}
        return next((by_keyword[word] for word in keywords if word and word in by_keyword), None)

    def text(self, row: int, column: str | None) -> str:
        """A cell, trimmed. It is empty if there is no such column."""
        value = self.rows[row].get(column) if column else None
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return ""
        if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
            value = int(value)
        # JSON can spell half of a character, which no file can then be given.
        return str(value).strip().encode(errors="replace").decode()

    def word(self, row: int, column: str | None) -> str:
        """A cell as a code: in lower case, with 1.0 as 1, and empty for the spellings of null."""
        word = text.folded(self.text(row, column))
        return "" if word in _NO_VALUE else str(as_label(word))

    def label(self, row: int, column: str) -> Label:
        if not (word := self.text(row, column)):
            raise InputError(
                f"{self.places[row]}: {quoted(column)} is empty. Name a vertex, or drop the row."
            )
        value = self.rows[row][column]
        if isinstance(value, float) and value.is_integer():
            return validation.label(value, f"{self.places[row]}: the vertex")
        return as_label(word)

    def number(self, row: int, column: str | None, what: str) -> float | None:
        """None for an empty cell."""
        if column is None or not self.word(row, column):
            return None
        value = self.rows[row][column]
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            value = text.number(self.text(row, column), what, self.places[row], self._mark(column))
        if not abs(value) < 1e300:
            raise InputError(f"{self.places[row]}: the {what} is infinite. Give a finite number.")
        return int(value) if isinstance(value, numbers.Integral) else float(value)

    def amount(self, row: int, column: str | None, what: str) -> float | None:
        value = self.number(row, column, what)
        return (
            None if value is None else validation.amount(value, f"{self.places[row]}: the {what}")
        )

    def point(self, row: int, x: str, y: str) -> Point:
        values = [self.number(row, column, "coordinate") for column in (x, y)]
        return validation.point(values, f"{self.places[row]}:")

    def is_yes(self, row: int, column: str) -> bool:
        if (word := self.word(row, column)) not in YES + NO:
            raise InputError(
                f"{self.places[row]}: {quoted(column)} is {quoted(word)}. Give yes or no."
            )
        return word in YES

    def _mark(self, column: str) -> str | None:
        """A column's own numbers tell its decimal mark best, and otherwise the whole table's do."""
        if column not in self._marks:
            own = (self.text(row, column) for row in range(len(self.rows)))
            cells = (cell for row in self.rows for cell in row.values() if isinstance(cell, str))
            self._marks[column] = text.decimal_mark(own) or text.decimal_mark(cells)
        return self._marks[column]


def as_label(word: str) -> Label:
    """7 and 7.0 are one vertex, but 007 is text."""
    match = _WHOLE_LABEL.fullmatch(word)
    return int(match[1]) if match else word
