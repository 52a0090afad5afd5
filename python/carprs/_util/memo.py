"""Remembering what was derived from an object, without the object knowing of it."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

Source = TypeVar("Source")
Derived = TypeVar("Derived")


def once_for_each(derive: Callable[[Source], Derived]) -> Callable[[Source], Derived]:
    """A result is kept for as long as its source lives, so it must not refer to that source."""
    known: WeakKeyDictionary[Source, Derived] = WeakKeyDictionary()

    @wraps(derive)
    def remembered(source: Source) -> Derived:
        if source not in known:
            known[source] = derive(source)
        return known[source]

    return remembered
