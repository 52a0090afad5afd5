"""JSON files that say which format and version they are."""

import json
import math
import numbers
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from carprs._util import files
from carprs._util.errors import InputError, quoted
from carprs._util.text import decode
from carprs.model.items import is_point


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True, allow_inf_nan=False, validate_by_name=True, serialize_by_alias=True
    )


R = TypeVar("R", bound=Record)


def save(record: Record, path: Path) -> None:
    with files.replacing(path) as scratch:
        scratch.write_text(record.model_dump_json() + "\n", encoding="utf-8")


def load(kind: type[R], path: Path) -> R:
    """Read a record whose `format` and `version` fields have defaults."""
    format, version = (kind.model_fields[name].default for name in ("format", "version"))
    noun = format.removeprefix("carprs-")
    remedy = f"Give a {noun} that carprs wrote."
    text = decode(files.read_bytes(path), path)
    try:
        content: Any = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is cut off, or is not JSON ({error}). {remedy}") from None
    if not isinstance(content, dict) or content.get("format") != format:
        raise InputError(f'{path} is not a {noun}: it lacks "format": "{format}". {remedy}')
    if content.get("version") != version:
        raise InputError(
            f"{path} is a {noun} of version {quoted(content.get('version'))}, and this carprs "
            f"reads version {version}. Upgrade carprs."
        )
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(str(part) for part in fault["loc"])
        found = "" if fault["type"] == "missing" else f", not {quoted(fault['input'])}"
        raise InputError(f"{path}, at {place}: {fault['msg'].lower()}{found}. {remedy}") from None


def recordable(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the settings that JSON can hold, in a form that means the same when read back."""
    recorded = {}
    for name, value in settings.items():
        with suppress(TypeError):
            recorded[name] = _plain(value, infinity="ban" if "turn" in name else None)
    return recorded


def _plain(value: Any, infinity: str | None) -> Any:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else infinity
    if is_point(value):
        return f"{value[0]},{value[1]}"
    if isinstance(value, Mapping):
        return {str(_plain(key, infinity)): _plain(each, infinity) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each, infinity) for each in value]
    raise TypeError
