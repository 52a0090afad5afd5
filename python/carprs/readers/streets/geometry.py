"""Where the rows lie. Whatever has a known place on Earth is put in longitude and latitude."""

from collections.abc import Sequence
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from carprs._util.errors import InputError, flag
from carprs._util.extras import require
from carprs._util.limits import LARGEST_AMOUNT
from carprs._util.wording import counted
from carprs.model.geometry import METRES_PER_DEGREE, Surface
from carprs.model.items import Label, Point
from carprs.readers import nodes, sources
from carprs.readers.reading import Reading
from carprs.readers.sources.geojson import BY_DEFAULT
from carprs.readers.streets import projection
from carprs.readers.streets.columns import Roles
from carprs.readers.streets.row_lines import Line, lines_of, shapes_of
from carprs.readers.streets.segment import Segment
from carprs.readers.table import Table, as_label
from carprs.readers.vocabulary import STREET_COLUMNS

_LONGEST_IN_DEGREES = 0.05
"""Streets that are typically longer than this are not in degrees, whatever their numbers allow."""


class Geometry:
    """The positions in one table.

    Attributes:
        lines: For each row, its lines. There are none if the row has no geometry.
        nodes: The positions of the vertices that have been given one.
    """

    def __init__(self, table: Table, roles: Roles, reading: Reading) -> None:
        self._table, self._has_ends = table, "from" in roles
        self.lines = lines_of(table, roles)
        self.nodes: dict[Label, Point] = dict(table.nodes)
        crs = table.crs if reading.crs is None else reading.crs
        if reading.nodes is not None:
            listed = sources.load_table(reading.nodes, reading.for_side_file())
            self.nodes, crs = nodes.positions(listed), listed.crs if crs is None else crs
        if self.nodes or reading.nodes is not None:
            self._keep_used_nodes(roles)
        points = self._points()
        _refuse_absurd(points, table)
        if crs is None or crs is BY_DEFAULT:
            crs = self._guessed_crs(points, roles, is_likely=crs is BY_DEFAULT)
        self.is_geographic = crs is not None and bool(len(points))
        self._transform = projection.to_lon_lat(crs, table) if self.is_geographic else None
        if self._transform:
            self._replace_points(points := self._transform(points))
        self.surface = Surface(self.nodes, self.is_geographic)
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

    def flat_lines(self, segments: Sequence[Segment]) -> Any:
        """As an array of shapely's lines."""
        lines = [self.line_of(segment) for segment in segments]
        if not all(lines):
            raise InputError(
                f"Streets can be chosen by place only if all have one. Give {flag('nodes')}."
            )
        owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        points = self.flat([xy for line in lines for xy in line])
        return require("shapely").linestrings(points, indices=owners)

    def flat_shapes(self, other: Table) -> Any:
        """Another file's shapes on the same plane. Without a system of its own, it has this one."""
        shapely = require("shapely")
        shapes = np.array(
            shapes_of(other, other.first_of(STREET_COLUMNS["geometry"])), dtype=object
        )
        points = shapely.get_coordinates(shapes)
        _refuse_absurd(points, other)
        if self._transform and len(points):
            if other.crs is not None and other.crs is not BY_DEFAULT:
                points = projection.to_lon_lat(other.crs, other)(points)
            elif np.abs(points).max() > 180:
                points = self._transform(points)
        return shapely.set_coordinates(shapely.force_2d(shapes), self.flat(points))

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


def _refuse_absurd(points: NDArray[np.float64], table: Table) -> None:
    for x, y in points[~(np.abs(points) <= LARGEST_AMOUNT).all(axis=1)][:1].tolist():
        raise InputError(f"{table.source} has the point {x},{y}, which is nowhere. Correct it.")
