"""Leaving out what the traveller may not use, and pointing the one-way streets the right way."""

import numpy as np

from carprs._util.errors import InputError, flag, quoted
from carprs._util.wording import counted
from carprs.model.account import Problem
from carprs.model.lines import Floats
from carprs.readers.access import NO_TRAFFIC, Access
from carprs.readers.access.direction_codes import COMPASS
from carprs.readers.access.passage import BACKWARD, BOTH
from carprs.readers.streets.context import Context
from carprs.readers.streets.segments import Segments

_LEAST_ALIGNMENT = 0.25
"""The cosine of the angle between a street and the compass point that it is said to run to."""


def split(segments: Segments, context: Context, access: Access) -> tuple[Segments, Segments]:
    """The open segments, each one-way one running from its tail to its head; and the closed."""
    table, is_closed = context.table, context.passage_mask(segments, "closure")
    segments, closed = segments.take(~is_closed), segments.take(is_closed)
    reasons = [context.passages[row].closure for row in closed.row.tolist()]
    if not len(segments):
        remedy = "one_way_values" if reasons[0] == NO_TRAFFIC else "profile"
        raise InputError(
            f"{table.source}: every street is closed to the profile {context.reading.profile}, "
            f"the first as {quoted(reasons[0])}. Check {flag(remedy)}."
        )
    if NO_TRAFFIC in reasons:
        table.warnings.append(
            f"{table.places[closed.row[reasons.index(NO_TRAFFIC)]]} is {NO_TRAFFIC}. Left out for "
            f"that reason: {counted(reasons.count(NO_TRAFFIC), 'street')}."
        )
    directions = np.array([each.direction for each in context.passages], object)[segments.row]
    segments.one_way = directions != BOTH
    if table.is_directed and not access.states_directions and context.reading.profile != "foot":
        segments.is_one_way_by_default = ~segments.one_way
        segments.one_way[:] = True
    is_backward = directions == BACKWARD
    for point, vector in COMPASS.items():
        if (is_meant := directions == point).any():
            is_backward[is_meant] = _alignments(segments.take(is_meant), point, vector, context) < 0
    segments.turn(is_backward)
    _report_doubts(segments, context)
    return segments, closed


def _alignments(
    segments: Segments, point: str, vector: tuple[int, int], context: Context
) -> Floats:
    lines = context.geometry.drawn(segments)
    ends = context.geometry.flat(lines.ends if lines.sizes.all() else np.zeros((2 * len(lines), 2)))
    courses = ends[1::2] - ends[::2]
    alignments = np.asarray(courses @ vector / np.maximum(np.hypot(*courses.T), 1e-12))
    if (is_unclear := np.abs(alignments) < _LEAST_ALIGNMENT).any():
        raise InputError(
            f"{context.first_place(segments.take(is_unclear))} is said to run {point}, but no line "
            "of it leads that way or back. Mark it as forward or backward instead."
        )
    return alignments


def _report_doubts(segments: Segments, context: Context) -> None:
    doubted = segments.take(context.passage_mask(segments, "doubt"))
    if doubts := [context.passages[row].doubt for row in doubted.row.tolist()]:
        context.report(Problem.DOUBTFUL_ONE_WAY, doubted, doubts)
        context.table.notes.append(
            f"The direction is in doubt for {counted(len(doubts), 'street')}, taken as two-way "
            f"unless it is a roundabout or a motorway. In {context.first_place(doubted)}, "
            f"{doubts[0]}."
        )
    timed = segments.take(context.passage_mask(segments, "condition"))
    if conditions := [context.passages[row].condition for row in timed.row.tolist()]:
        context.report(Problem.CONDITIONAL, timed, conditions)
        context.table.notes.append(
            f"Conditional rules, such as those for certain hours, are not applied: "
            f"{counted(len(conditions), 'street')}. {context.first_place(timed)} has "
            f"{quoted(conditions[0], 100)}. To keep out, use {flag('close')}."
        )
