"""Choosing what to serve by a polygon."""

from carprs._util.errors import InputError, flag
from carprs._util.extras import require
from carprs.readers import sources
from carprs.readers.reading import Reading
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment


def narrow(segments: list[Segment], reading: Reading, geometry: Geometry) -> None:
    shapely = require("shapely")
    areas = sources.load_table(reading.serve_within, reading.for_side_file())
    shapes = geometry.flat_shapes(areas)
    polygons = shapes[shapely.get_dimensions(shapes) == 2]
    if not len(polygons):
        raise InputError(f"{areas.source} has no polygon. Give {flag('serve_within')} an area.")
    middles = shapely.line_interpolate_point(geometry.flat_lines(segments), 0.5, normalized=True)
    inside = set(shapely.STRtree(middles).query(polygons, "intersects")[1].tolist())
    if not inside:
        raise InputError(f"{areas.source} holds none of the streets. Check its coordinate system.")
    for number, segment in enumerate(segments):
        segment.required &= number in inside
