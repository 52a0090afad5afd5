"""The types of what a caller may pass where a table is wanted."""

import os
from collections.abc import Mapping
from typing import Any, Protocol


class Frame(Protocol):
    """A DataFrame or a GeoDataFrame, whose library carprs does not import."""

    @property
    def columns(self) -> Any: ...


Source = str | os.PathLike[str] | Frame | Mapping[str, Any]
"""A file, a frame, or a table as a plan records it."""
