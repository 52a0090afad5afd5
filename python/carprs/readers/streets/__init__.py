"""From a table of street data to a draft: geometry, directions, junctions, and what to serve."""

from collections.abc import Iterator

from carprs._util.errors import InputError
from carprs._util.wording import counted
from carprs.model.items import Street
from carprs.readers.draft import Draft
from carprs.readers.reading import Reading
from carprs.readers.streets import (
    directions,
    end_junctions,
    mid_street_junctions,
    reversed_rows,
    selection,
    serve_file,
    serve_within,
    unused_settings,
    vertices,
)
from carprs.readers.streets.columns import assign_roles
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.measures import Measures
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table


def assemble(table: Table, reading: Reading) -> Draft:
    if not table.rows:
        raise InputError(f"{table.source} has no rows. Give a file that lists streets.")
    roles = assign_roles(table, reading)
    geometry = Geometry(table, roles, reading)
    segments = geometry.segments()
    has_own_vertices = vertices.take(segments, table, roles, geometry)
    segments = directions.apply(segments, table, roles, reading)
    unit = Measures(segments, table, roles, reading, geometry).apply()
    selection.apply(segments, table, roles, reading)
    if not has_own_vertices:
        end_junctions.join(segments, table, roles, reading, geometry)
    segments = reversed_rows.merged(segments, table)
    if not has_own_vertices:
        segments = mid_street_junctions.join(segments, table, reading, geometry)
    if reading.serve_file is not None:
        serve_file.narrow(segments, table, reading, geometry)
    if reading.serve_within is not None:
        serve_within.narrow(segments, reading, geometry)

    table.warnings += unused_settings.remarks(table, reading, roles, geometry, segments)

    # A reader marks the columns that it makes itself with an @.
    used = [f"{role.replace('_', ' ')}: {name}" for role, name in roles.items() if name[:1] != "@"]
    streets = [street for segment in segments for street in _streets(segment, table, roles)]
    served = sum(bool(street.required) for street in streets)
    one_way = sum(segment.one_way for segment in segments)
    read = counted(len(segments), "street")
    summary = f"Read {read} ({one_way:,} one-way) and {counted(served, 'task')}."
    if not served:
        table.warnings.append(
            f"{table.source}: no street is to be served. Check the columns and the choice of "
            "streets."
        )
    return Draft(
        table.source,
        table.format,
        table.name,
        list(streets),
        rules={"turns": table.turns},
        is_street_data=True,
        coordinates=geometry.nodes if has_own_vertices else {},
        geographic=geometry.is_geographic,
        to_lon_lat=geometry.to_lon_lat,
        unit=unit,
        credit=table.credit,
        notes=[summary, *([f"Columns used for {'; '.join(used)}."] if used else []), *table.notes],
        warnings=table.warnings,
    )


def _streets(segment: Segment, table: Table, roles: dict[str, str]) -> Iterator[Street]:
    """A street that is served in both directions is two one-way tasks."""
    is_split = segment.required and segment.both_directions and not segment.one_way
    for each in (segment, segment.reversed()) if is_split else (segment,):
        yield Street(
            each.tail,
            each.head,
            each.cost,
            each.demand if each.required else 0,
            one_way=each.one_way or is_split,
            required=each.required,
            service_cost=each.service_cost,
            name=table.text(each.row, roles.get("name")),
            geometry=each.line,
            place=table.places[each.row],
        )
