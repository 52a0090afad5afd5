"""Making junctions in the middle of lines."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from carprs._util.errors import flag
from carprs._util.extras import require
from carprs._util.wording import counted
from carprs.model.items import Label, Point
from carprs.readers.reading import Reading
from carprs.readers.streets.end_junctions import NEAR_MISS, label_at, tolerance_of
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table

Cuts = dict[int, dict[Label, Point]]
"""By the number of a segment, the vertices to be made in it."""


def join(
    segments: list[Segment], table: Table, reading: Reading, geometry: Geometry
) -> list[Segment]:
    """Cut a street where another ends on it, or shares a point with it. Crossing is not meeting."""
    cuts, loose = _ends_on_streets(segments, tolerance_of(segments, reading, geometry), geometry)
    taken = {point for each in cuts.values() for point in each.values()}
    for point, sharers in _shared_bends(segments):
        for number in () if point in taken else sharers:
            cuts[number][label_at(point, geometry)] = point
    if cuts:
        table.notes.append(
            f"Cut where another street joins in the middle: {counted(len(cuts), 'street')}."
        )
    if loose:
        table.notes.append(
            f"Not joined: {counted(len(loose), 'loose end')} close to another street, or above or "
            f"below one. The first is in {table.places[loose[0].row]}. To join across wider gaps, "
            f"raise {flag('tolerance')}."
        )
    return [
        part
        for number, segment in enumerate(segments)
        for part in (_cut(segment, cuts[number], geometry) if number in cuts else [segment])
    ]


def _ends_on_streets(
    segments: list[Segment], tolerance: float, geometry: Geometry
) -> tuple[Cuts, list[Segment]]:
    """Where to cut, and the streets whose loose ends come close to another without joining it."""
    shapely = require("shapely")
    arms_at: dict[tuple[Label, Point], list[Segment]] = defaultdict(list)
    for segment in segments:
        arms_at[segment.tail, segment.line[0]].append(segment)
        arms_at[segment.head, segment.line[-1]].append(segment)
    ends, lines = list(arms_at), geometry.flat_lines(segments)
    spots = shapely.points(geometry.flat([point for _, point in ends]))
    near = shapely.STRtree(lines).query(spots, "dwithin", NEAR_MISS * tolerance)
    gaps = shapely.distance(spots[near[0]], lines[near[1]])

    cuts: Cuts = defaultdict(dict)
    loose: dict[Label, Segment] = {}
    for end, number, gap in zip(*near.tolist(), gaps, strict=True):
        (vertex, point), arms, host = ends[end], arms_at[ends[end]], segments[number]
        host_ends = host.line[0], host.line[-1]
        if vertex in (host.tail, host.head) or point in host_ends:
            continue
        # A bridge may land on a street, but nothing joins a bridge from below.
        is_loose = len(arms) == 1
        is_level = any(arm.level == host.level for arm in arms) or (is_loose and not host.level)
        if gap <= tolerance < geometry.surface.distances(point, host_ends).min() and is_level:
            cuts[number][vertex] = point
        elif is_loose and not {host.tail, host.head} & {arms[0].tail, arms[0].head}:
            loose[vertex] = arms[0]
    joined = {vertex for each in cuts.values() for vertex in each}
    return cuts, [street for vertex, street in loose.items() if vertex not in joined]


def _shared_bends(segments: list[Segment]) -> Iterator[tuple[Point, list[int]]]:
    """Layers made from OpenStreetMap are not cut at junctions, but lines share a point there."""
    passing: dict[tuple[Point, str], list[tuple[int, frozenset[Point]]]] = defaultdict(list)
    for number, segment in enumerate(segments):
        line = segment.line
        for before, bend, after in zip(line, line[1:], line[2:], strict=False):
            if bend not in (line[0], line[-1]):
                passing[bend, segment.level].append((number, frozenset((before, after))))
    for (point, _), passes in passing.items():
        numbers, courses = map(set, zip(*passes, strict=True))
        # Lines that lie on top of each other do not meet at every bend.
        if len(numbers) > 1 and len(courses) > 1:
            yield point, sorted(numbers)


def _cut(segment: Segment, cuts: dict[Label, Point], geometry: Geometry) -> Iterator[Segment]:
    shapely, points = require("shapely"), geometry.flat(segment.line)
    line = shapely.LineString(points)
    along = np.cumsum([0, *np.hypot(*np.diff(points, axis=0).T)]).tolist()
    inner = sorted(
        (line.project(shapely.Point(geometry.flat(xy)[0])), str(v), xy) for v, xy in cuts.items()
    )
    stops = [
        (0.0, segment.tail, segment.line[0]),
        *inner,
        (along[-1], segment.head, segment.line[-1]),
    ]
    margin = 1e-9 * along[-1]
    for (start, tail, first), (end, head, last) in pairwise(stops):
        bends = [
            xy
            for xy, at in zip(segment.line, along, strict=True)
            if start + margin < at < end - margin
        ]
        yield segment.part((end - start) / (along[-1] or 1), tail, head, (first, *bends, last))
