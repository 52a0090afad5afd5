"""Placing gates, bollards and their like on the streets that pass through them."""

from collections import Counter, defaultdict

import numpy as np

from carprs._util.errors import quoted
from carprs._util.wording import counted
from carprs.model.account import Problem
from carprs.model.lines import Floats, Indices, Lines
from carprs.readers.access import osm_tags
from carprs.readers.streets import cutting
from carprs.readers.streets.context import Context
from carprs.readers.streets.cutting import Cut
from carprs.readers.streets.end_junctions import labels_at
from carprs.readers.streets.segments import Segments, distinct


def place(segments: Segments, context: Context) -> Segments:
    """Each side of one that blocks the traveller becomes a dead end of its own."""
    table, geometry, traveller = context.table, context.geometry, context.reading.traveller
    if not table.barriers:
        return segments
    points, lines = (
        geometry.placed(np.array([b.point for b in table.barriers])),
        geometry.drawn(segments),
    )
    at_points = _barrier_at(lines.points, points)
    blocking, gates, conditions = set(), set(), {}
    cuts = defaultdict[int, list[Cut]](list)
    along = cutting.distances_along(lines, geometry)
    for index in np.flatnonzero(at_points >= 0).tolist():
        barrier, number = int(at_points[index]), int(lines.owners[index])
        tags = table.barriers[barrier].tags
        if osm_tags.blocks(tags, traveller):
            blocking.add(barrier)
            if index not in lines.end_indices[number]:
                (vertex,) = segments.vertices.numbered(labels_at(points[[barrier]], context))
                cuts[number].append(Cut(along[index], vertex, lines.points[index]))
        elif condition := osm_tags.condition_on(tags, traveller):
            conditions[barrier] = segments.row[number], condition
        elif "gate" in tags["barrier"]:
            gates.add(barrier)

    if gates:
        table.notes.append(
            f"Taken as open, since nothing locks them: {counted(len(gates), 'gate')}."
        )
    if conditions:
        rows, details = zip(*conditions.values(), strict=True)
        context.report_lines(
            Problem.CONDITIONAL, Lines.dots(points[[*conditions]]), np.array(rows), details
        )
        table.notes.append(
            f"Taken as open, though conditional: {counted(len(rows), 'barrier')}. One on "
            f"{table.places[rows[0]]} has {quoted(details[0], 100)}."
        )
    if blocking:
        segments = cutting.cut(segments, cuts, geometry)
        _part_ends(segments, points[sorted(blocking)], context)
        table.notes.append(f"Roads are blocked at {counted(len(blocking), 'barrier')}.")
    return segments


def _barrier_at(points: Floats, barriers: Floats) -> Indices:
    """For each point, the number of the barrier there, or -1. OpenStreetMap has 7 decimals."""
    spots, numbers = distinct(np.vstack([barriers, points]).round(7))
    found = np.full(len(spots), -1)
    found[numbers[: len(barriers)]] = np.arange(len(barriers))
    return found[numbers[len(barriers) :]]


def _part_ends(segments: Segments, barriers: Floats, context: Context) -> None:
    lines, labels, sides = (
        context.geometry.drawn(segments),
        segments.vertices.labels,
        Counter[int](),
    )
    placed = np.flatnonzero(lines.sizes)
    points = lines.take(placed).ends
    for end in np.flatnonzero(_barrier_at(points, barriers) >= 0).tolist():
        cell = placed[end // 2], end % 2
        sides[vertex := segments.ends[cell]] += 1
        label = f"{labels[vertex]}/{sides[vertex]}"
        segments.ends[cell] = segments.vertices.numbered([label])[0]
        context.geometry.nodes[label] = points[end, 0].item(), points[end, 1].item()
