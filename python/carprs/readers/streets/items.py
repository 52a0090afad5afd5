"""From segments to the streets of an instance."""

import math

import numpy as np

from carprs.model.items import Street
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


def streets_of(segments: Segments, context: Context) -> list[Street]:
    names, places = context.names(), context.table.places
    columns = zip(
        segments.end_labels(),
        _plain(segments.cost),
        _plain(segments.demand * segments.required),
        _plain(segments.service_cost),
        segments.one_way.tolist(),
        segments.required.tolist(),
        segments.lines.tuples(),
        segments.row.tolist(),
        strict=True,
    )
    return [
        Street(
            tail,
            head,
            cost,
            demand,
            one_way=one_way,
            required=required,
            service_cost=None if math.isnan(serving) else serving,
            name=names[row],
            geometry=line,
            place=places[row],
        )
        for (tail, head), cost, demand, serving, one_way, required, line, row in columns
    ]


def _plain(amounts: Floats) -> list[float]:
    """Whole amounts as ints, as a table has them."""
    return [int(each) if each.is_integer() else each for each in amounts.tolist()]
