"""The settings that a plan records, so that its instance can be read again."""

import math
import numbers
import os
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from carprs.model.items import Label, Turn, is_point
from carprs.model.rules import Rules


def of(settings: Mapping[str, Any], depot: Label, rules: Rules) -> dict[str, Any]:
    """The settings as JSON holds them, in a form that means the same when it is read back.

    Where a place has no such form as it was given, the vertex that it led to is taken.
    """
    resolved = {"depot": depot, "end": rules.end, "dump_sites": rules.dump_sites}
    recorded = {}
    for name, value in settings.items():
        for form in (value, resolved[name]) if name in resolved else (value,):
            with suppress(TypeError):
                recorded[name] = _plain(form, infinity="ban" if "turn" in name else None)
                break
    return recorded


def _plain(value: Any, infinity: str | None) -> Any:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, np.generic):
        return _plain(value.item(), infinity)
    if isinstance(value, Turn):
        return _plain([value.before, value.via, value.after, value.cost], infinity)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return float(value) if math.isfinite(value) else infinity
    if is_point(value):
        return f"{value[0]},{value[1]}"
    if isinstance(value, Mapping):
        return {_key(key): _plain(each, infinity) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each, infinity) for each in value]
    raise TypeError


def _key(key: Any) -> str:
    if isinstance(plain := _plain(key, None), list):
        raise TypeError
    return str(plain)
