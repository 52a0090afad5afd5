"""Real networks. The exported routes are walked against the source files, read here anew."""

import json
from collections import Counter, defaultdict
from itertools import pairwise

import networkx as nx
import osmium
import pytest
import shapely
from click.testing import CliRunner

import carprs
from carprs.cli import main


def exported(instance, tmp_path, cycles=2):
    """The features of each route, and those that were skipped."""
    carprs.solve(instance, cycles=cycles, threads=2).save(tmp_path / "routes.geojson")
    routes = defaultdict(list)
    for feature in json.loads((tmp_path / "routes.geojson").read_text())["features"]:
        line = [tuple(point) for point in feature["geometry"]["coordinates"]]
        routes[feature["properties"]["route"]].append((feature["properties"]["action"], line))
    skipped = routes.pop(None, [])
    return list(routes.values()), skipped


def path_of(route):
    assert all(before[1][-1] == after[1][0] for before, after in pairwise(route))
    return [route[0][1][0], *(point for _, line in route for point in line[1:])]


def served_pieces(routes):
    lines = (line for route in routes for action, line in route if action == "serve")
    return Counter(frozenset(pair) for line in lines for pair in pairwise(line))


def assert_sound(routes, depot, drivable, required, blocked=frozenset()):
    """`drivable` has each pair of consecutive points in the directions allowed."""
    for route in routes:
        path = path_of(route)
        assert path[0] == path[-1] == depot
        assert set(pairwise(path)) <= drivable
        assert all(
            a == c for a, b, c in zip(path, path[1:], path[2:], strict=False) if b in blocked
        )
    graph = nx.DiGraph([pair for pair in drivable if blocked.isdisjoint(pair)])
    part = nx.descendants(graph, depot) & nx.ancestors(graph, depot) | {depot}

    def is_reachable(pair):
        is_cul_de_sac = part.intersection(pair) and {pair, pair[::-1]} <= drivable
        return part.issuperset(pair) or (is_cul_de_sac and blocked.intersection(pair))

    expected = Counter(frozenset(pair) for pair in required if is_reachable(pair))
    assert served_pieces(routes) == expected


@pytest.mark.filterwarnings("ignore::carprs.CarprsWarning")
def test_every_network_solves_as_it_is(data, tmp_path):
    files = [each for each in (data / "streets").iterdir() if "node" not in each.name]
    assert len(files) >= 9
    for file in files:
        plan = str(tmp_path / "plan.json")
        arguments = ["solve", str(file), "--skip-unreachable", "--cycles", "0", "--out", plan]
        assert CliRunner().invoke(main, arguments).exit_code == 0, file
        assert CliRunner().invoke(main, ["check", str(file), plan]).exit_code == 0, file


def test_sleeping_giant(data):
    instance = carprs.read(data / "streets" / "edgelist_sleeping_giant.csv", depot="b_end_east")
    assert carprs.solve(instance, cycles=10, threads=2).best.total_cost == 32.12


def test_required_streets_in_a_second_file(data):
    folder = data / "streets"
    settings = {"serve_file": folder / "mcarptif_required_arcs.csv", "skip_unreachable": True}
    tasks = carprs.read(folder / "mcarptif_full_arcs.csv", **settings).tasks
    assert [task.demand for task in tasks] == [2] * 23


