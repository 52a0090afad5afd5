"""Finding the vertex that a label or a position stands for."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from carprs import _core
from carprs._util.errors import InputError, quoted
from carprs.model import validation
from carprs.model.geometry import Shapes
from carprs.model.items import Item, Label, Point, Street, ends, ways

Place = Label | Point
"""A vertex, or a position: a pair of numbers, or the text "LON,LAT"."""

_FAR = 2000
"""Metres from every street, beyond which a position is a mistake."""
_WORTH_AVOIDING = 250
"""Metres. A junction that is cut off, or has turn rules, gives way to one this much farther."""
_MOST_TRIES = 30


def position(place: Any) -> Point | None:
    """The position that `place` gives, unless it is a label."""
    if isinstance(place, str):
        try:
            x, y = map(float, place.strip("() ").split(","))
        except ValueError:
            return None
        return validation.point((x, y), "The position")
    return validation.point(place, "The position") if hasattr(place, "__len__") else None


class Gazetteer:
    """The vertices of some streets, by label and by position.

    Attributes:
        notes: What was chosen for each position, in words.
    """

    def __init__(
        self, items: Sequence[Item], shapes: Shapes, avoided: Collection[Label] = ()
    ) -> None:
        self._items, self._shapes, self._avoided = items, shapes, avoided
        self.vertices = tuple(dict.fromkeys(vertex for item in items for vertex in ends(item)))
        self.notes: list[str] = []

    def vertex(self, place: Any, what: str) -> Label:
        """`what` leads the error."""
        if isinstance(place, str) and place in self._by_text:
            return self.vertices[self._by_text[place]]
        if (point := position(place)) is not None:
            return self._nearest(point, what)
        label = validation.label(place, what)
        if not self._items or label in self.vertices:
            return label
        if str(label) in self._by_text:
            return self.vertices[self._by_text[str(label)]]
        examples = ", ".join(map(str, self.vertices[:3]))
        raise InputError(
            f"{what} {quoted(label)} is not a vertex of any street. "
            f"Name one that is, such as {examples}."
        )

    def centre(self) -> Label:
        """A vertex near the middle of the largest part whose vertices all reach each other."""
        return self.vertices[next(n for n in self._from_middle if self._is_good[n])]

    @cached_property
    def _by_text(self) -> dict[str, int]:
        # A command line gives every label as text. Of 1 and "1", the text is meant.
        in_order = sorted(enumerate(self.vertices), key=lambda pair: isinstance(pair[1], str))
        return {str(vertex): number for number, vertex in in_order}

    @cached_property
    def _points(self) -> NDArray[np.float64]:
        """Of each vertex; NaN where it has none."""
        known = self._shapes.coordinates
        return np.array([known.get(vertex, (np.nan, np.nan)) for vertex in self.vertices])

    @cached_property
    def _from_middle(self) -> list[int]:
        if np.isnan(self._points).all():
            return list(range(len(self.vertices)))
        x, y = np.nanmedian(self._points, axis=0)
        order: list[int] = (
            self._shapes.distances((x, y), self._points).argsort(kind="stable").tolist()
        )
        return order

    @cached_property
    def _is_good(self) -> NDArray[np.bool_]:
        numbers = {vertex: number for number, vertex in enumerate(self.vertices)}
        links = [(numbers[a], numbers[b], 0) for item in self._items for a, b in ways(item)]
        network = _core.Network(len(numbers), np.array(links, dtype=np.int64).reshape(-1, 3))
        largest, is_seen = np.zeros(len(numbers), bool), np.zeros(len(numbers), bool)
        seeds = (number for number in self._from_middle if not is_seen[number])
        for _, seed in zip(range(_MOST_TRIES), seeds, strict=False):
            reached = network.distances(seed, inward=False) >= 0
            part = reached & (network.distances(seed, inward=True) >= 0)
            is_seen |= part
            largest = max(largest, part, key=np.sum)
            if largest.sum() >= (~is_seen).sum():
                break
        is_good = largest & np.array([vertex not in self._avoided for vertex in self.vertices])
        return is_good if is_good.any() else largest

    def _nearest(self, point: Point, what: str) -> Label:
        lead = f"{what} {point[0]},{point[1]}"
        if not self.vertices or np.isnan(self._points).all():
            raise InputError(f"{lead} is a position, but the streets have none. Name a vertex.")
        distances = np.nan_to_num(self._shapes.distances(point, self._points), nan=np.inf)
        if self._shapes.geographic:
            far, slack = _FAR, _WORTH_AVOIDING
        else:
            far, slack = np.hypot(*(np.nanmax(self._points, 0) - np.nanmin(self._points, 0))), 0
        if distances.min() > far and self._distance_to_streets(point) > far:
            x, y = np.nanmedian(self._points, axis=0)
            away = f"{distances.min() / 1000:,.0f} km" if self._shapes.geographic else "far"
            raise InputError(
                f"{lead} is {away} from every street. Are longitude and latitude swapped? "
                f"Give LON,LAT; the streets lie around {x:.4f},{y:.4f}."
            )
        number = int((distances + slack * ~self._is_good).argmin())
        away = f"{distances[number]:,.0f}{' m' if self._shapes.geographic else ''}"
        self.notes.append(
            f"{lead} is taken to be the junction {self.vertices[number]}, {away} away."
        )
        return self.vertices[number]

    def _distance_to_streets(self, point: Point) -> float:
        bends = [xy for item in self._items if isinstance(item, Street) for xy in item.geometry]
        return float(self._shapes.distances(point, bends).min(initial=np.inf))
