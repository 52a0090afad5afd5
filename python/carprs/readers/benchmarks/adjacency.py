"""The adjacency format: the numbers of vertices and edges, the capacity and the depot, one to a
line; then for each vertex its label, its degree, and a neighbour, cost and demand for each edge.

Both ends list an edge. It is numbered where its lower end does.
"""

from collections import Counter
from itertools import dropwhile

from carprs._util import text
from carprs._util.errors import InputError
from carprs._util.limits import refuse_too_many
from carprs.model import validation
from carprs.model.items import Street
from carprs.readers.benchmarks.lines import Line, Lines
from carprs.readers.draft import Draft


def recognises(lines: Lines) -> bool:
    start = _after_title(lines)[:4]
    return len(start) == 4 and all(len(line.words()) == 1 for line in start)


def parse(lines: Lines) -> Draft:
    vertices, edges, capacity, depot, *rows = _after_title(lines)
    rows = [row for row in rows if row.text[0] in "-0123456789" or row.looks_like_row()]
    listed = [street for row in rows for street in _streets(row)]
    promised_rows = text.whole_number(vertices.text, "number of vertices", vertices.place)
    refuse_too_many(promised_rows, "vertices", vertices.place)
    unmatched = _unmatched(listed)
    if len(rows) < promised_rows and (unmatched or not rows):
        raise lines.cut_off(f"it lists {len(rows):,} of {promised_rows:,} vertices")
    if unmatched:
        raise InputError(
            f"{unmatched.place}: vertex {unmatched.head} does not list the {unmatched} with cost "
            f"{unmatched.cost} and demand {unmatched.demand}. List each edge alike at both ends."
        )

    streets = [street for street in listed if int(street.tail) <= int(street.head)]
    for line, what, found in ((vertices, "vertices", len(rows)), (edges, "edges", len(streets))):
        if (promised := text.whole_number(line.text, f"number of {what}", line.place)) != found:
            lines.warnings.append(
                f"{line.place}: the header counts {promised:,} {what}, but the rows hold "
                f"{found:,}. The rows are used."
            )
    return Draft(
        str(lines.path),
        "adjacency",
        lines.path.stem,
        list(streets),
        depot=text.whole_number(depot.text, "depot", depot.place),
        depot_place=depot.place,
        rules={"capacity": _amount(capacity.text, "capacity", capacity)},
        warnings=lines.warnings,
    )


def _after_title(lines: Lines) -> list[Line]:
    return list(dropwhile(lambda line: not line.text.isdigit(), lines))


def _streets(line: Line) -> list[Street]:
    words = line.words()
    degree = text.whole_number(words[1], "degree", line.place) if len(words) > 1 else -1
    if len(words) != 2 + 3 * degree:
        raise line.error(
            "should hold a vertex, its degree, and three values for each edge. "
            "Complete it; the file may be cut off."
        )
    tail = text.whole_number(words[0], "vertex", line.place)
    return [
        Street(
            tail,
            text.whole_number(head, "vertex", line.place),
            _amount(cost, "cost", line),
            _amount(demand, "demand", line),
            place=line.place,
        )
        for head, cost, demand in zip(words[2::3], words[3::3], words[4::3], strict=True)
    ]


def _amount(word: str, what: str, line: Line) -> float:
    return validation.amount(text.number(word, what, line.place), f"{line.place}: the {what}")


def _unmatched(listed: list[Street]) -> Street | None:
    """An edge that its two ends do not list alike."""
    counts = Counter((s.tail, s.head, s.cost, s.demand) for s in listed)
    for s in listed:
        if counts[s.tail, s.head, s.cost, s.demand] > counts[s.head, s.tail, s.cost, s.demand]:
            return s
    return None
