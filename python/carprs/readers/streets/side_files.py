"""Choosing what to serve by a polygon, or by a second file that lists streets."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from carprs.errors import InputError, flag
from carprs.extras import require
from carprs.readers import sources
from carprs.readers.lines import keyword
from carprs.readers.reading import Reading
from carprs.readers.sources.geojson import BY_DEFAULT
from carprs.readers.streets import projection
from carprs.readers.streets.ends import NEAR_MISS, tolerance_of
from carprs.readers.streets.geometry import Geometry, shapes_of
from carprs.readers.streets.segment import Segment, portion
from carprs.readers.table import Table
from carprs.readers.vocabulary import STREET_COLUMNS


def narrow(segments: list[Segment], table: Table, reading: Reading, geometry: Geometry) -> None:
    if reading.serve_file is not None:
        _keep_listed(segments, table, reading, geometry)
    if (area := reading.serve_within) is not None:
        shapely = require("shapely")
        if isinstance(area, shapely.Geometry):
            areas = Table("The polygon", "", "", [], [{}], ["The polygon"], [area])
        else:
            areas = sources.load_table(area, reading.for_side_file())
        polygons = [
            shape for shape in _flat_shapes(areas, geometry) if shapely.get_dimensions(shape) == 2
        ]
        if not polygons:
            raise InputError(f"{areas.source} has no polygon. Give {flag('serve_within')} an area.")
        middles = shapely.line_interpolate_point(
            _flat_streets(segments, geometry), 0.5, normalized=True
        )
        inside = set(shapely.STRtree(middles).query(polygons, "intersects")[1].tolist())
        if not inside:
            raise InputError(
                f"{areas.source} holds none of the streets. Check its coordinate system."
            )
        for number, segment in enumerate(segments):
            segment.required &= number in inside


def _keep_listed(
    segments: list[Segment], table: Table, reading: Reading, geometry: Geometry
) -> None:
    listed = sources.load_table(reading.serve_file, reading.for_side_file())
    columns = {role: listed.first_of(words) for role, words in STREET_COLUMNS.items()}
    has_lines = listed.shapes is not None or columns["geometry"]
    if (
        columns["from"]
        and columns["to"]
        and (not has_lines or _shares_vertices(segments, listed, columns["from"]))
    ):
        matches, key = (
            _by_ends(segments, listed, columns["from"], columns["to"], columns["length"]),
            "their ends",
        )
    elif has_lines:
        matches, key = _by_lines(segments, listed, reading, geometry), "their lines"
    else:
        shared = [
            name
            for name in listed.columns
            if table.first_of([keyword(name)]) and name != columns["demand"]
        ]
        if not shared:
            raise InputError(
                f"{listed.source} shares no column with {table.source}. List streets by an id, a "
                "name, their ends or their lines."
            )
        matches, key = _by_columns(segments, table, listed, shared), ", ".join(shared)

    chosen: set[int] = set()
    for row, found in enumerate(matches):
        if not found:
            raise InputError(
                f"{listed.places[row]} matches no street of {table.source} by {key}. Correct it, "
                "or drop it."
            )
        if columns["required"] and not listed.is_yes(row, columns["required"]):
            continue
        total = sum(segments[number].length for number in found)
        for number in found:
            segment = segments[number]
            share = segment.length / total if total else 1 / len(found)
            if reading.demand_rate is None and columns["demand"]:
                segment.demand = portion(
                    listed.amount(row, columns["demand"], "demand") or 0, share
                )
            if (
                reading.speed is None
                and (cost := listed.amount(row, columns["service_cost"], "service cost"))
                is not None
            ):
                segment.service_cost = portion(cost, share)
        chosen.update(found)
    for number, segment in enumerate(segments):
        segment.required &= number in chosen
    taken = [columns[role] for role in ("demand", "service_cost") if columns[role]]
    own = f" Its own {' and '.join(map(str, taken))} apply." if taken else ""
    table.notes.append(f"The streets to serve are those of {listed.source}, matched by {key}.{own}")


def _shares_vertices(segments: list[Segment], listed: Table, column: str) -> bool:
    vertices = {str(vertex) for segment in segments for vertex in (segment.tail, segment.head)}
    return any(listed.word(row, column) in vertices for row in range(len(listed.rows)))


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
    shapely, lines = require("shapely"), _flat_streets(segments, geometry)
    tree, reach = shapely.STRtree(lines), NEAR_MISS * tolerance_of(segments, reading, geometry)
    for shape in _flat_shapes(listed, geometry):
        yield [] if shape is None else tree.query(shape.buffer(reach), "contains").tolist()


def _by_columns(
    segments: list[Segment], table: Table, listed: Table, shared: list[str]
) -> Iterator[list[int]]:
    own, having = [table.column(name) for name in shared], defaultdict(list)
    for number, segment in enumerate(segments):
        having[tuple(table.word(segment.row, name) for name in own)].append(number)
    for row in range(len(listed.rows)):
        yield having[tuple(listed.word(row, name) for name in shared)]


def _flat_streets(segments: list[Segment], geometry: Geometry) -> Any:
    lines = [geometry.line_of(segment) for segment in segments]
    if not all(lines):
        raise InputError(
            f"Streets can be chosen by place only if all have one. Give {flag('nodes')}."
        )
    return geometry.flat_lines(lines)


def _flat_shapes(other: Table, geometry: Geometry) -> Any:
    """Another file's shapes on the streets' plane. Without a system of its own, it has theirs."""
    shapely = require("shapely")
    shapes = np.array(shapes_of(other, other.first_of(STREET_COLUMNS["geometry"])), dtype=object)
    points = shapely.get_coordinates(shapes)
    if not np.isfinite(points).all():
        raise InputError(f"{other.source} has a coordinate that is not a number. Correct it.")
    if geometry.is_geographic and len(points):
        if other.crs is not None and other.crs is not BY_DEFAULT:
            points = projection.to_lon_lat(other.crs, other)(points)
        elif np.abs(points).max() > 180:
            points = np.array([geometry.to_lon_lat(point) for point in points.tolist()])
    return shapely.set_coordinates(shapely.force_2d(shapes), geometry.flat(points))
