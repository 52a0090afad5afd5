"""GeoPackages and Shapefiles, through GDAL."""

from carprs._util.errors import InputError, flag, quoted, suggestion
from carprs._util.extras import require
from carprs._util.hush import hushed
from carprs._util.limits import MOST_STREETS, refuse_too_many
from carprs.readers.reading import Reading
from carprs.readers.sources.unpacking import File
from carprs.readers.table import Table


def read(file: File, reading: Reading, *, is_shapefile: bool) -> Table:
    pyogrio, shapely = require("pyogrio"), require("shapely")
    format = "Shapefile" if is_shapefile else "GeoPackage"
    beside = {
        each.suffix.lower() for each in file.path.parent.iterdir() if each.stem == file.path.stem
    }
    for suffix in (".shx", ".dbf") if is_shapefile else ():
        if suffix not in beside:
            raise InputError(
                f"{file} lacks its {suffix} file. Keep all parts of a Shapefile together."
            )
    try:
        with hushed():
            path = str(file.path.resolve())
            layer = (
                None
                if is_shapefile
                else _chosen(file, dict(pyogrio.list_layers(path)), reading.layer)
            )
            encoding = reading.encoding if is_shapefile else None
            facts, _, geometry, values = pyogrio.raw.read(
                path,
                layer=layer,
                encoding=encoding,
                force_2d=True,
                datetime_as_string=True,
                max_features=MOST_STREETS + 1,
            )
            shapes = list(shapely.from_wkb(geometry))
    except InputError:
        raise
    except Exception as error:  # GDAL's complaints come as many kinds of exception.
        raise file.damaged(f"as a {format}", error) from None
    refuse_too_many(len(shapes), "or more features", file)
    columns = [str(name) for name in facts["fields"]]
    lists = [column.tolist() for column in values]
    rows = [
        dict(zip(columns, (each[row] for each in lists), strict=True)) for row in range(len(shapes))
    ]
    places = [f"{file}, feature {number}" for number in range(1, len(rows) + 1)]
    table = Table(str(file), format, file.stem, columns, rows, places, shapes, facts["crs"])
    table.has_layers, table.takes_encoding = not is_shapefile, is_shapefile
    if layer:
        table.notes.append(f"The layer is {layer}.")
    return table


def _chosen(file: File, kinds: dict[str, str | None], wanted: str | None) -> str:
    """`kinds` has the kind of geometry of each layer."""
    if wanted is not None:
        if wanted not in kinds:
            raise InputError(f"{file} has no layer {quoted(wanted)}. {suggestion(wanted, kinds)}")
        return wanted
    spatial = [name for name, kind in kinds.items() if kind]
    candidates = [name for name in spatial if "Line" in str(kinds[name])] or spatial
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise InputError(f"{file} has no layer with geometry. Give a file that has the streets.")
    raise InputError(
        f"{file} has the layers {', '.join(candidates)}. Name one with {flag('layer')}."
    )
