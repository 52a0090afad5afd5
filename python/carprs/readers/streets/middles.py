"""Making junctions in the middle of lines."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from carprs.errors import flag
from carprs.extras import require
from carprs.items import Label, Point
from carprs.readers.reading import Reading
from carprs.readers.streets.ends import NEAR_MISS, label_at, tolerance_of
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table
from carprs.wording import counted


def join(
    segments: list[Segment], table: Table, reading: Reading, geometry: Geometry
) -> list[Segment]:
    """Cut a street where another ends on it, or shares a point with it. Crossing is not meeting."""
    shapely, tolerance = require("shapely"), tolerance_of(segments, reading, geometry)
    ending: dict[Label, list[Segment]] = defaultdict(list)
    place: dict[Label, Point] = {}
    for segment in segments:
        for vertex, point in ((segment.tail, segment.line[0]), (segment.head, segment.line[-1])):
            ending[vertex].append(segment)
            place[vertex] = point
    vertices = list(place)
    spots, lines = (
        shapely.points(geometry.flat(list(place.values()))),
        geometry.flat_lines([s.line for s in segments]),
    )

    cuts: dict[int, dict[Label, Point]] = defaultdict(dict)
    missed: dict[Label, str] = {}
    near = shapely.STRtree(lines).query(spots, "dwithin", NEAR_MISS * tolerance)
    for (spot, line), gap in zip(
        near.T.tolist(), shapely.distance(spots[near[0]], lines[near[1]]), strict=True
    ):
        vertex, host = vertices[spot], segments[line]
        arms = ending[vertex]
        if vertex in (host.tail, host.head) or place[vertex] in (host.line[0], host.line[-1]):
            continue
        is_loose = len(arms) == 1
        is_level = any(arm.level == host.level for arm in arms) or (is_loose and not host.level)
        if gap <= tolerance and is_level:
            if (
                min(geometry.shapes.distances(place[vertex], [host.line[0], host.line[-1]]))
                > tolerance
            ):
                cuts[line][vertex] = place[vertex]
        elif is_loose and not {host.tail, host.head} & {arms[0].tail, arms[0].head}:
            missed[vertex] = table.places[arms[0].row]
    joined = {vertex for each in cuts.values() for vertex in each}
    at_vertex = {place[vertex] for vertex in joined}
    for point, sharers in _shared_bends(segments):
        for number in () if point in at_vertex else sharers:
            cuts[number][label_at(point, geometry)] = point

    if cuts:
        table.notes.append(
            f"Cut where another street joins in the middle: {counted(len(cuts), 'street')}."
        )
    if loose := [where for vertex, where in missed.items() if vertex not in joined]:
        table.notes.append(
            f"Not joined: {counted(len(loose), 'loose end')} close to another street, or above or "
            f"below one. The first is in {loose[0]}. To join across wider gaps, raise "
            f"{flag('tolerance')}."
        )
    return [
        part
        for number, segment in enumerate(segments)
        for part in (_cut(segment, cuts[number], geometry) if number in cuts else [segment])
    ]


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
