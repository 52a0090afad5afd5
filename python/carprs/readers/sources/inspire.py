"""INSPIRE's GML, which keeps each direction in a feature of its own that refers to the links."""

import re

from carprs._util.errors import InputError, quoted
from carprs.readers.sources.gdal import Dataset
from carprs.readers.table import Table, listed_in

DIRECTIONS = "TrafficFlowDirection"


def add_directions(links: Table, dataset: Dataset) -> None:
    if DIRECTIONS not in dataset.layers():
        return
    flows = dataset.table(DIRECTIONS)
    ids = [links.texts(links.first_of([name])) for name in ("GMLID", "LOCALID")]
    rows = {id: row for column in ids for row, id in enumerate(column) if id}
    references = flows.texts(flows.first_of(["ELEMENTHREF", "NETWORKREFHREF"]))
    values = flows.texts(flows.first_of(["DIRECTIONHREF", "DIRECTION"]))
    directions = [""] * links.size
    for place, reference, value in zip(flows.places, references, values, strict=True):
        for link in listed_in(reference):
            if (row := rows.get(re.split("[#/]", link)[-1])) is None:
                raise InputError(
                    f"{place} of {DIRECTIONS} refers to {quoted(link)}, which is not among the "
                    "road links. Join the directions to the links in a GIS, and export that."
                )
            directions[row] = value.rpartition("/")[2]
    links.cells = {**links.cells, "trafficFlowDirection": directions}
