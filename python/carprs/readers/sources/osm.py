"""OpenStreetMap's roads, cut into streets that run from junction to junction."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

from carprs._util.errors import InputError
from carprs._util.extras import require
from carprs._util.wording import counted
from carprs.model.items import Label
from carprs.readers.reading import Reading
from carprs.readers.sources import osm_tags, osm_turns
from carprs.readers.sources.osm_file import Extract
from carprs.readers.sources.osm_turns import Piece
from carprs.readers.sources.unpacking import File
from carprs.readers.table import Table

_ROLES = ("from", "to", "one_way", "name", "required")


def read(file: File, reading: Reading, format: str) -> Table:
    shapely, extract = require("shapely"), Extract.read(file, format)
    if reading.ignore_turn_restrictions:
        extract.restrictions.clear()
    pieces = list(_pieces(extract))
    if not pieces:
        raise InputError(
            f"{file} has no road that a vehicle may use. Give an extract with roads and their "
            "nodes."
        )
    rows, is_chosen = [], bool(reading.serve) or reading.serve_file is not None
    for piece in pieces:
        tags = extract.ways[piece.way].tags
        name, is_served = tags.get("name", tags.get("ref")), is_chosen or osm_tags.is_served(tags)
        values = (piece.tail, piece.head, piece.one_way, name, is_served)
        rows.append(
            {**tags, "osmid": piece.way} | {f"@{r}": v for r, v in zip(_ROLES, values, strict=True)}
        )
    table = Table(
        str(file),
        "OpenStreetMap",
        file.stem,
        columns=list(dict.fromkeys(key for row in rows for key in row)),
        rows=rows,
        places=[f"{file}, way {piece.way}" for piece in pieces],
        shapes=[
            shapely.LineString([extract.points[node] for node in piece.nodes]) for piece in pieces
        ],
        crs="EPSG:4326",
        roles={role: f"@{role}" for role in _ROLES},
        is_self_explaining=True,
        credit="© OpenStreetMap contributors",
    )
    table.notes += _notes(extract, pieces, reading)
    table.turns, notes = osm_turns.bans(extract.restrictions, pieces)
    table.notes += notes
    return table


def _pieces(extract: Extract) -> Iterator[Piece]:
    runs = [
        (id, [node for node, _ in groupby(run)])
        for id, way in extract.ways.items()
        for is_known, run in groupby(way.nodes, key=extract.points.__contains__)
        if is_known
    ]
    runs = [(id, nodes) for id, nodes in runs if len(nodes) > 1]
    uses = Counter(node for _, nodes in runs for node in nodes)
    junctions = {node for node, count in uses.items() if count > 1} | extract.barriers
    cut = [(id, part) for id, nodes in runs for part in _cut(nodes, junctions)]

    # A turn is known by three vertices, so at a restriction no two streets may share both ends.
    vias = {id for each in extract.restrictions for _, id in each.members["via"]}
    between = Counter(frozenset((nodes[0], nodes[-1])) for _, nodes in cut)
    sides: Counter[int] = Counter()

    def vertex(node: int) -> Label:
        """Each side of a barrier is a dead end of its own."""
        if node not in extract.barriers:
            return node
        sides[node] += 1
        return f"{node}/{sides[node]}"

    for id, nodes in cut:
        ends = frozenset((nodes[0], nodes[-1]))
        is_unclear = ends & vias and (between[ends] > 1 or len(ends) == 1)
        extra = {nodes[1], nodes[-2] if len(ends) == 1 else nodes[1]} if is_unclear else set()
        for part in _cut(nodes, extra):
            yield Piece(
                id, part, vertex(part[0]), vertex(part[-1]), osm_tags.one_way(extract.ways[id].tags)
            )


def _cut(nodes: list[int], at: set[int]) -> list[list[int]]:
    inner = [position for position in range(1, len(nodes) - 1) if nodes[position] in at]
    return [nodes[start : end + 1] for start, end in pairwise([0, *inner, len(nodes) - 1])]


def _notes(extract: Extract, pieces: list[Piece], reading: Reading) -> Iterator[str]:
    if not (reading.serve or reading.serve_file is not None):
        yield "Service roads, such as driveways and parking aisles, are driven but not served."
    if extract.closed_roads:
        yield f"Left out as closed or private: {counted(extract.closed_roads, 'road')}."
    if barriers := extract.barriers & {piece.nodes[end] for piece in pieces for end in (0, -1)}:
        yield f"Roads are blocked at {counted(len(barriers), 'barrier')}."
    if cut := sum(not extract.points.keys() >= set(way.nodes) for way in extract.ways.values()):
        yield f"Cut short where the extract lacks their nodes: {counted(cut, 'road')}."
