"""The lines that each row of a table holds."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from carprs._util.errors import InputError, quoted
from carprs._util.extras import require
from carprs._util.hush import hushed
from carprs.model.items import Point
from carprs.readers.streets.columns import END_COORDINATES, Roles
from carprs.readers.table import Table

Line = tuple[Point, ...]


def shapes_of(table: Table, column: str | None) -> Sequence[Any]:
    """A shapely geometry or None for each row, from the layer or from a column of WKT."""
    if table.shapes is not None or column is None:
        return table.shapes or [None] * len(table.rows)
    shapely, shapes = require("shapely"), []
    for row, place in enumerate(table.places):
        shape = table.rows[row].get(column)
        if not isinstance(shape, shapely.Geometry):
            wkt = (
                re.sub(r"^SRID=\d+;", "", table.text(row, column))
                if table.word(row, column)
                else None
            )
            try:
                with hushed():
                    shape = shapely.from_wkt(wkt)
            except (shapely.errors.ShapelyError, NotImplementedError):
                raise InputError(
                    f"{place}: {quoted(wkt)} is not WKT. Write it as LINESTRING (x y, x y)."
                ) from None
        shapes.append(shape)
    return shapes


def lines_of(table: Table, roles: Roles) -> list[list[Line]]:
    if "from_x" in roles and "geometry" not in roles:
        x1, y1, x2, y2 = (roles[role] for role in END_COORDINATES)
        return [
            [(table.point(row, x1, y1), table.point(row, x2, y2))] for row in range(len(table.rows))
        ]
    shapes = shapes_of(table, roles.get("geometry"))
    kinds = Counter(shape.geom_type for shape in shapes if shape is not None)
    if kinds and not any("Line" in kind or "Collection" in kind for kind in kinds):
        kind = kinds.most_common(1)[0][0].removeprefix("Multi").lower()
        raise InputError(
            f"{table.source} holds {kind}s, and streets must be lines. Give the layer of centre "
            "lines."
        )
    return [_parts(shape) for shape in shapes]


def _parts(shape: Any) -> list[Line]:
    if shape is None or shape.is_empty:
        return []
    if "Line" in shape.geom_type and not hasattr(shape, "geoms"):
        return [tuple((xy[0], xy[1]) for xy in shape.coords)]
    lines: list[Line] = []
    for line in (line for part in getattr(shape, "geoms", ()) for line in _parts(part)):
        if lines and lines[-1][-1] == line[0]:
            lines[-1] += line[1:]
        else:
            lines.append(line)
    return lines
