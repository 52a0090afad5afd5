"""Finding the streets that the rows of a second file stand for."""

from collections import defaultdict
from collections.abc import Iterator

from carprs._util.errors import InputError
from carprs._util.extras import require
from carprs._util.text import keyword
from carprs.readers.columns import Roles
from carprs.readers.streets.context import NEAR_MISS, Context
from carprs.readers.streets.segments import Segments
from carprs.readers.streets.work import cross_streets
from carprs.readers.table import Table, as_label
from carprs.readers.vocabulary import STREET_COLUMNS

Matches = Iterator[list[int]]
"""For each row, the numbers of its segments."""


def roles_of(listed: Table) -> Roles:
    return {role: c for role, words in STREET_COLUMNS.items() if (c := listed.first_of(words))}


def has_shapes(listed: Table) -> bool:
    return listed.shapes is not None or "geometry" in roles_of(listed)


def names_vertices(listed: Table, segments: Segments) -> bool:
    roles = roles_of(listed)
    starts = set(map(as_label, listed.texts(roles.get("from"))))
    return "to" in roles and not starts.isdisjoint(segments.vertices.labels)


def matches(listed: Table, segments: Segments, context: Context) -> tuple[str, list[list[int]]]:
    """What the rows are matched by, and the segments of each. One that has none is an error."""
    key, each_row = _matches(listed, segments, context)
    found = list(each_row)
    if [] in found:
        raise InputError(
            f"{listed.places[found.index([])]} matches no street of {context.table.source} by "
            f"{key}. Correct it, or drop it."
        )
    return key, found


def _matches(listed: Table, segments: Segments, context: Context) -> tuple[str, Matches]:
    table, roles = context.table, roles_of(listed)
    if names_vertices(listed, segments):
        return "their ends", _by_ends(listed, segments, roles)
    if has_shapes(listed):
        return "their lines", _by_lines(listed, segments, context)
    if columns := cross_streets.columns_of(listed, table):
        return "their cross streets", cross_streets.matches(listed, columns, segments, context)
    if roles.keys() >= {"from", "to"}:
        return "their ends", _by_ends(listed, segments, roles)
    own = {roles.get(role) for role in ("demand", "service_cost", "required")}
    shared = {
        name: column
        for name in listed.columns
        if name not in own and (column := table.first_of([keyword(name)]))
    }
    if not shared and "name" in roles and "name" in context.roles:
        shared = {roles["name"]: context.roles["name"]}
    if not shared:
        raise InputError(
            f"{listed.source} shares no column with {table.source}. List streets by an id, a "
            "name, their cross streets, their ends or their lines."
        )
    return ", ".join(shared), _by_columns(listed, segments, table, shared)


def _by_ends(listed: Table, segments: Segments, roles: Roles) -> Matches:
    ends, between = segments.end_labels(), defaultdict(list)
    for number, pair in enumerate(ends):
        between[frozenset(pair)].append(number)
    for row in range(listed.size):
        start = listed.label(row, roles["from"])
        found = between[frozenset((start, listed.label(row, roles["to"])))]
        found = [n for n in found if not segments.one_way[n] or ends[n][0] == start] or found
        if (
            len(found) > 1
            and (wanted := listed.amount(row, roles.get("length"), "length")) is not None
        ):
            found = [min((abs(segments.length[number] - wanted), number) for number in found)[1]]
        yield found


def _by_lines(listed: Table, segments: Segments, context: Context) -> Matches:
    tree = require("shapely").STRtree(context.geometry.flat_lines(segments))
    reach = NEAR_MISS * context.tolerance(segments)
    for shape in context.geometry.flat_shapes(listed):
        yield [] if shape is None else tree.query(shape.buffer(reach), "contains").tolist()


def _by_columns(listed: Table, segments: Segments, table: Table, shared: dict[str, str]) -> Matches:
    keys, having = list(zip(*map(table.words, shared.values()), strict=True)), defaultdict(list)
    for number, row in enumerate(segments.row.tolist()):
        having[keys[row]].append(number)
    for key in zip(*map(listed.words, shared), strict=True):
        yield having[key]
