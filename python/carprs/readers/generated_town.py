"""A made-up town of any size, for trying carprs and for measuring it."""

import math
import random
from collections.abc import Iterator
from itertools import count, islice

from carprs._util.errors import InputError, quoted
from carprs._util.limits import MOST_STREETS
from carprs.model.instance import Instance, Origin, set_origin
from carprs.model.items import Street

_BLOCK = 110
"""Metres between junctions, on average."""
_WORDS = (
    "Acorn Alder Aspen Barley Beacon Birch Bramble Brook Canal Cedar Chapel Cherry Clover Copper "
    "Elm Fern Ferry Forge Foundry Garden Granary Harbour Hawthorn Heron Juniper Kiln Lantern Larch "
    "Maple Market Meadow Mill Oak Orchard Plover Poplar Quarry Spring Station Thistle Walnut Willow"
)
_DISTRICTS = ("", "Upper ", "Lower ", "Old ", "New ")

_Junction = tuple[int, int]


def generate_town(size: int = 600, *, seed: int = 0) -> Instance:
    """A town of `size` named streets, some of them one-way, all of which are to be gritted.

    Costs, demands and coordinates are in metres. The same size and seed give the same town.
    """
    if not isinstance(size, int) or not 1 <= size <= MOST_STREETS:
        raise InputError(f"A town cannot have {quoted(size)} streets. Give 1 to {MOST_STREETS:,}.")
    town = _Town(random.Random(seed))
    streets = list(islice(town.grow(), size))
    used = {end for street in streets for end in (street.tail, street.head)}
    instance = Instance(
        streets,
        name=f"town-{size}",
        depot=0,
        capacity=8000,
        coordinates={vertex: xy for vertex, xy in enumerate(town.positions) if vertex in used},
    )
    set_origin(instance, Origin("generated", unit="m"))
    return instance


class _Town:
    """A bent grid with gaps, grown outwards from the depot ring by ring."""

    def __init__(self, rng: random.Random) -> None:
        self._rng = rng
        self._words = rng.sample(_WORDS.split(), k=len(_WORDS.split()))
        self._vertices: dict[_Junction, int] = {}
        self.positions: list[tuple[float, float]] = []

    def grow(self) -> Iterator[Street]:
        self._place((0, 0))
        for radius in count(1):
            for junction in _ring(radius):
                yield from self._connect(junction)

    def _connect(self, junction: _Junction) -> Iterator[Street]:
        """A two-way street towards the centre keeps the town connected; a second is optional."""
        x, y = junction
        self._place(junction)
        across, along = (x - _sign(x), y), (x, y - _sign(y))
        if x == 0 or y == 0:
            yield self._street(along if x == 0 else across, junction)
        elif x % 3 == 1 and abs(y) % 12 < 6:
            yield self._street(across, junction)
            ends = sorted([along, junction], reverse=x % 2 == 0)
            yield self._street(ends[0], ends[1], one_way=True)
        else:
            first, second = self._rng.sample([across, along], k=2)
            yield self._street(first, junction)
            if self._rng.random() < 0.55 or x % 5 == 0 or y % 5 == 0:
                yield self._street(second, junction)

    def _place(self, junction: _Junction) -> None:
        x, y = junction
        east = x + 0.7 * math.sin(y / 4) + self._rng.uniform(-0.22, 0.22)
        north = y + 0.7 * math.sin(x / 5) + self._rng.uniform(-0.22, 0.22)
        self._vertices[junction] = len(self.positions)
        self.positions.append((round(east * _BLOCK, 1), round(north * _BLOCK, 1)))

    def _street(self, start: _Junction, end: _Junction, *, one_way: bool = False) -> Street:
        tail, head = self._vertices[start], self._vertices[end]
        length = round(math.dist(self.positions[tail], self.positions[head]))
        line, kind = (start[0], "Street") if start[0] == end[0] else (start[1] + 21, "Road")
        district, word = divmod(line + 10, len(self._words))
        name = f"{_DISTRICTS[district % len(_DISTRICTS)]}{self._words[word]} {kind}"
        return Street(tail, head, length, length, one_way=one_way, name=name)


def _ring(radius: int) -> list[_Junction]:
    """The junctions more than `radius - 1` and at most `radius` from the centre, nearest first."""
    ring = set()
    for x in range(-radius, radius + 1):
        inner = math.isqrt((radius - 1) ** 2 - x * x) + 1 if abs(x) < radius else 0
        for y in range(inner, math.isqrt(radius**2 - x * x) + 1):
            ring |= {(x, y), (x, -y)}
    return sorted(ring, key=lambda junction: (math.hypot(*junction), junction))


def _sign(value: int) -> int:
    return (value > 0) - (value < 0)
