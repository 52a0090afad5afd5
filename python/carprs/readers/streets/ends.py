"""Making vertices where the ends of lines meet."""

from collections import Counter, defaultdict

import numpy as np

from carprs.errors import InputError, flag
from carprs.extras import require
from carprs.items import Point
from carprs.readers.reading import Reading
from carprs.readers.streets.columns import Roles
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment
from carprs.readers.table import NO, Table
from carprs.wording import counted

_TOLERANCE, _WIDEST = 0.5, 100
"""Metres: by default, and at most."""
NEAR_MISS = 10
"""Tolerances. A loose end this near to a street is reported, and a vertex may spread this far."""


def tolerance_of(segments: list[Segment], reading: Reading, geometry: Geometry) -> float:
    if reading.tolerance is not None:
        return reading.tolerance
    if geometry.is_geographic:
        return _TOLERANCE
    return (
        float(np.median(geometry.lengths([geometry.line_of(segment) for segment in segments])))
        / 200
    )


def join(
    segments: list[Segment], table: Table, roles: Roles, reading: Reading, geometry: Geometry
) -> None:
    """Move ends within the tolerance onto one point, and name each vertex after its point."""
    shapely, networkx = require("shapely"), require("networkx")
    uses = Counter(segment.line[end] for segment in segments for end in (0, -1))
    points = list(uses)
    spots = shapely.points(geometry.flat(points))
    tolerance = tolerance_of(segments, reading, geometry)
    if tolerance > _WIDEST and geometry.is_geographic:
        raise InputError(
            f"{flag('tolerance')} is {tolerance} m, which would join whole blocks. Give {_WIDEST} "
            "or less."
        )
    near = shapely.STRtree(spots).query(spots, "dwithin", tolerance)
    spanned = {frozenset((segment.line[0], segment.line[-1])) for segment in segments}
    pairs = [(points[a], points[b]) for a, b in near.T.tolist() if a < b]
    moved: dict[Point, Point] = {}
    for cluster in networkx.connected_components(
        networkx.Graph([p for p in pairs if frozenset(p) not in spanned])
    ):
        busiest = max(cluster, key=lambda point: (uses[point], point))
        moved |= dict.fromkeys(cluster - {busiest}, busiest)

    levels: dict[Point, Counter[str]] = defaultdict(Counter)
    for segment in segments:
        first, *bends, last = segment.line
        segment.line = (moved.get(first, first), *bends, moved.get(last, last))
        segment.level = _level(table, segment.row, roles)
        for end in (0, -1):
            levels[segment.line[end]][segment.level] += 1
    for segment in segments:
        labels = []
        for end, role in ((0, "from_level"), (-1, "to_level")):
            if segment.is_turned:
                role = "from_level" if end else "to_level"
            here = levels[segment.line[end]]
            # Data that is cut at every crossing has a bridge pass through here, and a street too.
            passes_over = here[segment.level] == 2 and here[""] >= 2
            level = (
                table.word(segment.row, roles.get(role)).strip("0") or segment.level * passes_over
            )
            labels.append(label_at(segment.line[end], geometry) + (f"/{level}" if level else ""))
        segment.tail, segment.head = labels
    if moved:
        table.notes.append(
            f"Joined within {tolerance:.3g}{' m' * geometry.is_geographic}: "
            f"{counted(len(moved), 'line end')}."
        )


def _level(table: Table, row: int, roles: Roles) -> str:
    flags = [role for role in ("bridge", "tunnel") if table.word(row, roles.get(role)) not in NO]
    level = table.word(row, roles.get("level"))
    return "".join([*flags, level if level.removeprefix("-").isdigit() and level != "0" else ""])


def label_at(point: Point, geometry: Geometry) -> str:
    """It stays the same when other streets are added, so that an earlier plan still fits."""
    return (
        "{:.6f},{:.6f}".format(*point)
        if geometry.is_geographic
        else "{:.10g},{:.10g}".format(*point)
    )
