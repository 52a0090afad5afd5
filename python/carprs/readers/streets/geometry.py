"""Where the rows lie. Whatever has a known place on Earth is put in longitude and latitude."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from carprs.errors import InputError, flag, quoted
from carprs.extras import require
from carprs.items import Label, Point
from carprs.limits import LARGEST_AMOUNT
from carprs.readers import nodes, sources
from carprs.readers.reading import Reading
from carprs.readers.sources.geojson import BY_DEFAULT
from carprs.readers.streets import projection
from carprs.readers.streets.columns import END_COORDINATES, Roles
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table, as_label
from carprs.shapes import METRES_PER_DEGREE, Shapes
from carprs.wording import counted

Line = tuple[Point, ...]

_LONGEST_IN_DEGREES = 0.05
"""Streets that are typically longer than this are not in degrees, whatever their numbers allow."""


class Geometry:
    """Attributes:
    lines: For each row, its lines. There are none if the row has no geometry.
    nodes: The positions of the vertices that have been given one.
    """

    def __init__(self, table: Table, roles: Roles, reading: Reading) -> None:
        self._table, self._has_ends = table, "from" in roles
        self.lines = _lines(table, roles)
        self.nodes: dict[Label, Point] = dict(table.nodes)
        crs = table.crs if reading.crs is None else reading.crs
        if reading.nodes is not None:
            listed = sources.load_table(reading.nodes, reading.for_side_file())
            self.nodes, crs = nodes.positions(listed), listed.crs if crs is None else crs
        if self.nodes or reading.nodes is not None:
            self._keep_used_nodes(roles)
        points = self._points()
        if not (np.abs(points) <= LARGEST_AMOUNT).all():
            raise InputError(
                f"{table.source} has a coordinate that is NaN or absurdly large. Correct it."
            )
        if crs is None or crs is BY_DEFAULT:
            crs = self._guessed_crs(points, roles, is_likely=crs is BY_DEFAULT)
        self.is_geographic = crs is not None and bool(len(points))
        self._transform = projection.to_lon_lat(crs, table) if self.is_geographic else None
        if self._transform:
            self._replace_points(points := self._transform(points))
        self.shapes = Shapes(self.nodes, self.is_geographic)
        latitude = np.radians(np.median(points[:, 1])) if self.is_geographic else 0
        self._scale = (
            METRES_PER_DEGREE * np.array([np.cos(latitude), 1]) if self.is_geographic else 1
        )

    def to_lon_lat(self, point: Point) -> Point:
        """From the source's own coordinate system."""
        x, y = self._transform(np.array([point]))[0].tolist() if self._transform else point
        return x, y

    def flat(self, points: Any) -> NDArray[np.float64]:
        """On a plane where nearness can be judged; in metres if the streets are geographic."""
        return np.asarray(points, dtype=np.float64).reshape(-1, 2) * self._scale

    def flat_lines(self, lines: Sequence[Sequence[Point]]) -> Any:
        """As an array of shapely's lines."""
        owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        points = self.flat([xy for line in lines for xy in line])
        return require("shapely").linestrings(points, indices=owners)

    def line_of(self, segment: Segment) -> Line:
        """Its own line, or else a straight one between its vertices, or else none."""
        if segment.line or segment.tail not in self.nodes or segment.head not in self.nodes:
            return segment.line
        return self.nodes[segment.tail], self.nodes[segment.head]

    def lengths(self, lines: Sequence[Line]) -> list[float]:
        """In metres on the ellipsoid if the streets are geographic."""
        steps = np.array([(*a, *b) for line in lines for a, b in pairwise(line)]).reshape(-1, 4)
        if self.is_geographic:
            sizes = projection.distances(steps)
        else:
            sizes = np.hypot(*(steps[:, 2:] - steps[:, :2]).T)
        owners = np.repeat(np.arange(len(lines)), [max(0, len(line) - 1) for line in lines])
        totals: list[float] = np.bincount(owners, sizes, minlength=len(lines)).tolist()
        return totals

    def segments(self) -> list[Segment]:
        segments, empty = [], []
        for row, lines in enumerate(self.lines):
            if len(lines) > 1:
                lengths = [length + 1e-9 for length in self.lengths(lines)]
                segments += [
                    Segment(row, line, n / sum(lengths))
                    for line, n in zip(lines, lengths, strict=True)
                ]
            elif lines or (self._has_ends and self._table.shapes is None):
                segments.append(Segment(row, lines[0] if lines else ()))
            else:
                empty.append(self._table.places[row])
        if not segments:
            raise InputError(f"{self._table.source} has no lines. Give the streets' centre lines.")
        if empty:
            self._table.warnings.append(
                f"{empty[0]} has no line. Left out for that reason: {counted(len(empty), 'row')}."
            )
        return segments

    def _keep_used_nodes(self, roles: Roles) -> None:
        table, rows = self._table, range(len(self._table.rows))
        used = {
            as_label(table.text(row, roles.get(end))): row for row in rows for end in ("from", "to")
        }
        self.nodes = {vertex: self.nodes[vertex] for vertex in used if vertex in self.nodes}
        if lacking := [v for v, row in used.items() if v not in self.nodes and not self.lines[row]]:
            table.warnings.append(
                f"{table.places[used[lacking[0]]]}: the vertex {lacking[0]} is one of "
                f"{len(lacking):,} without a position, so there can be no map. Add them to the "
                "nodes."
            )

    def _points(self) -> NDArray[np.float64]:
        points = [xy for lines in self.lines for line in lines for xy in line]
        return np.array([*points, *self.nodes.values()], dtype=np.float64).reshape(-1, 2)

    def _replace_points(self, points: NDArray[np.float64]) -> None:
        waiting = zip(*points.T.tolist(), strict=True)
        self.lines = [[tuple(islice(waiting, len(line))) for line in lines] for lines in self.lines]
        self.nodes = dict(zip(self.nodes, waiting, strict=True))

    def _guessed_crs(
        self, points: NDArray[np.float64], roles: Roles, *, is_likely: bool
    ) -> str | None:
        if not len(points):
            return None
        spacing = np.ptp(points, axis=0).max() / np.sqrt(len(self.lines))
        if (np.abs(points) <= (180, 90)).all() and (is_likely or spacing < _LONGEST_IN_DEGREES):
            if not is_likely:
                self._table.notes.append("The coordinates are taken to be longitude and latitude.")
            return "EPSG:4326"
        doubt = "The coordinate system is not known, so lengths are in the data's own unit"
        remedy = f"Name it with {flag('crs')} for metres and for GPX."
        is_measured = self._table.shapes is not None or not roles.keys() & {"length", "cost"}
        (self._table.warnings if is_measured else self._table.notes).append(f"{doubt}. {remedy}")
        return None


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
                with warnings.catch_warnings(action="ignore"):
                    shape = shapely.from_wkt(wkt)
            except (shapely.errors.ShapelyError, NotImplementedError):
                raise InputError(
                    f"{place}: {quoted(wkt)} is not WKT. Write it as LINESTRING (x y, x y)."
                ) from None
        shapes.append(shape)
    return shapes


def _lines(table: Table, roles: Roles) -> list[list[Line]]:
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
