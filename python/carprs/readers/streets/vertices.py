"""The vertices that the data names itself, if they can be trusted."""

from collections import Counter

import numpy as np

from carprs.model.items import Label, Point
from carprs.readers.reading import Reading
from carprs.readers.streets.columns import Roles
from carprs.readers.streets.end_junctions import NEAR_MISS, tolerance_of
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table


def take(segments: list[Segment], table: Table, roles: Roles, geometry: Geometry) -> bool:
    """Label the ends from the table's own columns, unless those contradict the lines."""
    if "from" not in roles:
        return False
    all_have_lines = all(segment.line for segment in segments)
    is_whole = all(
        table.text(s.row, roles[end]) and s.share == 1 for s in segments for end in ("from", "to")
    )
    if is_whole or not all_have_lines:
        for segment in segments:
            segment.tail, segment.head = (
                table.label(segment.row, roles[end]) for end in ("from", "to")
            )
        # In a layer, one-way values follow the line as it is drawn.
        if table.shapes is None:
            _turn_lines_to_fit(segments, geometry)
        if not all_have_lines or _each_vertex_has_one_place(segments, geometry):
            # These place the rows that have no line of their own.
            geometry.nodes = dict(_line_ends(segments)) | geometry.nodes
            return True
    table.notes.append(
        f"The columns {roles.pop('from')} and {roles.pop('to')} do not match the lines, so "
        "streets meet where their lines do."
    )
    return False


def _turn_lines_to_fit(segments: list[Segment], geometry: Geometry) -> None:
    """An undirected graph may store a line from either end."""
    drawn = [segment for segment in segments if segment.line]
    touches = Counter((v, s.line[end]) for s in drawn for v in {s.tail, s.head} for end in (0, -1))
    for segment in drawn:
        first, last = segment.line[0], segment.line[-1]
        if (tail := geometry.nodes.get(segment.tail)) is not None:
            to_first, to_last = geometry.surface.distances(tail, [first, last])
            is_backward = to_last < to_first
        else:
            as_drawn = touches[segment.tail, first] + touches[segment.head, last]
            is_backward = touches[segment.tail, last] + touches[segment.head, first] > as_drawn
        if is_backward:
            segment.line = segment.line[::-1]


def _line_ends(segments: list[Segment]) -> list[tuple[Label, Point]]:
    drawn = (segment for segment in segments if segment.line)
    return [end for s in drawn for end in ((s.tail, s.line[0]), (s.head, s.line[-1]))]


def _each_vertex_has_one_place(segments: list[Segment], geometry: Geometry) -> bool:
    ends = _line_ends(segments)
    place = dict(ends)
    spread = geometry.flat([xy for _, xy in ends]) - geometry.flat([place[v] for v, _ in ends])
    return bool(np.abs(spread).max() <= NEAR_MISS * tolerance_of(segments, Reading(), geometry))
