"""The ways, barriers and turn restrictions of OpenStreetMap data, as one traveller finds them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from carprs.model.items import Point
from carprs.readers.access import osm_tags
from carprs.readers.access.passage import Passage
from carprs.readers.table import Tags
from carprs.readers.traveller import Traveller


class Way(NamedTuple):
    nodes: list[int]
    tags: Tags
    passage: Passage


class Restriction(NamedTuple):
    """`members` has the kind ("n", "w" or "r") and the id of each member, by role."""

    id: int
    kind: str
    members: dict[str, list[tuple[str, int]]]


@dataclass
class Extract:
    """What is kept of a file.

    Attributes:
        ways: Every highway, open or closed.
        barriers: The tags of the nodes that are marked as one, whomever they stop.
        remark: What a server said had gone wrong.
    """

    traveller: Traveller
    ways: dict[int, Way] = field(default_factory=dict)
    points: dict[int, Point] = field(default_factory=dict)
    barriers: dict[int, Tags] = field(default_factory=dict)
    restrictions: list[Restriction] = field(default_factory=list)
    remark: str = ""

    @property
    def open_ways(self) -> dict[int, Way]:
        return {id: way for id, way in self.ways.items() if not way.passage.closure}

    def add_node(self, id: int, tags: Tags) -> None:
        if "barrier" in tags:
            self.barriers[id] = tags

    def add_way(self, id: int, nodes: list[int], tags: Tags) -> None:
        if "highway" in tags:
            self.ways[id] = Way(nodes, tags, osm_tags.passage(tags, self.traveller))

    def add_relation(self, id: int, members: Iterable[tuple[str, str, int]], tags: Tags) -> None:
        """`members` has the role, the kind and the id of each."""
        is_restriction = tags.get("type", "").startswith("restriction")
        if is_restriction and (kind := osm_tags.restriction(tags, self.traveller)):
            by_role: dict[str, list[tuple[str, int]]] = {"from": [], "via": [], "to": []}
            for role, member_kind, member in members:
                by_role.setdefault(role, []).append((member_kind, member))
            self.restrictions.append(Restriction(id, kind, by_role))
