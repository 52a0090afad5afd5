"""GIS layers: a feature for every step of every route, and for every task that was skipped."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from carprs._util.extras import require
from carprs._util.hush import hushed
from carprs.model.instance import Instance, origin_of
from carprs.model.items import Point, ends
from carprs.model.plan import Plan
from carprs.output import map_features

_COLUMNS = {
    "route": int,
    "step": int,
    "action": str,
    "task": int,
    "name": str,
    "from": str,
    "to": str,
    "cost": float,
    "load": float,
    "reason": str,
}


class Feature(NamedTuple):
    line: Sequence[Point]
    properties: dict[str, Any]


def write_geojson(plan: Plan, instance: Instance, path: Path) -> None:
    save_geojson(_features(plan, instance), instance, path)


def write_geopackage(plan: Plan, instance: Instance, path: Path) -> None:
    save_geopackage(list(_features(plan, instance)), _COLUMNS, ("routes", "stops"), instance, path)


def save_geojson(features: Iterable[Feature], instance: Instance, path: Path) -> None:
    records = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": line}
            if len(line) > 1
            else {"type": "Point", "coordinates": line[0]},
            "properties": properties,
        }
        for line, properties in features
    ]
    credit = {"attribution": origin_of(instance).credit} if origin_of(instance).credit else {}
    collection = {
        "type": "FeatureCollection",
        "name": instance.name,
        **credit,
        "features": records,
    }
    path.write_text(json.dumps(collection) + "\n", encoding="utf-8")


def save_geopackage(
    features: Sequence[Feature],
    types: Mapping[str, type],
    layers: tuple[str, str],
    instance: Instance,
    path: Path,
) -> None:
    """A GeoPackage's layer holds one kind of geometry, so `layers` names one for each."""
    shapely, raw = require("shapely"), require("pyogrio.raw")
    for layer, kind in zip(layers, ("LineString", "Point"), strict=True):
        own = [each for each in features if (len(each.line) == 1) == (kind == "Point")]
        if not own and kind == "Point":
            continue
        columns = {name: [each.properties[name] for each in own] for name in types}
        # GDAL remarks on a layer that has no coordinate system.
        with hushed():
            raw.write(
                path,
                np.array([getattr(shapely, kind)(each.line).wkb for each in own], dtype=object),
                [_array(values, types[name]) for name, values in columns.items()],
                list(columns),
                field_mask=[
                    np.array([v is None for v in values], bool) for values in columns.values()
                ],
                layer=layer,
                driver="GPKG",
                geometry_type=kind,
                crs="EPSG:4326" if instance.geographic else None,
            )


def _array(values: list[Any], kind: type) -> Any:
    filled = [kind() if value is None else kind(value) for value in values]
    return np.array(filled, dtype=object if kind is str else kind)


def _features(plan: Plan, instance: Instance) -> Iterator[Feature]:
    def feature(line: Sequence[Point], *values: Any) -> Feature:
        return Feature(line, dict(zip(_COLUMNS, values, strict=True)))

    for route, steps in enumerate(plan.itineraries(instance), start=1):
        for number, s in enumerate(steps, start=1):
            yield feature(
                s.line,
                route,
                number,
                s.action,
                s.task,
                s.name,
                s.start,
                s.end,
                s.cost,
                s.load,
                None,
            )
    for task, reason in instance.unreachable.items():
        item = instance.tasks[task]
        line = map_features.line_of(instance, item)
        yield feature(line, None, None, "skipped", task, item.name, *ends(item), None, None, reason)
