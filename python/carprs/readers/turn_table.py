"""A table of turns: from, via, to, and a cost. Without a cost, a turn is banned."""

import math
from typing import Any

from carprs._util.errors import InputError
from carprs.model.items import Turn
from carprs.readers import sources
from carprs.readers.reading import Reading
from carprs.readers.vocabulary import TURN_COLUMNS

_BANS = ("", "ban", "banned", "forbidden", "no", "inf", "infinity")


def read_turns(source: Any, reading: Reading) -> list[Turn]:
    table = sources.load_table(source, reading)
    before, via, after, cost = (table.first_of(words) for words in TURN_COLUMNS.values())
    if not (before and via and after):
        raise InputError(
            f"{table.source} is not a table of turns. Give it the columns from, via, to and cost."
        )
    return [
        Turn(
            table.label(row, before),
            table.label(row, via),
            table.label(row, after),
            math.inf if table.word(row, cost) in _BANS else table.amount(row, cost, "cost") or 0,
            place=place,
        )
        for row, place in enumerate(table.places)
    ]
