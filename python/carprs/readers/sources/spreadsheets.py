"""CSV files and Excel workbooks, with whatever people put above and between the rows."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from carprs._util.errors import InputError, flag, quoted, suggestion
from carprs._util.extras import require
from carprs._util.hush import hushed
from carprs._util.limits import LARGEST_FILE, MOST_STREETS, refuse_too_many
from carprs._util.text import keyword
from carprs.readers import nodes, vocabulary
from carprs.readers.reading import Reading
from carprs.readers.sources.unpacking import File
from carprs.readers.table import Table

_DELIMITERS = ",;\t| "
_HEADER_WITHIN = 30
"""Rows from the top."""

Row = tuple[int, Sequence[Any]]
"""The number of a line or a row, and its cells."""


class Header(NamedTuple):
    """The row that looks most like the names of the columns. The better of two compares higher."""

    describes_streets: bool
    is_recognised: bool
    known_names: int
    is_filled: bool
    rows_above: int
    delimiter: str = ""


def find_header(content: str, reading: Reading) -> Header:
    start, candidates = content[: 2**16], []
    for delimiter in _DELIMITERS:
        try:
            header = _best_header(_csv_rows(start, delimiter, strict=False), reading)
        except csv.Error:
            continue
        # Any prose splits at its spaces, and may hold a known word or two.
        if delimiter != " " or (header.describes_streets and header.known_names > 2):
            candidates.append(header._replace(delimiter=delimiter))
    nothing = Header(False, False, 0, False, 0, ",")
    return max(
        candidates,
        key=lambda each: (
            each.describes_streets,
            each.delimiter != " ",
            *each[1:4],
            start.count(each.delimiter),
        ),
        default=nothing,
    )


def read_csv(file: File, content: str, header: Header) -> Table:
    try:
        rows = islice(_csv_rows(content, header.delimiter, strict=True), header.rows_above, None)
        return _table(file, "CSV", f"{file}, line", rows)
    except csv.Error as error:
        raise file.damaged("CSV", error) from None


def read_workbook(file: File, reading: Reading) -> Table:
    sheets = _sheets(file)
    headers = {name: _best_header(rows, reading) for name, rows in sheets.items()}
    if reading.layer is not None and reading.layer not in sheets:
        raise InputError(
            f"{file} has no sheet {quoted(reading.layer)}. {suggestion(reading.layer, sheets)}"
        )
    with_streets = [name for name, header in headers.items() if header.describes_streets]
    if reading.layer is None and len(with_streets) > 1:
        raise InputError(
            f"{file} has streets on the sheets {', '.join(with_streets)}. Name one with "
            f"{flag('layer')}."
        )

    def table(name: str) -> Table:
        rows = iter(sheets[name][headers[name].rows_above :])
        return _table(file, "xlsx", f"{file}, sheet {name}, row", rows)

    chosen = reading.layer or max(sheets, key=lambda name: headers[name][:4])
    streets = table(chosen)
    streets.has_layers = True
    for name in sheets:
        if (
            name not in (chosen, *with_streets)
            and headers[name].known_names > 2
            and nodes.lists_nodes(other := table(name))
        ):
            streets.nodes = nodes.positions(other)
            streets.notes.append(f"Positions are from the sheet {name}.")
    return streets


def _sheets(file: File) -> dict[str, list[Row]]:
    openpyxl, sheets = require("openpyxl"), {}
    try:
        with hushed(), file.path.open("rb") as stream:
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets:
                # The size that a sheet states is often wrong.
                sheet.reset_dimensions()
                rows = enumerate(islice(sheet.iter_rows(values_only=True), MOST_STREETS), start=1)
                sheets[sheet.title] = [row for row in rows if any(map(_is_filled, row[1]))]
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise file.damaged("xlsx", error) from None
    if not sheets:
        raise file.damaged("xlsx", "it has no sheet")
    return sheets


def _csv_rows(content: str, delimiter: str, *, strict: bool) -> Iterator[Row]:
    # A street's WKT can be longer than the module's own limit.
    csv.field_size_limit(LARGEST_FILE)
    stream = io.StringIO(content, newline="")
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        if strict and any(cell.count("\n") > 1 and cell.count(delimiter) > 3 for cell in cells):
            raise csv.Error(f"before line {reader.line_num}, a quotation mark is never closed")
        yield reader.line_num, cells


def _best_header(rows: Iterable[Row], reading: Reading) -> Header:
    named = {keyword(name) for name in reading.columns.values()}
    best = Header(False, False, 0, False, 0)
    for above, (_, cells) in enumerate(islice(rows, _HEADER_WITHIN)):
        keywords = {keyword(str(cell)[:99]) for cell in cells if _is_filled(cell)}
        known = len(keywords & (vocabulary.KNOWN | named))
        header = Header(
            vocabulary.describe_streets(keywords), known > 1, known, bool(keywords), above
        )
        best = header if header[:4] > best[:4] else best
    return best


def _table(file: File, format: str, lead: str, rows: Iterator[Row]) -> Table:
    number, heading = next(rows, (0, ()))
    names = [str(cell).strip() if _is_filled(cell) else "" for cell in heading]
    columns = [name for name in names if name]
    for name in columns:
        if keyword(name) in vocabulary.KNOWN and columns.count(name) > 1:
            raise InputError(f"{lead} {number}: there are two columns {quoted(name)}. Rename one.")
    records, places = [], []
    for number, cells in rows:
        filled = [cell for cell in cells if _is_filled(cell)]
        is_comment = len(filled) == 1 < len(columns) and str(filled[0]).startswith("#")
        if not filled or is_comment or cells == heading:
            continue
        if any(map(_is_filled, cells[len(names) :])):
            raise InputError(
                f"{lead} {number}: there are {len(cells)} values for {len(names)} columns. Put "
                "quotation marks around any value that holds the separator."
            )
        if format == "CSV" and len(cells) < len(columns):
            raise InputError(
                f"{lead} {number}: there are {len(cells)} values for {len(columns)} columns. "
                "Complete the row, or drop it; the file may be cut off."
            )
        records.append(dict(zip(names, cells, strict=False)))
        places.append(f"{lead} {number}")
        refuse_too_many(len(records), "or more rows", file)
    return Table(str(file), format, file.stem, columns, records, places)


def _is_filled(cell: Any) -> bool:
    return cell is not None and bool(str(cell).strip())
