"""Naming the settings that made no difference to how some street data was read."""

from collections.abc import Iterator

from carprs._util.errors import flag
from carprs.readers.reading import Reading
from carprs.readers.streets.columns import Roles, named_roles
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table

_LEVELS = ("bridge", "tunnel", "level", "from_level", "to_level")


def remarks(
    table: Table, reading: Reading, roles: Roles, geometry: Geometry, segments: list[Segment]
) -> Iterator[str]:
    """`roles` has the columns that were used in the end."""
    has_own_vertices = "from" in roles
    is_timed = reading.speed is not None or "speed" in roles
    has_side_files = reading.serve_file is not None or reading.nodes is not None
    has_two_way_task = any(s.required and s.both_directions and not s.one_way for s in segments)
    for name, is_used, reason in (
        ("layer", table.has_layers, "the data has only one"),
        ("encoding", table.takes_encoding or has_side_files, "this format states its own"),
        ("crs", geometry.is_geographic, "the streets have no positions"),
        ("nodes", has_own_vertices, "the streets do not name their vertices"),
        (
            "tolerance",
            not has_own_vertices or reading.serve_file is not None,
            "the streets name their vertices",
        ),
        (
            "ignore_turn_restrictions",
            table.format == "OpenStreetMap",
            "only OpenStreetMap files have any",
        ),
        ("demand_rate", "demand" not in roles, "a column is named as the demand"),
        ("both_directions", has_two_way_task, "no two-way street that is served meets it"),
    ):
        if not is_used and reading.gives(name):
            yield f"{flag(name)} has no effect, because {reason}. Leave it out."
    for role in named_roles(table, reading):
        if role not in roles:
            reason = "its partner is missing, or the lines say otherwise"
        elif role in _LEVELS and has_own_vertices:
            reason = "the streets name their vertices"
        elif role in ("cost", "service_cost") and is_timed:
            reason = "with a speed, costs are seconds"
        else:
            continue
        yield f"The column for {role} in {flag('columns')} has no effect, because {reason}."
