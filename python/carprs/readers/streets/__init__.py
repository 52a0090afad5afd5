"""From a table of street data to a draft: geometry, directions, junctions, and what to serve."""

from collections.abc import Iterator, Sequence
from typing import Any

from carprs._util.errors import InputError
from carprs._util.wording import counted, figure
from carprs.model.account import Account
from carprs.model.quantities import Units
from carprs.readers import access
from carprs.readers.access import osm_columns
from carprs.readers.columns import assign_roles
from carprs.readers.draft import Draft
from carprs.readers.reading import Reading
from carprs.readers.sources import overture
from carprs.readers.streets import (
    assignment,
    barriers,
    end_junctions,
    mid_street_junctions,
    passages,
    repeated_rows,
    terms,
    turn_bans,
    unused_settings,
    vertices,
    work,
)
from carprs.readers.streets.context import Context
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.measures import Measures
from carprs.readers.streets.network import SegmentNetwork
from carprs.readers.streets.segments import Segments
from carprs.readers.streets.tasks import one_for_each_task
from carprs.readers.table import Table


def assemble(table: Table, reading: Reading, tags: Sequence[str] = ()) -> Draft:
    """`tags` are the conditions that vehicles name."""
    if not table.size:
        raise InputError(f"{table.source} has no rows. Give a file that lists streets.")
    if overture.is_overture(table):
        table = overture.as_streets(table, reading)
    osm_columns.adopt(table, reading)
    roles = assign_roles(table, reading)
    context = Context(table, roles, reading, Geometry(table, roles, reading))
    context.routes = assignment.of_rows(table, reading)
    segments = context.geometry.segments()
    has_own_vertices = vertices.take(segments, context)

    allowed = access.of_rows(table, roles, reading, segments.row.tolist())
    context.passages = allowed.passages
    segments, closed = passages.split(segments, context, allowed)
    measures = Measures(segments, context)
    units = measures.apply()
    reasons = [context.passages[row].closure for row in closed.row.tolist()]
    context.close(
        closed, reasons, repeated_rows.counted_once(closed, measures.rough_lengths(closed))
    )
    work.choose_by_attributes(segments, context)
    own_terms = terms.of_rows(context, segments.row, list(dict.fromkeys(tags)), units)

    if not has_own_vertices:
        end_junctions.join(segments, context)
    segments = repeated_rows.merged(segments, context, allowed)
    if not has_own_vertices:
        segments = mid_street_junctions.join(segments, context)
    repeated_rows.report_overlaps(segments, context)
    segments = barriers.place(segments, context)

    work.choose_by_files(segments, context)
    segments = work.without_closed(segments, context)
    table.notes += _assumptions(segments, context, allowed)
    table.warnings += unused_settings.remarks(segments, context, allowed)
    return _draft(segments, context, units, own_terms)


def _assumptions(segments: Segments, context: Context, allowed: access.Access) -> Iterator[str]:
    traveller = context.reading.traveller
    if traveller.profile == "foot":
        yield "On foot, streets that are one-way for vehicles are walked both ways."
    elif not (allowed.states_directions or segments.one_way.any() or context.table.is_directed):
        yield (
            "No column gives directions, so every street is taken as two-way. If one does, name "
            "it with --columns one_way=NAME."
        )
    if allowed.states_uses:
        sizes = zip(traveller.size, ("t", "m high", "m wide"), strict=True)
        size = ", ".join(f"{figure(value)} {unit}" for value, unit in sizes if value)
        yield f"The profile is {traveller.profile}{f' ({size})' * bool(size)}."


def _draft(segments: Segments, context: Context, units: Units, terms: dict[str, Any]) -> Draft:
    table, geometry = context.table, context.geometry
    tasks = one_for_each_task(segments, context)
    routes = assignment.of_segments(tasks, context.routes, table, context.reading)
    turns, network = turn_bans.applied(
        table.banned_paths or (), SegmentNetwork(tasks, context, terms, routes)
    )
    served = int(tasks.required.sum())
    if not served:
        table.warnings.append(
            f"{table.source}: no street is to be served. Check the columns and the choice of "
            "streets."
        )
    read, one_way = counted(len(segments), "street"), segments.one_way.sum()
    used = [
        f"{r.replace('_', ' ')}: {name}" for r, name in context.roles.items() if name[:1] != "@"
    ]
    return Draft(
        table.source,
        table.format,
        table.name,
        network=network,
        rules={"turns": turns},
        account=Account(
            context.length_unit,
            open=segments.length.sum(),
            one_way=segments.length[segments.one_way].sum(),
            closed=dict(context.closed),
            tasks=tasks.length[tasks.required],
        ),
        findings=tuple(table.findings),
        names_vertices="from" in context.roles,
        to_lon_lat=geometry.to_lon_lat,
        unit=units.cost,
        time_unit=None if units.time == units.cost else units.time,
        credit=table.credit,
        notes=[
            f"Read {read} ({one_way:,} one-way) and {counted(served, 'task')}.",
            *([f"Columns used for {'; '.join(used)}."] if used else []),
            *table.notes,
        ],
        warnings=list(dict.fromkeys(table.warnings)),
    )
