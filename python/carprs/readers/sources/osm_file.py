"""The roads, barriers and turn restrictions in an OpenStreetMap file."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from carprs._util import files, text
from carprs._util.extras import require
from carprs._util.limits import refuse_too_many
from carprs.model.items import Point
from carprs.readers.sources import osm_tags
from carprs.readers.sources.unpacking import File


class Way(NamedTuple):
    nodes: list[int]
    tags: osm_tags.Tags


class Restriction(NamedTuple):
    """`members` has the kind ("n", "w" or "r") and the id of each member, by role."""

    id: int
    kind: str
    members: dict[str, list[tuple[str, int]]]


@dataclass
class Extract:
    ways: dict[int, Way] = field(default_factory=dict)
    closed_roads: int = 0
    points: dict[int, Point] = field(default_factory=dict)
    barriers: set[int] = field(default_factory=set)
    restrictions: list[Restriction] = field(default_factory=list)

    @classmethod
    def read(cls, file: File, format: str) -> "Extract":
        osmium = require("osmium")
        try:
            try:
                extract = cls._scanned(osmium.io.File(str(file.path.resolve()), format))
            except RuntimeError:
                if format == "pbf":
                    raise
                # An editor may have saved it in another encoding than it declares.
                content = re.sub(
                    r"^\s*<\?xml[^>]*>", "", text.decode(files.read_bytes(file.path), file)
                )
                data = content.encode()
                extract = cls._scanned(osmium.io.FileBuffer(data, format))
        except Exception as error:  # libosmium's complaints come as many kinds of exception.
            raise file.damaged("OpenStreetMap data", error) from None
        refuse_too_many(len(extract.ways), "roads", file)
        return extract

    @classmethod
    def _scanned(cls, source: Any) -> "Extract":
        osmium, extract = require("osmium"), cls()
        keys = osmium.filter.KeyFilter("highway", "barrier", "type")
        for element in osmium.FileProcessor(source).with_locations().with_filter(keys):
            extract._take(element, dict(element.tags))
        lost = {node for way in extract.ways.values() for node in way.nodes} - extract.points.keys()
        # The quick index misses an editor's negative ids, and nodes that follow their ways.
        if len(lost) > len(extract.points) or min(lost, default=0) < 0:
            for node in osmium.FileProcessor(source, osmium.osm.NODE):
                if node.id in lost and node.location.valid():
                    extract.points[node.id] = node.lon, node.lat
        return extract

    def _take(self, element: Any, tags: osm_tags.Tags) -> None:
        if element.is_node():
            if "barrier" in tags and osm_tags.blocks_the_road(tags):
                self.barriers.add(element.id)
        elif element.is_way() and osm_tags.is_road(tags):
            if not osm_tags.is_open(tags):
                self.closed_roads += 1
                return
            self.ways[element.id] = Way([node.ref for node in element.nodes], tags)
            self.points.update((n.ref, (n.lon, n.lat)) for n in element.nodes if n.location.valid())
        elif (
            element.is_relation()
            and tags.get("type", "").startswith("restriction")
            and (kind := osm_tags.restriction(tags))
        ):
            members: dict[str, list[tuple[str, int]]] = {"from": [], "via": [], "to": []}
            for member in element.members:
                members.setdefault(member.role, []).append((member.type, member.ref))
            self.restrictions.append(Restriction(element.id, kind, members))
