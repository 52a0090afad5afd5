"""Telling what a file or an object is, and reading it into a table."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from carprs._util import files, text
from carprs._util.errors import InputError, flag, quoted
from carprs.readers import benchmarks
from carprs.readers.draft import Draft
from carprs.readers.reading import Reading
from carprs.readers.sources import (
    frames,
    geojson,
    graphs,
    layers,
    osm,
    recorded_tables,
    spreadsheets,
)
from carprs.readers.sources.unpacking import File, is_workbook, unpacked
from carprs.readers.table import Table

_START = 4096
"""Bytes that are enough to tell a format by."""


def load(source: Any, reading: Reading) -> Table | Draft:
    """A table of street data or, from a benchmark file, a whole draft."""
    if not isinstance(source, str | os.PathLike):
        if hasattr(source, "geom_type") and hasattr(source, "wkt"):
            return Table("The polygon", "", "", [], [{}], ["The polygon"], [source])
        if isinstance(source, Mapping) and "rows" in source:
            return recorded_tables.read(source)
        if hasattr(source, "is_directed"):
            return graphs.from_graph(source, "The graph", "networkx", "")
        if hasattr(source, "columns") and hasattr(source, "isna"):
            return frames.read(source)
        raise InputError(
            f"{quoted(source)} is not a path. Give a file, a networkx graph or a DataFrame."
        )
    with unpacked(files.as_path(source), reading.layer) as file:
        found = _load_file(file, reading)
    if isinstance(found, Table):
        found.has_layers |= file.was_chosen
    return found


def load_table(source: Any, reading: Reading) -> Table:
    found = load(source, reading)
    if isinstance(found, Draft):
        raise InputError(f"{found.source} is a benchmark file. Give a table or a GIS layer.")
    return found


def _load_file(file: File, reading: Reading) -> Table | Draft:
    # A pipe can be read only once.
    data = None if file.path.is_file() else files.read_bytes(file.path)
    start = files.read_bytes(file.path, _START) if data is None else data[:_START]
    if start.startswith((b"SQLite format 3", b"\0\0\x27\x0a")):
        return layers.read(file, reading, is_shapefile=not start.startswith(b"SQLite"))
    if b"OSMHeader" in start[:20]:
        return osm.read(file, reading, "pbf")
    if is_workbook(file.path):
        return spreadsheets.read_workbook(file, reading)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{file} is an old Excel file. Save it as .xlsx or .csv.")
    opening = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if opening.startswith(b"<") and b"<osm" in opening:
        return osm.read(file, reading, "osm")

    data = files.read_bytes(file.path) if data is None else data
    content = text.decode(data, file, reading.encoding)
    found = _parse(file, content, reading)
    if isinstance(found, Table):
        found.takes_encoding = True
    if not reading.encoding and not text.is_unicode(data):
        # Western languages seldom put three accented letters in a row.
        remarks = found.warnings if re.search(rb"[\x80-\xff]{3}", data) else found.notes
        remarks.append(
            f"{file} is read as Windows-1252. If names look wrong, give {flag('encoding')}."
        )
    return found


def _parse(file: File, content: str, reading: Reading) -> Table | Draft:
    opening = content[:_START].lstrip()
    if opening.startswith("<") and "<graphml" in opening:
        return graphs.read_graphml(file, content)
    if opening.startswith("{"):
        return geojson.read(file, content)
    header = spreadsheets.find_header(content, reading)
    if not header.describes_streets and (draft := benchmarks.parse(Path(file.shown), content)):
        return draft
    if header.is_recognised or file.path.suffix.lower() in (".csv", ".tsv"):
        return spreadsheets.read_csv(file, content, header)
    raise InputError(
        f"{file} is cut off, or in no format that carprs knows. Give a CSV or xlsx table, "
        "GeoJSON, a GeoPackage, a Shapefile, OpenStreetMap data, GraphML, or a benchmark file."
    )
