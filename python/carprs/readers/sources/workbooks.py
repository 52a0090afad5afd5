"""The sheets of Excel and LibreOffice."""

from itertools import islice

from carprs._util import files
from carprs._util.errors import InputError, flag, quoted, suggestion
from carprs._util.extras import require
from carprs._util.hush import hushed
from carprs._util.limits import MOST_STREETS
from carprs.readers import nodes
from carprs.readers.reading import Reading
from carprs.readers.sources import gdal
from carprs.readers.sources.file import File
from carprs.readers.sources.spreadsheets import Row, best_header, is_filled, table_of
from carprs.readers.table import Table

Sheets = dict[str, list[Row]]


def read(file: File, reading: Reading, format: str) -> Table:
    sheets = _excel_sheets(file) if format == "xlsx" else _libreoffice_sheets(file)
    if not sheets:
        raise file.damaged(format, "it has no sheet")
    headers = {name: best_header(rows, reading) for name, rows in sheets.items()}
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
        return table_of(file, format, f"{file}, sheet {name}, row", rows)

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


def _excel_sheets(file: File) -> Sheets:
    openpyxl, sheets = require("openpyxl"), {}
    try:
        with hushed(), file.path.open("rb") as stream:
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets:
                # The size that a sheet states is often wrong.
                sheet.reset_dimensions()
                rows = enumerate(
                    islice(sheet.iter_rows(values_only=True), MOST_STREETS + 100), start=1
                )
                sheets[sheet.title] = [row for row in rows if any(map(is_filled, row[1]))]
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise file.damaged("xlsx", error) from None
    return sheets


def _libreoffice_sheets(file: File) -> Sheets:
    sheets: Sheets = {}
    named = file._replace(path=file.path.with_suffix(".ods"))
    with gdal.opened(named, "ODS", files.read_bytes(file.path)) as dataset:
        for name in dataset.layers():
            rows = enumerate(zip(*dataset.table(name).cells.values(), strict=True), start=1)
            sheets[name] = [row for row in rows if any(map(is_filled, row[1]))]
    return sheets
