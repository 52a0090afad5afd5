"""The settings that a plan records, so that its instance can be read again."""

import math
import numbers
import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from carprs.model.items import is_point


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
