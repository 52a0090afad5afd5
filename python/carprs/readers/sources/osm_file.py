"""OpenStreetMap's own files, through libosmium."""

import re
from typing import Any

from carprs._util import files, text
from carprs._util.extras import require
from carprs.readers.sources import overpass
from carprs.readers.sources.file import File
from carprs.readers.sources.osm_extract import Extract
from carprs.readers.traveller import Traveller


def read_extract(file: File, format: str, traveller: Traveller) -> Extract:
    osmium = require("osmium")
    opening = files.read_bytes(file.path, 2**16).replace(b"\0", b"")
    if format == "osm" and re.search(rb"Overpass|<remark|<nd [^>]*lat=", opening):
        return overpass.from_xml(_as_utf_8(file), file, traveller)
    try:
        try:
            return _scanned(osmium.io.File(str(file.path.resolve()), format), traveller)
        except RuntimeError:
            if format != "osm":
                raise
            # The buffer does not keep its bytes alive.
            data = _as_utf_8(file)
            return _scanned(osmium.io.FileBuffer(data, format), traveller)
    except Exception as error:  # libosmium's complaints come as many kinds of exception.
        raise file.damaged("OpenStreetMap data", error) from None


def _as_utf_8(file: File) -> bytes:
    """An editor may have saved it in another encoding than it declares."""
    content = text.decode(files.read_bytes(file.path), file)
    return re.sub(r"^\s*<\?xml[^>]*>", "", content).encode()


def _scanned(source: Any, traveller: Traveller) -> Extract:
    osmium, extract = require("osmium"), Extract(traveller)
    keys = osmium.filter.KeyFilter("highway", "barrier", "type")
    for element in osmium.FileProcessor(source).with_locations().with_filter(keys):
        tags = dict(element.tags)
        if element.is_node():
            extract.add_node(element.id, tags)
        elif element.is_relation():
            extract.add_relation(
                element.id, ((m.role, m.type, m.ref) for m in element.members), tags
            )
        elif "highway" in tags:
            nodes = list(element.nodes)
            extract.add_way(element.id, [node.ref for node in nodes], tags)
            extract.points.update((n.ref, (n.lon, n.lat)) for n in nodes if n.location.valid())
    lost = {node for way in extract.ways.values() for node in way.nodes} - extract.points.keys()
    # The quick index misses an editor's negative ids, and nodes that follow their ways.
    if len(lost) > len(extract.points) or min(lost, default=0) < 0:
        for node in osmium.FileProcessor(source, osmium.osm.NODE):
            if node.id in lost and node.location.valid():
                extract.points[node.id] = node.lon, node.lat
    return extract
