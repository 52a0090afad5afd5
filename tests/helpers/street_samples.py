"""One small town in every format for street data: a grid of 3 by 3 junctions near Greenwich."""

import csv
import gzip
import io
import itertools
import json
import zipfile
from itertools import product

import networkx as nx
import numpy as np
import openpyxl
import osmium
import pyogrio.raw
import pyproj
import shapely

NODES = {
    10 * row + column + 11: (
        round(0.0013 * column + 0.00011 * row, 7),
        round(51.48 + 0.001 * row, 7),
    )
    for row, column in product(range(3), repeat=2)
}
DEPOT = NODES[11]
ONE_WAY = {(21, 22), (22, 23), (12, 22)}
STREETS = [(a, b) for a in NODES for b in (a + 1, a + 10) if b in NODES]


def name_of(a, b):
    return f"{['Ash', 'Böök', 'Cedar'][a // 10 - 1]} Road" if b == a + 1 else f"Lane {a % 10}"


def length_of(a, b):
    return round(pyproj.Geod(ellps="WGS84").inv(*NODES[a], *NODES[b])[2], 2)


def line_of(a, b, crs="EPSG:4326"):
    transformer = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    return shapely.LineString([transformer.transform(*NODES[end]) for end in (a, b)])


def rows():
    return [
        {
            "from": a,
            "to": b,
            "name": name_of(a, b),
            "length": length_of(a, b),
            "oneway": "yes" if (a, b) in ONE_WAY else "no",
        }
        for a, b in STREETS
    ]


def csv_text(records, **dialect):
    writer = csv.DictWriter(stream := io.StringIO(), list(records[0]), **dialect)
    writer.writeheader()
    writer.writerows(records)
    return stream.getvalue()


def geojson_text(features, **members):
    """From pairs of coordinates and properties."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": line},
            "properties": own,
        }
        for line, own in features
    ]
    return json.dumps(
        {"type": "FeatureCollection", **members, "features": features}, ensure_ascii=False
    )


def district():
    """Six blocks by six, with a main road through the middle each way, and some lanes."""
    features = []
    for line, step in itertools.product(range(7), range(6)):
        kind = "primary" if line == 3 else "living_street" if line + step == 6 else "residential"
        ends = [(step, line), (step + 1, line)]
        for name, points in (("Street", ends), ("Avenue", [each[::-1] for each in ends])):
            shape = [(x / 1500, 51.48 + y / 2000) for x, y in points]
            features.append((shape, {"name": f"{name} {line + 1}", "highway": kind}))
    return geojson_text(features)


def osm_text(nodes, ways, extra=""):
    """`ways` has the nodes and the tags of each way, by id. `extra` is XML."""
    parts = [f'<node id="{id}" lon="{x}" lat="{y}"/>' for id, (x, y) in nodes.items()]
    for id, (refs, tags) in ways.items():
        inside = [f'<nd ref="{ref}"/>' for ref in refs]
        inside += [
            f'<tag k="{k}" v="{v}"/>' for k, v in ({"highway": "residential"} | tags).items()
        ]
        parts.append(f'<way id="{id}">{"".join(inside)}</way>')
    body = "\n".join(parts)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{body}\n{extra}</osm>\n'


def restriction(id, kind, first, via, last, via_kind="node"):
    return (
        f'<relation id="{id}"><member type="way" ref="{first}" role="from"/>'
        f'<member type="{via_kind}" ref="{via}" role="via"/>'
        f'<member type="way" ref="{last}" role="to"/>'
        f'<tag k="type" v="restriction"/><tag k="restriction" v="{kind}"/></relation>\n'
    )


def graph():
    """As OSMnx makes it: a two-way street is two edges."""
    result = nx.MultiDiGraph(crs="epsg:4326")
    result.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in NODES.items())
    for a, b in STREETS:
        own = {"name": name_of(a, b), "length": length_of(a, b), "oneway": (a, b) in ONE_WAY}
        result.add_edges_from([(a, b)] if own["oneway"] else [(a, b), (b, a)], **own)
    return result


def write_layer(path, crs="EPSG:4326", **settings):
    columns = {name: np.array([row[name] for row in rows()], object) for name in ("name", "oneway")}
    lines = shapely.to_wkb([line_of(*street, crs) for street in STREETS])
    pyogrio.raw.write(
        path,
        lines,
        list(columns.values()),
        list(columns),
        geometry_type="LineString",
        crs=crs,
        **settings,
    )
    return path


def write_all(folder):
    """Every format, by file name."""
    plain = [({key: row[key] for key in ("name", "oneway")}) for row in rows()]
    lines = [line_of(*street) for street in STREETS]
    ways = {n: (street, own) for n, (street, own) in enumerate(zip(STREETS, plain, strict=True), 1)}
    texts = {
        "edges.csv": csv_text(rows()),
        "wkt.csv": csv_text(
            [own | {"WKT": line.wkt} for own, line in zip(plain, lines, strict=True)]
        ),
        "ends.csv": csv_text(
            [
                dict(zip(("lon1", "lat1", "lon2", "lat2"), NODES[a] + NODES[b], strict=True)) | own
                for (a, b), own in zip(STREETS, plain, strict=True)
            ]
        ),
        "town.geojson": geojson_text(
            (list(line.coords), own) for line, own in zip(lines, plain, strict=True)
        ),
        "town.osm": osm_text(NODES, ways, restriction(1, "no_u_turn", 3, 12, 3)),
        "town.graphml": "\n".join(nx.generate_graphml(graph())),
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8", newline="")
    (folder / "town.osm.gz").write_bytes(gzip.compress(texts["town.osm"].encode()))
    with osmium.SimpleWriter(
        osmium.io.File(str(folder / "town.osm.pbf"), "pbf,pbf_compression=none")
    ) as writer:
        for element in osmium.FileProcessor(folder / "town.osm"):
            writer.add(element)
    write_layer(folder / "metres.gpkg", "EPSG:27700")
    write_layer(folder / "feet.shp", "EPSG:2263")
    with zipfile.ZipFile(folder / "feet.zip", "w") as archive:
        for part in sorted(folder.glob("feet.[sdpc]*")):
            archive.write(part, f"export/{part.name}")

    book = openpyxl.Workbook()
    for row in [["Gritting, winter"], [], list(rows()[0]), *(list(row.values()) for row in rows())]:
        book.active.append(row)
    sheet = book.create_sheet("Junctions")
    for row in [["id", "lon", "lat"], *([node, *point] for node, point in NODES.items())]:
        sheet.append(row)
    book.save(folder / "town.xlsx")
    return {name: folder / name for name in FORMATS}


FORMATS = (
    *("edges.csv", "wkt.csv", "ends.csv", "town.xlsx", "town.geojson", "metres.gpkg", "feet.shp"),
    *("feet.zip", "town.osm", "town.osm.gz", "town.osm.pbf", "town.graphml"),
)
