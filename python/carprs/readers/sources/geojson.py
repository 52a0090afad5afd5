"""GeoJSON. It is parsed here, and not by GDAL, so that it may be in any encoding."""

import json
from typing import Any

from carprs._util.errors import InputError, quoted
from carprs._util.extras import require
from carprs._util.hush import hushed
from carprs._util.limits import refuse_too_many
from carprs.readers.sources.unpacking import File
from carprs.readers.table import Table

BY_DEFAULT = "degrees, if the numbers allow"
"""In place of a coordinate system. GIS programs do write projected GeoJSON without saying so."""


def read(file: File, content: str) -> Table:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise file.damaged("JSON", error) from None
    features = document.get("features")
    if "geometry" in document or "coordinates" in document:
        features = [document if "geometry" in document else {"geometry": document}]
    if not isinstance(features, list):
        raise InputError(f'{file} is JSON, but has no "features". Give GeoJSON with the streets.')
    refuse_too_many(len(features), "features", file)

    places = [f"{file}, feature {number}" for number in range(1, len(features) + 1)]
    with hushed():
        parts = [_parts(feature, place) for feature, place in zip(features, places, strict=True)]
    rows, shapes = [row for row, _ in parts], [shape for _, shape in parts]
    columns = list(dict.fromkeys(name for row in rows for name in row))
    return Table(str(file), "GeoJSON", file.stem, columns, rows, places, shapes, _crs(document))


def _parts(feature: Any, place: str) -> tuple[dict[str, Any], Any]:
    geometry = require("shapely.geometry")
    try:
        shape = feature["geometry"]
        return dict(feature.get("properties") or {}), geometry.shape(shape) if shape else None
    except Exception:  # shapely raises whatever a strange value leads to.
        raise InputError(
            f"{place}: {quoted(feature)} is not a sound feature. Mend it, or drop it."
        ) from None


def _crs(document: dict[str, Any]) -> str:
    match document.get("crs"):
        case None:
            return BY_DEFAULT
        case {"properties": {"name": name}}:
            return str(name)
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
        case other:
            return str(other)
