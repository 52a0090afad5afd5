"""Which way each street may be driven.

A wrong guess sends a truck against the traffic, so none is made.
"""

from carprs._util.errors import InputError, flag, quoted, suggestion
from carprs._util.text import folded, keyword
from carprs._util.wording import counted
from carprs.readers.reading import Reading
from carprs.readers.streets.columns import Roles, is_given
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table
from carprs.readers.vocabulary import STREET_COLUMNS

_MEANINGS = FORWARD, BACKWARD, BOTH, CLOSED = "forward", "backward", "both", "closed"
_PLAIN = {
    **dict.fromkeys(
        ("yes", "y", "true", "1", "forward", "oneway", "one-way", "one way", "ft"), FORWARD
    ),
    **dict.fromkeys(("-1", "reverse", "backward", "tf"), BACKWARD),
    **dict.fromkeys(
        ("", "no", "false", "0", "both", "b", "twoway", "two-way", "two way", "tw"), BOTH
    ),
    # OSMnx lists the values of the ways that it merges.
    **dict.fromkeys(("[false, true]", "[true, false]"), FORWARD),
}
_CLOSED_COST = 1_000_000
"""What osm2po and its like give as the cost against a one-way street, in place of -1."""


def apply(segments: list[Segment], table: Table, roles: Roles, reading: Reading) -> list[Segment]:
    """The segments that are open, each one-way one running from its tail to its head."""
    stated = _stated(table, roles, reading)
    open_segments, closed = [], []
    for segment in segments:
        direction = stated[segment.row] if stated else FORWARD if table.is_directed else BOTH
        segment.one_way = direction != BOTH
        segment.is_one_way_by_default = table.is_directed and not stated
        if direction == CLOSED:
            closed.append(table.places[segment.row])
        else:
            open_segments.append(segment.reversed() if direction == BACKWARD else segment)
    if not open_segments:
        raise InputError(
            f"{table.source}: every street is closed in both directions. Check "
            f"{flag('one_way_values')}."
        )
    if closed:
        table.warnings.append(
            f"{closed[0]} is closed in both directions. Left out for that reason: "
            f"{counted(len(closed), 'street')}."
        )
    return open_segments


def _stated(table: Table, roles: Roles, reading: Reading) -> list[str] | None:
    """The direction of each row, if any column says."""
    if "one_way" in roles:
        columns = [roles["one_way"]]
    else:
        columns = (
            []
            if is_given("one_way", reading)
            else [c for c in table.columns if _looks_like_one(table, c)]
        )
    found = {column: _decoded(table, column, reading) for column in columns}
    if "reverse_cost" in roles:
        by_costs = [_by_costs(table, row, roles) for row in range(len(table.rows))]
        # Costs that close nothing say nothing, and a column that the caller names overrules them.
        if set(by_costs) != {BOTH} and "one_way" not in roles:
            found[roles["reverse_cost"]] = by_costs
    if not found:
        if reading.one_way_values:
            raise InputError(
                f"{table.source} has no column of directions. Name it with --columns one_way=NAME."
            )
        return None
    (column, directions), *others = found.items()
    for other, theirs in others:
        for place, first, second in zip(table.places, directions, theirs, strict=True):
            if first != second:
                raise InputError(
                    f"{place}: {quoted(column)} says {first}, but {quoted(other)} says {second}. "
                    "Name the column of one-way streets with --columns one_way=NAME (columns=)."
                )
    roles["one_way"] = column
    return directions


def _looks_like_one(table: Table, column: str) -> bool:
    name = keyword(column)
    # "oneway:bicycle" and its like are for other traffic.
    is_named = name in STREET_COLUMNS["one_way"] or ("ONEWAY" in name and ":" not in column)
    words = set()
    for row in range(len(table.rows)):
        words.add(word := table.word(row, column))
        if not is_named and word not in ("", "b", "ft", "tf", "n"):
            return False
    return any(words) if is_named else "tf" in words or words >= {"ft", "b"}


def _decoded(table: Table, column: str, reading: Reading) -> list[str]:
    words = [table.word(row, column) for row in range(len(table.rows))]
    meanings = _vocabulary(set(words), keyword(column))
    for word, meaning in reading.one_way_values.items():
        if meaning not in _MEANINGS:
            raise InputError(
                f"{flag('one_way_values')} has no meaning {quoted(meaning)}. "
                f"{suggestion(meaning, _MEANINGS)}"
            )
        meanings[folded(word)] = meaning
    for place, word in zip(table.places, words, strict=True):
        if word not in meanings:
            values = ", ".join(sorted(filter(None, set(words)))[:8])
            raise InputError(
                f"{place}: the column {quoted(column)} looks as if it marks one-way streets, but "
                f"what {quoted(word)} means is unclear. Say what its values ({quoted(values)}) "
                "mean with --one-way-values VALUE=forward,VALUE=backward,VALUE=both "
                "(one_way_values=), or ignore it with --columns one_way=none."
            )
    decoded = {word: meanings[word] for word in sorted(set(words))}
    if column[:1] != "@":
        table.notes.append(
            f"In {column}: " + ", ".join(f"{w or 'blank'} = {m}" for w, m in decoded.items()) + "."
        )
    return [decoded[word] for word in words]


def _vocabulary(words: set[str], name: str) -> dict[str, str]:
    """The meanings that are safe, given the company that the words keep."""
    if "TWOWAY" in name or "BIDIR" in name:
        return dict.fromkeys(("yes", "y", "true", "1", ""), BOTH) | dict.fromkeys(
            ("no", "n", "false", "0"), FORWARD
        )
    meanings = dict(_PLAIN)
    if "2" in words:
        # Then 1 may be any of the three, and so may 0.
        del meanings["1"], meanings["0"]
    if "b" in words:
        meanings |= {"f": FORWARD, "t": BACKWARD}
    if words & {"b", "ft", "tf"}:
        # Esri's N means no traffic, but others' means "not one-way".
        return meanings | ({"n": CLOSED} if words & {"b", ""} else {})
    return meanings | ({"n": BOTH} if "y" in words or "ONEWAY" in name else {})


def _by_costs(table: Table, row: int, roles: Roles) -> str:
    ahead, back = (
        table.number(row, roles.get(role), "cost") or 0 for role in ("cost", "reverse_cost")
    )
    if ahead < 0 or back < 0:
        is_ahead_open, is_back_open = ahead >= 0, back >= 0
    else:
        barred = max(_CLOSED_COST, 1000 * min(ahead, back))
        is_ahead_open, is_back_open = ahead < barred, back < barred
    if is_ahead_open:
        return BOTH if is_back_open else FORWARD
    return BACKWARD if is_back_open else CLOSED