def test_cambridge(data, tmp_path):
    file = data / "streets" / "cambridge_ma_centerlines.geojson"
    instance = carprs.read(file, depot=(-71.105, 42.367), capacity=20000, skip_unreachable=True)
    routes, skipped = exported(instance, tmp_path)
    depot, features = instance.coordinates[instance.depot], json.loads(file.read_text())["features"]
    sources = [shapely.line_merge(shapely.geometry.shape(each["geometry"])) for each in features]
    directions = [each["properties"].get("Direction") for each in features]
    # Ends may have moved by up to half a metre.
    corridors = shapely.STRtree(shapely.buffer(sources, 7e-6))

    def source_of(points):
        line = shapely.LineString(points)
        found = corridors.query(line, "within")
        # One short street lies on top of a longer one, and counts as a part of it.
        number = max(found, key=lambda n: sources[n].length)
        first, second = (
            sources[number].project(line.interpolate(at, normalized=True)) for at in (0.3, 0.7)
        )
        return number, line.length, "1" if first < second else "-1"

    covered = [0.0] * len(sources)
    for route in routes:
        assert path_of(route)[0] == path_of(route)[-1] == depot
        for action, points in route:
            number, length, direction = source_of(points)
            assert directions[number] in (None, "0", direction)
            covered[number] += length * (action == "serve")

    graph = nx.DiGraph()
    for line, direction in zip(sources, directions, strict=True):
        ends = line.coords[0], line.coords[-1]
        graph.add_edges_from([ends] * (direction != "-1") + [ends[::-1]] * (direction != "1"))
    part = nx.descendants(graph, depot) & nx.ancestors(graph, depot)
    for _, points in skipped:
        assert not part.issuperset((points[0], points[-1]))
        number, length, _ = source_of(points)
        covered[number] += length
    expected = [0.0] * len(sources)
    for line in sources:
        expected[source_of(line.coords)[0]] += line.length
    assert covered == pytest.approx(expected, abs=1e-5)


@pytest.fixture(scope="module")
def helsinki(data):
    file = data / "streets" / "Helsinki.osm.pbf"
    points, ways, restrictions, bollards = {}, {}, [], set()
    for each in osmium.FileProcessor(file):
        if each.is_node():
            points[each.id] = each.lon, each.lat
            if each.tags.get("barrier") in ("bollard", "block"):
                bollards.add(points[each.id])
        elif each.is_way() and "highway" in each.tags:
            ways[each.id] = [points.get(node.ref) for node in each.nodes], dict(each.tags)
        elif each.is_relation() and "restriction" in each.tags:
            members = {member.role: member.ref for member in each.members}
            restrictions.append((each.tags["restriction"], members))
    return file, points, ways, restrictions, bollards


def test_helsinki(helsinki, tmp_path):
    file, _, ways, _, bollards = helsinki
    settings = {"capacity": 8000, "skip_unreachable": True, "ignore_turn_restrictions": True}
    instance = carprs.read(file, depot=(24.944, 60.171), **settings)
    routes, _ = exported(instance, tmp_path)
    kinds = ("primary", "secondary", "tertiary", "unclassified", "residential", "service")
    drivable, required = set(), []
    for line, tags in ways.values():
        keys = ("motorcar", "motor_vehicle", "vehicle", "access")
        is_closed = next((tags[key] for key in keys if key in tags), "") in ("no", "private")
        if tags["highway"].startswith(kinds) and not is_closed and "area" not in tags:
            pairs = [pair for pair in pairwise(line) if all(pair)]
            required += pairs if tags["highway"] != "service" else []
            drivable |= {*pairs, *(pair[::-1] for pair in pairs if tags.get("oneway") != "yes")}
    assert_sound(routes, instance.coordinates[instance.depot], drivable, required, bollards)
    assert len(routes) >= 3


def test_helsinkis_restrictions_and_u_turns(helsinki, tmp_path):
    file, points, ways, restrictions, _ = helsinki

    def turns(cycles=2, **settings):
        instance = carprs.read(file, capacity=8000, skip_unreachable=True, **settings)
        paths = map(path_of, exported(instance, tmp_path, cycles=cycles)[0])
        return [turn for path in paths for turn in zip(path, path[1:], path[2:], strict=False)]

    def broken(driven):
        count = 0
        for kind, members in restrictions:
            first, last = (ways.get(members[role], ([], {}))[0] for role in ("from", "to"))
            for before, via, after in driven:
                if via == points.get(members["via"]) and {before, via} in map(set, pairwise(first)):
                    count += ({via, after} in map(set, pairwise(last))) == kind.startswith("no_")
        return count

    def u_turns(driven):
        passed_through = {via for before, via, after in driven if before != after}
        return sum(before == after and via in passed_through for before, via, after in driven)

    obeying, priced = turns(), turns(u_turn_cost=500)
    assert len(restrictions) == 45
    assert broken(obeying) == broken(priced) == 0 < broken(turns(ignore_turn_restrictions=True))
    # A good plan has few even where they are free.
    assert u_turns(priced) <= u_turns(obeying)
    assert u_turns(priced) < 0.7 * u_turns(turns(cycles=0, max_route_cost=7000))
