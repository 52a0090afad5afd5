"""SINTEF's NEARP format: required nodes, edges and arcs, each row led by its kind and number.

The literature counts traversal costs alone, so the service cost column is read but not used.
"""

import re
from collections import Counter

from carprs._util import text
from carprs.model.items import Item, Stop, Street
from carprs.readers.benchmarks.header import Header, meaning
from carprs.readers.benchmarks.lines import Line, Lines
from carprs.readers.draft import Draft

_ROW = re.compile(r"(NrE|NrA|N|E|A)(\d+)\b", re.IGNORECASE)
_COLUMNS = {
    "N": ("demand", "service cost"),
    "E": ("from", "to", "cost", "demand", "service cost"),
    "A": ("from", "to", "cost", "demand", "service cost"),
    "NRE": ("from", "to", "cost"),
    "NRA": ("from", "to", "cost"),
}


def recognises(lines: Lines) -> bool:
    return any(meaning(line) == "required vertices" for line in lines.start())


def parse(lines: Lines) -> Draft:
    header = Header(lines)
    items: list[Item] = []
    rows: Counter[str] = Counter()
    for line in lines:
        if match := _ROW.match(line.text):
            kind = match[1].upper()
            items.append(_item(line, kind, match[2]))
            rows[kind] += 1
        elif not header.take(line) and "capacity" in header and line.looks_like_row():
            raise line.error("is not a known row. Start it with N, E, A, NrE or NrA and a number.")

    totals = {
        "required vertices": rows["N"],
        "edges": rows["E"] + rows["NRE"],
        "arcs": rows["A"] + rows["NRA"],
    }
    if not _ends_whole(lines, header, totals):
        header.refuse_if_short(totals)
    found = totals | {"required edges": rows["E"], "required arcs": rows["A"]}
    return header.draft("NEARP", items, found)


def _ends_whole(lines: Lines, header: Header, totals: dict[str, int]) -> bool:
    """Whether the last table, that of the arcs, is there in full."""
    has_last_table = any(line.words()[:1] == ["ARC"] for line in lines)
    return has_last_table and header.missing_rows({"arcs": totals["arcs"]}) <= 0


def _item(line: Line, kind: str, row_number: str) -> Item:
    names = _COLUMNS[kind]
    values = dict(zip(names, line.cells("id", *names)[1:], strict=True))
    amounts = {
        name: text.number(word, name, line.place)
        for name, word in values.items()
        if name not in ("from", "to")
    }
    if kind == "N":
        vertex = text.whole_number(row_number, "vertex", line.place)
        return Stop(vertex, amounts["demand"], place=line.place)
    return Street(
        text.whole_number(values["from"], "vertex", line.place),
        text.whole_number(values["to"], "vertex", line.place),
        amounts["cost"],
        amounts.get("demand", 0),
        one_way=kind.endswith("A"),
        required="demand" in amounts,
        place=line.place,
    )
