"""A two-way street that is stored as two rows, one for each direction, is one street."""

import math
from collections import defaultdict

from carprs._util.wording import counted
from carprs.model.items import Label
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table


def merged(segments: list[Segment], table: Table) -> list[Segment]:
    if table.is_self_explaining:
        return segments
    kept: list[Segment] = []
    single: dict[tuple[Label, Label], list[Segment]] = defaultdict(list)
    for segment in segments:
        waiting = single[segment.head, segment.tail]
        twin = next((n for n, other in enumerate(waiting) if _are_twins(other, segment)), None)
        if twin is None:
            kept.append(segment)
            single[segment.tail, segment.head].append(segment)
        else:
            _absorb(waiting.pop(twin), segment)
    if pairs := len(segments) - len(kept):
        table.notes.append(
            f"Stored as two reversed rows, and served once: {counted(pairs, 'street')}."
        )
    return kept


def _are_twins(first: Segment, second: Segment) -> bool:
    if not math.isclose(first.length, second.length, rel_tol=1e-3):
        return False
    if first.line and second.line:
        bends = zip(first.line[1:-1], second.line[-2:0:-1], strict=False)
        reach = 1e-3 * math.dist(first.line[0], first.line[len(first.line) // 2])
        return len(first.line) == len(second.line) and all(
            math.dist(*pair) <= reach for pair in bends
        )
    # With no line to go by, two one-way streets may well be the halves of a dual carriageway.
    is_stated_one_way = any(
        each.one_way and not each.is_one_way_by_default for each in (first, second)
    )
    return not is_stated_one_way and first.tail != first.head


def _absorb(street: Segment, twin: Segment) -> None:
    street.one_way = False
    street.both_directions |= twin.both_directions
    if twin.required and not street.required:
        street.required, street.demand, street.service_cost = True, twin.demand, twin.service_cost
    elif twin.required and not math.isclose(street.demand, twin.demand, rel_tol=2e-3):
        # Equal demands are one figure written twice. Unequal ones are those of the two sides.
        street.demand += twin.demand
