"""Writing a plan in the format that a file's extension asks for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, NamedTuple

from carprs._util import files, versioned_json
from carprs._util.errors import CarprsError, InputError, flag, warn_unused
from carprs._util.extras import require
from carprs.evaluate.checker import instance_of
from carprs.model.instance import Instance
from carprs.model.plan import Plan
from carprs.output import gpx, layers, map_features, picture, report, sheet


class _Format(NamedTuple):
    write: Callable[[Plan, Instance, Path], None]
    needs: Literal["nothing", "a map", "longitudes"] = "nothing"
    libraries: tuple[str, ...] = ()


_FORMATS = {
    ".csv": _Format(sheet.write),
    ".html": _Format(report.write),
    ".geojson": _Format(layers.write_geojson, "a map"),
    ".gpkg": _Format(layers.write_geopackage, "a map", ("pyogrio", "shapely")),
    ".gpx": _Format(gpx.write, "longitudes", ("gpxpy",)),
    **dict.fromkeys((".png", ".svg", ".pdf"), _Format(picture.write, "a map", ("matplotlib",))),
}
EXTENSIONS = (".json", *_FORMATS)


def ensure_writable(path: Path, instance: Instance | None = None) -> None:
    """Fail now if a plan could not be written to `path`; with an instance, a plan for that one."""
    suffix = path.suffix.lower()
    if suffix not in EXTENSIONS:
        raise InputError(
            f'{path}: no format has the extension "{path.suffix}". Use {", ".join(EXTENSIONS)}.'
        )
    files.ensure_writable(path)
    if format := _FORMATS.get(suffix):
        for library in format.libraries:
            require(library)
        if instance and format.needs != "nothing":
            map_features.refuse_without_map(instance, str(path))
        if instance and format.needs == "longitudes" and not instance.geographic:
            raise InputError(
                f"{path} needs longitudes and latitudes, and where on Earth these streets lie is "
                f"not known. Name their coordinate system with {flag('crs')}, or write .geojson."
            )


def write(
    plan: Plan, path: Path, instance: Instance | None, *, legs: bool, compare: Plan | None = None
) -> None:
    ensure_writable(path)
    suffix = path.suffix.lower()
    if legs and suffix != ".gpx":
        warn_unused("legs", f"{path.name} is not a GPX file")
    if compare and suffix != ".html":
        warn_unused("compare", f"{path.name} is not a report")
    if suffix == ".json":
        return versioned_json.save(plan, path)
    instance = instance_of(plan, instance)
    ensure_writable(path, instance)
    own: dict[str, dict[str, Any]] = {".gpx": {"legs": legs}, ".html": {"compare": compare}}
    with writing(path) as scratch:
        return _FORMATS[suffix].write(plan, instance, scratch, **own.get(suffix, {}))


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """A scratch file that becomes `path`, for a library to write."""
    with files.replacing(path) as scratch:
        try:
            yield scratch
        except (CarprsError, OSError):
            raise
        except Exception as error:  # GDAL and matplotlib have their own words for a full disk.
            raise InputError(
                f"{path} cannot be written: {error}. Try another place or format."
            ) from error
