"""Choosing what to serve by a second file that lists streets."""

from collections import defaultdict
from collections.abc import Iterator

from carprs._util.errors import InputError
from carprs._util.extras import require
from carprs._util.text import keyword
from carprs.readers import sources
from carprs.readers.reading import Reading
from carprs.readers.streets.columns import Roles
from carprs.readers.streets.end_junctions import NEAR_MISS, tolerance_of
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment, portion
from carprs.readers.table import Table, as_label
from carprs.readers.vocabulary import STREET_COLUMNS


def narrow(segments: list[Segment], table: Table, reading: Reading, geometry: Geometry) -> None:
    listed = sources.load_table(reading.serve_file, reading.for_side_file())
    roles = {
        role: column for role, words in STREET_COLUMNS.items() if (column := listed.first_of(words))
    }
    key, matches = _matches(segments, table, listed, roles, reading, geometry)
    demand = roles.get("demand") if reading.demand_rate is None else None
    service_cost = roles.get("service_cost") if reading.speed is None else None

    chosen: set[int] = set()
    for row, found in enumerate(matches):
        if not found:
            raise InputError(
                f"{listed.places[row]} matches no street of {table.source} by {key}. Correct it, "
                "or drop it."
            )
        if "required" in roles and not listed.is_yes(row, roles["required"]):
            continue
        chosen.update(found)
        load, cost = (
            listed.amount(row, demand, "demand"),
            listed.amount(row, service_cost, "service cost"),
        )
        total = sum(segments[number].length for number in found)
        for segment in (segments[number] for number in found):
            share = segment.length / total if total else 1 / len(found)
            if demand:
                segment.demand = portion(load or 0, share)
            if cost is not None:
                segment.service_cost = portion(cost, share)
    for number, segment in enumerate(segments):
        segment.required &= number in chosen
    table.notes.append(f"The streets to serve are those of {listed.source}, matched by {key}.")
    if taken := " and ".join(filter(None, (demand, service_cost))):
        table.notes.append(f"Taken from that file instead: {taken}.")


def _matches(
    segments: list[Segment],
    table: Table,
    listed: Table,
    roles: Roles,
    reading: Reading,
    geometry: Geometry,
) -> tuple[str, Iterator[list[int]]]:
    """What the rows are matched by, and the numbers of the segments that each stands for."""
    has_lines = listed.shapes is not None or "geometry" in roles
    if roles.keys() >= {"from", "to"}:
        starts = {as_label(listed.text(row, roles["from"])) for row in range(len(listed.rows))}
        if not has_lines or any(starts & {each.tail, each.head} for each in segments):
            return "their ends", _by_ends(
                segments, listed, roles["from"], roles["to"], roles.get("length")
            )
    if has_lines:
        return "their lines", _by_lines(segments, listed, reading, geometry)
    own = {roles.get(role) for role in ("demand", "service_cost", "required")}
    shared = [
        name for name in listed.columns if name not in own and table.first_of([keyword(name)])
    ]
    if not shared:
        raise InputError(
            f"{listed.source} shares no column with {table.source}. List streets by an id, a "
            "name, their ends or their lines."
        )
    return ", ".join(shared), _by_columns(segments, table, listed, shared)


def _by_ends(
    segments: list[Segment], listed: Table, tail: str, head: str, length: str | None
) -> Iterator[list[int]]:
    between = defaultdict(list)
    for number, segment in enumerate(segments):
        between[frozenset((segment.tail, segment.head))].append(number)
    for row in range(len(listed.rows)):
        start = listed.label(row, tail)
        found = between[frozenset((start, listed.label(row, head)))]
        found = [n for n in found if not segments[n].one_way or segments[n].tail == start] or found
        if len(found) > 1 and (wanted := listed.amount(row, length, "length")) is not None:
            found = [min((abs(segments[number].length - wanted), number) for number in found)[1]]
        yield found


def _by_lines(
    segments: list[Segment], listed: Table, reading: Reading, geometry: Geometry
) -> Iterator[list[int]]:
    shapely, lines = require("shapely"), geometry.flat_lines(segments)
    tree, reach = shapely.STRtree(lines), NEAR_MISS * tolerance_of(segments, reading, geometry)
    for shape in geometry.flat_shapes(listed):
        yield [] if shape is None else tree.query(shape.buffer(reach), "contains").tolist()


def _by_columns(
    segments: list[Segment], table: Table, listed: Table, shared: list[str]
) -> Iterator[list[int]]:
    own, having = [table.column(name) for name in shared], defaultdict(list)
    for number, segment in enumerate(segments):
        having[tuple(table.word(segment.row, name) for name in own)].append(number)
    for row in range(len(listed.rows)):
        yield having[tuple(listed.word(row, name) for name in shared)]
