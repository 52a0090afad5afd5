"""Making vertices where the ends of lines meet."""

from collections import Counter, defaultdict

import numpy as np

from carprs._util.errors import InputError, flag
from carprs._util.extras import require
from carprs._util.wording import counted
from carprs.model.items import Point
from carprs.readers.reading import Reading
from carprs.readers.streets.columns import Roles
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment
from carprs.readers.table import NO, Table

_TOLERANCE, _WIDEST = 0.5, 100
"""Metres: by default, and at most."""
_TYPICAL_STREET = 100
"""Metres. It gives a scale to a plane that has none."""
NEAR_MISS = 10
"""Tolerances. A loose end this near to a street is reported, and a vertex may spread this far."""


def tolerance_of(segments: list[Segment], reading: Reading, geometry: Geometry) -> float:
    if reading.tolerance is not None:
        return reading.tolerance
    if geometry.is_geographic:
        return _TOLERANCE
    lengths = geometry.lengths([geometry.line_of(segment) for segment in segments])
    return float(np.median(lengths)) * _TOLERANCE / _TYPICAL_STREET


def join(
    segments: list[Segment], table: Table, roles: Roles, reading: Reading, geometry: Geometry
) -> None:
    """Move ends within the tolerance onto one point, and name each vertex after its point."""
    tolerance = tolerance_of(segments, reading, geometry)
    if tolerance > _WIDEST and geometry.is_geographic:
        raise InputError(
            f"{flag('tolerance')} is {tolerance} m, which joins whole blocks. Give at most "
            f"{_WIDEST}."
        )
    if moved := _moves(segments, tolerance, geometry):
        within = f"{tolerance:.3g}{' m' * geometry.is_geographic}"
        table.notes.append(f"Joined within {within}: {counted(len(moved), 'line end')}.")

    levels: dict[Point, Counter[str]] = defaultdict(Counter)
    for segment in segments:
        first, *bends, last = segment.line
        segment.line = (moved.get(first, first), *bends, moved.get(last, last))
        segment.level = _level(table, segment.row, roles)
        for end in (0, -1):
            levels[segment.line[end]][segment.level] += 1

    def vertex(segment: Segment, point: Point, role: str) -> str:
        level = table.word(segment.row, roles.get(role)).lstrip("0")
        # Data that is cut at every crossing has a bridge pass through a point, and a street too.
        if not level and levels[point][segment.level] == 2 <= levels[point][""]:
            level = segment.level
        return label_at(point, geometry) + (f"/{level}" if level else "")

    for segment in segments:
        at_tail, at_head = ("from_level", "to_level")[:: -1 if segment.is_turned else 1]
        segment.tail = vertex(segment, segment.line[0], at_tail)
        segment.head = vertex(segment, segment.line[-1], at_head)


def _moves(segments: list[Segment], tolerance: float, geometry: Geometry) -> dict[Point, Point]:
    """Each cluster of ends gathers at its busiest point. A short street keeps its ends apart."""
    shapely, networkx = require("shapely"), require("networkx")
    uses = Counter(segment.line[end] for segment in segments for end in (0, -1))
    points = list(uses)
    spots = shapely.points(geometry.flat(points))
    near = shapely.STRtree(spots).query(spots, "dwithin", tolerance)
    graph = networkx.Graph()
    graph.add_edges_from((points[a], points[b]) for a, b in near.T.tolist() if a < b)
    graph.remove_edges_from((segment.line[0], segment.line[-1]) for segment in segments)
    moves: dict[Point, Point] = {}
    for cluster in networkx.connected_components(graph):
        busiest = max(cluster, key=lambda point: (uses[point], point))
        moves |= dict.fromkeys(cluster - {busiest}, busiest)
    return moves


def _level(table: Table, row: int, roles: Roles) -> str:
    flags = [role for role in ("bridge", "tunnel") if table.word(row, roles.get(role)) not in NO]
    level = table.word(row, roles.get("level"))
    return "".join([*flags, level if level.removeprefix("-").isdigit() and level != "0" else ""])


def label_at(point: Point, geometry: Geometry) -> str:
    """It stays the same when other streets are added, so that an earlier plan still fits."""
    precision = ".6f" if geometry.is_geographic else ".10g"
    return f"{point[0]:{precision}},{point[1]:{precision}}"
