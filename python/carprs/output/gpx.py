"""GPX: a track for each route. A point's type says what the vehicle does from there on."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from carprs._util.extras import require
from carprs.model.instance import Instance, origin_of
from carprs.model.plan import Plan, Step
from carprs.output import map_features

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write(plan: Plan, instance: Instance, path: Path) -> None:
    routes = enumerate(plan.itineraries(instance), start=1)
    _write({f"Route {number}": steps for number, steps in routes}, instance, path)


def write_legs(plan: Plan, instance: Instance, path: Path) -> None:
    """Navigation apps lose their place on a track that meets itself."""
    tracks = {
        f"Route {number}, leg {leg}": part
        for number, steps in enumerate(plan.itineraries(instance), start=1)
        for leg, part in enumerate(_legs(steps), start=1)
    }
    _write(tracks, instance, path)


def _legs(steps: Sequence[Step]) -> Iterator[list[Step]]:
    """A leg ends before it would come to any junction for a second time."""
    leg: list[Step] = []
    passed = {step.start for step in steps[:1]}
    for step in steps:
        if step.street and step.end in passed and any(each.street for each in leg):
            yield leg
            leg, passed = [], {step.start}
        leg.append(step)
        passed.add(step.end)
    yield leg


def _write(tracks: dict[str, list[Step]], instance: Instance, path: Path) -> None:
    gpx = require("gpxpy.gpx")
    document = gpx.GPX()
    document.creator, document.name = "carprs", _text(instance.name)
    document.description = origin_of(instance).credit or None
    for name, (lon, lat) in map_features.markers(instance):
        document.waypoints.append(gpx.GPXWaypoint(lat, lon, name=name))
    for name, steps in tracks.items():
        track = gpx.GPXTrack(name)
        # Some apps follow only a track's first segment, so there is just one.
        track.segments.append(gpx.GPXTrackSegment(list(_points(gpx, steps))))
        document.tracks.append(track)
        for step in steps:
            if not step.street and step.action == "serve":
                (lon, lat), title = step.line[0], _text(step.name or f"Stop {step.start}")
                document.waypoints.append(gpx.GPXWaypoint(lat, lon, name=title, description=name))
    path.write_text(document.to_xml(version="1.1"), encoding="utf-8")


def _points(gpx: Any, steps: Sequence[Step]) -> Iterator[Any]:
    before = None
    for step in steps:
        is_new = before is None or (before.action, before.name) != (step.action, step.name)
        for number, (lon, lat) in enumerate(step.line[:-1] or step.line):
            point = gpx.GPXTrackPoint(lat, lon)
            point.type = step.action
            point.name = _text(step.name) if is_new and not number else None
            yield point
        before = step
    if before and before.street:
        yield gpx.GPXTrackPoint(before.line[-1][1], before.line[-1][0])


def _text(words: str) -> str | None:
    return _NOT_IN_XML.sub(" ", words).strip() or None
