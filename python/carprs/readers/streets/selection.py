"""Choosing what to serve by the streets' own attributes."""

import operator
import re
from collections import Counter
from collections.abc import Callable, Sequence

from carprs._util import text
from carprs._util.errors import InputError, quoted
from carprs.readers.reading import Reading
from carprs.readers.streets.columns import Roles
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table, as_label

_CONDITION = re.compile(r"(.+?)\s*(!=|<=|>=|==?|<|>)\s*(.*)", re.DOTALL)
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def apply(segments: list[Segment], table: Table, roles: Roles, reading: Reading) -> None:
    is_chosen = _meeting(reading.serve, table)
    is_served_twice = _meeting(reading.both_directions, table)
    goes_by_demand = "demand" in roles and not reading.serve and reading.serve_file is None
    for segment in segments:
        if "required" in roles:
            segment.required = table.is_yes(segment.row, roles["required"])
        elif goes_by_demand:
            segment.required = segment.demand > 0
        segment.required &= is_chosen[segment.row]
        segment.both_directions = bool(reading.both_directions) and is_served_twice[segment.row]


def _meeting(conditions: Sequence[str], table: Table) -> list[bool]:
    """For each row, whether it meets all the conditions."""
    rows = range(len(table.rows))
    meets = [True] * len(rows)
    for condition in conditions:
        if condition != "all":
            column, test = _parsed(condition.strip(), table)
            own = [test(row) for row in rows]
            if not any(own):
                common = Counter(table.text(row, column) or "(blank)" for row in rows).most_common(
                    8
                )
                raise InputError(
                    f"{table.source}: no street has {quoted(condition)}. The commonest values of "
                    f"that column are {quoted(', '.join(value for value, _ in common), 200)}."
                )
            meets = list(map(operator.and_, meets, own))
    return meets


def _parsed(condition: str, table: Table) -> tuple[str, Callable[[int], bool]]:
    if not (match := _CONDITION.fullmatch(condition)):
        column = table.column(condition)
        return column, lambda row: table.is_yes(row, column)
    column, sign = table.column(match[1]), match[2]
    if sign in _ORDERINGS:
        bound = text.number(match[3], "bound", f"In {quoted(condition)}")

        def is_within(row: int) -> bool:
            value = table.number(row, column, column)
            return value is not None and bool(_ORDERINGS[sign](value, bound))

        return column, is_within
    wanted = {str(as_label(text.folded(word))) for word in match[3].split(",")}

    def is_listed(row: int) -> bool:
        word = table.word(row, column)
        # OSMnx lists the values of the ways that it merges.
        words = re.findall(r"'([^']*)'", word) if word.startswith("[") else [word]
        return wanted.isdisjoint(words) == (sign == "!=")

    return column, is_listed
