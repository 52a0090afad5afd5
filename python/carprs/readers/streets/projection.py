"""Coordinate systems, through pyproj."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from carprs._util.errors import InputError, flag, quoted
from carprs._util.extras import require
from carprs._util.hush import hushed
from carprs.readers.table import Table

Points = NDArray[np.float64]


def to_lon_lat(crs: Any, table: Table) -> Callable[[Points], Points]:
    pyproj = require("pyproj")
    try:
        name, transformer = _transformer(crs.to_wkt() if hasattr(crs, "to_wkt") else str(crs))
    except (pyproj.exceptions.ProjError, ValueError):
        raise InputError(
            f"{table.source}: the coordinate system {quoted(crs)} is not known. "
            f"Name it with {flag('crs')}, as in EPSG:27700."
        ) from None
    table.notes.append(f"The coordinate system is {name}.")

    def transform(points: Points) -> Points:
        result = np.column_stack(transformer.transform(*points.T.tolist()))
        for x, y in points[~(np.abs(result) <= (180, 90)).all(axis=1)][:1].tolist():
            raise InputError(
                f"{table.source}: the point {x},{y} is off the Earth in {name}. Are longitude and "
                f"latitude swapped? If not, name the true coordinate system with {flag('crs')}."
            )
        return result

    return transform


def distances(steps: Points) -> Points:
    """In metres, for rows of longitude, latitude, longitude and latitude."""
    return np.asarray(require("pyproj").Geod(ellps="WGS84").inv(*steps.T.tolist())[2])


@lru_cache(maxsize=16)
def _transformer(crs: str) -> tuple[str, Any]:
    pyproj = require("pyproj")
    # Old versions of OSMnx saved "+init=epsg:4326", or a dict that says the same.
    if match := re.search(r"init\W+(epsg:\d+)", crs, re.IGNORECASE):
        crs = match[1]
    with hushed():
        system = pyproj.CRS.from_user_input(crs)
    name = system.name if system.name != "unknown" else quoted(crs)
    return name, pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
