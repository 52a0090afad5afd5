"""An HTML file that needs no network and no library. Scripts in assets/ draw it from its data."""

import json
import re
from collections.abc import Sequence
from html import escape
from importlib import resources
from pathlib import Path
from typing import Any

from carprs.model.instance import Instance, network_of
from carprs.model.items import Point
from carprs.output import map_features

_GRID = 1 << 20
"""Steps across the map, to which positions are rounded."""


def write(path: Path, template: str, scripts: Sequence[str], title: str, data: Any) -> None:
    def asset(name: str) -> str:
        return (resources.files(__package__) / "assets" / name).read_text(encoding="utf-8")

    parts = {
        "title": escape(title),
        "style": asset("report.css"),
        "script": "\n".join(map(asset, ("dom.js", "map.js", *scripts))),
        # Without "<", no name can end the script element that holds it.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    page = re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], asset(template))
    path.write_text(page, encoding="utf-8", errors="replace")


class Map:
    """An instance's streets on the grid that map.js draws."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._lines = map_features.flat_lines(instance, instance.items)
        xs, ys = zip(*(xy for line in self._lines for xy in line), strict=True)
        self._left, self._top = min(xs), max(ys)
        self._step = (max(max(xs) - self._left, self._top - min(ys)) or 1) / _GRID

    def place(self, line: Sequence[Point]) -> list[tuple[int, int]]:
        """From the instance's own coordinates."""
        return self._on_grid(network_of(self._instance).surface.flattened(line))

    def data(self, unserved: Sequence[int] = ()) -> dict[str, Any]:
        instance, frame = self._instance, {"left": self._left, "top": self._top, "step": self._step}
        skipped = map_features.flat_lines(instance, map_features.skipped(instance, unserved))
        return {
            "lines": [*map(self._on_grid, self._lines)],
            "names": [item.name for item in instance.items],
            "skipped": [*map(self._on_grid, skipped)],
            "markers": [[name, *self.place([xy])] for name, xy in map_features.markers(instance)],
            "mercator": frame if instance.geographic else None,
        }

    def _on_grid(self, line: Sequence[Point]) -> list[tuple[int, int]]:
        left, top, step = self._left, self._top, self._step
        return [(round((x - left) / step), round((top - y) / step)) for x, y in line]
