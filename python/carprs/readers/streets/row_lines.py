"""The lines that each row of a table holds."""

from collections import Counter

import numpy as np

from carprs._util.errors import InputError
from carprs._util.extras import require
from carprs.model.lines import Indices, Lines
from carprs.readers.columns import END_COORDINATES, Roles
from carprs.readers.shapes import shapes_of
from carprs.readers.table import Table

_FIRST_COLLECTION = 4
"""Of shapely's numbers for the kinds of geometry."""


def lines_of(table: Table, roles: Roles) -> tuple[Lines, Indices]:
    """The lines, and the row of each. Parts that run on from each other are one line."""
    if "from_x" in roles and "geometry" not in roles:
        x1, y1, x2, y2 = (roles[role] for role in END_COORDINATES)
        return Lines.straight(table.points(x1, y1), table.points(x2, y2)), np.arange(table.size)
    if table.shapes is None and "geometry" not in roles:
        return Lines.of([]), np.arange(0)
    shapely, shapes = require("shapely"), shapes_of(table, roles.get("geometry"))
    parts, rows = shapes, np.arange(table.size)
    while (shapely.get_type_id(parts) >= _FIRST_COLLECTION).any():
        parts, wholes = shapely.get_parts(parts, return_index=True)
        rows = rows[wholes]
    is_line = (shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)
    if not is_line.any() and (kinds := Counter(s.geom_type for s in parts if s)):
        raise InputError(
            f"{table.source} holds {kinds.most_common(1)[0][0].lower()}s, and streets must be "
            "lines. Give the layer of centre lines."
        )
    parts, rows = parts[is_line], rows[is_line]
    lines = Lines(
        shapely.get_coordinates(parts), shapely.get_num_coordinates(parts).astype(np.int64)
    )

    ends, runs_on = lines.ends, np.zeros(len(lines), bool)
    runs_on[1:] = (rows[1:] == rows[:-1]) & (ends[2::2] == ends[1:-1:2]).all(axis=1)
    sizes = np.bincount(np.cumsum(~runs_on) - 1, lines.sizes - runs_on).astype(np.int64)
    return Lines(np.delete(lines.points, lines.starts[:-1][runs_on], axis=0), sizes), rows[~runs_on]
