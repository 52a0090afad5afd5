"""From segments to the streets of an instance."""

import numpy as np

from carprs._util.limits import LARGEST_AMOUNT
from carprs.model import validation
from carprs.model.items import Label, Point, Street, streets_from_columns
from carprs.model.lines import Floats
from carprs.readers.streets.context import Context
from carprs.readers.streets.segments import Segments


def one_for_each_task(segments: Segments) -> Segments:
    """A street that is served in both directions is two one-way tasks."""
    is_split = segments.required & segments.both_directions & ~segments.one_way
    if not is_split.any():
        return segments
    sources = np.repeat(np.arange(len(segments)), 1 + is_split)
    tasks, is_back = segments.take(sources), np.diff(sources, prepend=-1) == 0
    tasks.one_way |= is_split[sources]
    tasks.turn(is_back)
    has_sides = is_split[sources] & ~np.isnan(tasks.back_demand)
    tasks.demand = np.where(has_sides & is_back, tasks.back_demand, tasks.demand)
    tasks.required &= ~has_sides | (tasks.demand > 0)
    return tasks


def streets_of(segments: Segments, context: Context) -> tuple[Street, ...]:
    """They are sound, and need no second check."""
    demands, serving = segments.demand * segments.required, segments.service_cost
    for what, amounts in (("cost", segments.cost), ("demand", demands), ("service cost", serving)):
        for number in np.flatnonzero(amounts > LARGEST_AMOUNT)[:1]:
            validation.amount(
                amounts[number], f"{context.table.places[segments.row[number]]}: the {what}"
            )
    tails, heads = np.array(segments.vertices.labels, object)[segments.ends.T].tolist()
    return streets_from_columns(
        len(segments),
        tail=tails,
        head=heads,
        cost=_plain(segments.cost),
        demand=_plain(demands),
        one_way=segments.one_way.tolist(),
        required=segments.required.tolist(),
        service_cost=_plain(serving),
        name=np.array(context.names(), object)[segments.row].tolist(),
        geometry=segments.lines.tuples(),
        place=context.table.places.take(segments.row.tolist()),
    )


def positions_of(segments: Segments, context: Context) -> dict[Label, Point]:
    """A vertex without a position of its own takes it from its streets."""
    has_line, labels = segments.lines.sizes > 0, np.array(segments.vertices.labels, object)
    ends, places = segments.ends[has_line].ravel(), np.full((len(labels), 2), np.nan)
    places[ends] = segments.lines.take(has_line).ends
    is_placed = ~np.isnan(places[:, 0])
    points = zip(*places[is_placed].T.tolist(), strict=True)
    given = context.geometry.nodes if "from" in context.roles else {}
    return dict(zip(labels[is_placed].tolist(), points, strict=True)) | given


def _plain(amounts: Floats) -> list[float | None]:
    """Whole amounts as ints, as a table has them, and None for NaN."""
    is_whole, is_given = amounts == np.floor(amounts), ~np.isnan(amounts)
    plain = np.full(len(amounts), None, object)
    plain[is_given] = amounts[is_given]
    plain[is_whole] = amounts[is_whole].astype(np.int64)
    return list(plain)
