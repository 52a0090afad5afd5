"""NEARP with turn costs (Vidal, 2017): tables of nodes, edges, arcs and turns.

A turn that is not listed is banned, and turning at the depot is free.
"""

from collections import Counter, defaultdict

from carprs._util import text
from carprs._util.text import keyword
from carprs.model import validation
from carprs.model.items import Item, Label, Point, Stop, Street, Turn, ways
from carprs.readers.benchmarks.header import Header, meaning
from carprs.readers.benchmarks.lines import Line, Lines
from carprs.readers.draft import Draft

_LINK = ("from", "to", "demand", "required", "cost")
_TABLES = {
    "NODES": ("vertex", "demand", "required", "x", "y"),
    "EDGES": _LINK,
    "ARCS": _LINK,
    "TURNS": ("from", "via", "to", "cost", "type"),
}


def recognises(lines: Lines) -> bool:
    return any(meaning(line) == "turns" for line in lines.start())


def parse(lines: Lines) -> Draft:
    header, table = Header(lines), None
    items: list[Item] = []
    coordinates: dict[Label, Point] = {}
    listed: dict[tuple[Label, Label, Label], Turn] = {}
    rows: Counter[str] = Counter()
    for line in lines:
        if header.take(line):
            continue
        if keyword(line.text) in _TABLES:
            table = keyword(line.text)
        elif table and (line.text[0].isdigit() or line.looks_like_row()):
            rows[table] += 1
            row = _values(line, _TABLES[table])
            if table == "TURNS":
                through = int(row["from"]), int(row["via"]), int(row["to"])
                listed[through] = Turn(*through, row["cost"], place=line.place)
            elif table == "NODES":
                vertex = int(row["vertex"])
                coordinates[vertex] = validation.point((row["x"], row["y"]), f"{line.place}:")
                items += [Stop(vertex, row["demand"], place=line.place)] * bool(row["required"])
            else:
                items.append(_street(row, line, one_way=table == "ARCS"))
        elif "capacity" in header and line.looks_like_row():
            raise line.error(f"is in no table. Put it under one of {', '.join(_TABLES)}.")

    found = {name.lower(): rows[name] for name in ("EDGES", "ARCS", "TURNS")}
    # There is no closing line, and a turn that is cut off would pass for a ban.
    if (missing := header.missing_rows({"turns": found["turns"]})) > 0:
        raise lines.cut_off(f"the header promises {missing:,} more turns")
    draft = header.draft("NEARP with turns", items, found)
    draft.coordinates = coordinates
    turns = [*_bans(items, listed), *listed.values()]
    draft.rules["turns"] = [turn for turn in turns if turn.via != draft.depot]
    return draft


def _values(line: Line, names: tuple[str, ...]) -> dict[str, float]:
    cells = zip(names, line.cells(*names), strict=True)
    is_whole = ("vertex", "from", "via", "to")
    return {
        name: (text.whole_number if name in is_whole else text.number)(word, name, line.place)
        for name, word in cells
        if name != "type"
    }


def _street(row: dict[str, float], line: Line, *, one_way: bool) -> Street:
    values = int(row["from"]), int(row["to"]), row["cost"], row["demand"]
    return Street(*values, one_way=one_way, required=bool(row["required"]), place=line.place)


def _bans(items: list[Item], listed: dict[tuple[Label, Label, Label], Turn]) -> list[Turn]:
    arcs = dict.fromkeys(way for item in items if isinstance(item, Street) for way in ways(item))
    onward = defaultdict(list)
    for tail, head in arcs:
        onward[tail].append(head)
    possible = ((before, via, after) for before, via in arcs for after in onward[via])
    return [Turn(*through) for through in possible if through not in listed]
