"""Writing a plan in the format that a file's extension asks for."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from carprs import files, stored
from carprs.errors import InputError

if TYPE_CHECKING:
    from carprs.plan import Plan

_WRITERS: dict[str, Callable[["Plan", Path], None]] = {".json": stored.write_json}


def ensure_writable(path: Path) -> None:
    """Fail now if a plan could not be written to `path`."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            f'{path}: no format has the extension "{path.suffix}". Use {", ".join(_WRITERS)}.'
        )
    files.ensure_writable(path)


def write(plan: "Plan", path: Path) -> None:
    ensure_writable(path)
    with files.replacing(path) as scratch:
        _WRITERS[path.suffix.lower()](plan, scratch)
