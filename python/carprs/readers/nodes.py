"""A table or a layer that gives the position of each vertex."""

from typing import Any

import numpy as np

from carprs._util.errors import InputError
from carprs.model import validation
from carprs.model.items import Label, Point
from carprs.readers.table import Table
from carprs.readers.vocabulary import NODE_COLUMNS


def lists_nodes(table: Table) -> bool:
    id, x, y = (table.first_of(words) for words in NODE_COLUMNS.values())
    return bool(id and ((x and y) or table.shapes is not None))


def positions(table: Table) -> dict[Label, Point]:
    id, x, y = (table.first_of(words) for words in NODE_COLUMNS.values())
    if id is None or not lists_nodes(table):
        raise InputError(
            f"{table.source} is not a table of nodes. Give it the columns id, x and y."
        )
    if table.shapes is None:
        points = list(zip(*table.points(x or "", y or "").T.tolist(), strict=True))
    else:
        points = list(map(_point, table.shapes, table.places))
    found: dict[Label, Point] = {}
    for row, label in enumerate(table.labels(id, np.arange(table.size))):
        if found.setdefault(label, points[row]) != points[row]:
            raise InputError(
                f"{table.places[row]}: the vertex {label} has a second position. Keep one."
            )
    return found


def _point(shape: Any, place: str) -> Point:
    if shape is None or shape.geom_type != "Point" or shape.is_empty:
        raise InputError(f"{place} is not a point. Give a layer of points as the nodes.")
    return validation.point((shape.x, shape.y), f"{place}:")
