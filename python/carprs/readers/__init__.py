"""Reading an instance from a file, whose format is detected from its content."""

from pathlib import Path

from carprs import files
from carprs.errors import InputError
from carprs.instance import Instance
from carprs.items import Label
from carprs.readers import adjacency, carplib, nearp
from carprs.readers.draft import Draft
from carprs.readers.lines import Lines


def read(
    path: files.StrPath,
    *,
    depot: Label | None = None,
    capacity: float | None = None,
    skip_unreachable: bool = False,
) -> Instance:
    """Read an instance.

    Args:
        depot: Replaces the file's depot.
        capacity: Replaces the file's capacity.
        skip_unreachable: Whether to leave out the tasks that no route can serve.

    Raises:
        InputError: If the file cannot be read, or describes no sound instance.
    """
    draft = read_draft(files.as_path(path))
    return draft.build(depot=depot, capacity=capacity, skip_unreachable=skip_unreachable)


def read_draft(path: Path) -> Draft:
    lines = Lines(path)
    for reader in (nearp, carplib, adjacency):
        if reader.recognises(lines):
            draft: Draft = reader.parse(lines)
            return draft
    raise InputError(
        f"{path} is cut off, or in no format that carprs knows. "
        "Give a CARPLIB, column, Lpr, NEARP or adjacency file."
    )
