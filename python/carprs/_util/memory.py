"""Giving memory back."""

import ctypes
import sys
from contextlib import suppress


def release() -> None:
    """glibc keeps what has been freed, and the core, which has another allocator, cannot use it."""
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
