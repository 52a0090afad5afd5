"""A table or a layer that gives the position of each vertex."""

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
    found: dict[Label, Point] = {}
    for row, place in enumerate(table.places):
        if table.shapes is None:
            point = table.point(row, x or "", y or "")
        elif (
            (shape := table.shapes[row]) is not None
            and shape.geom_type == "Point"
            and not shape.is_empty
        ):
            point = validation.point((shape.x, shape.y), f"{place}:")
        else:
            raise InputError(f"{place} is not a point. Give a layer of points as the nodes.")
        if found.setdefault(label := table.label(row, id), point) != point:
            raise InputError(f"{place}: the vertex {label} has a second position. Keep one.")
    return found
