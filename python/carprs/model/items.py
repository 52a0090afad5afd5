"""The items that an instance is made of."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any, TypeGuard

from carprs._util.pickling import pickled_by_name

Label = int | str
"""A vertex, as the input names it."""
Point = tuple[float, float]


@pickled_by_name
@dataclass(frozen=True, slots=True)
class Street:
    """A street between two vertices. Every street can be driven; a required one must be served.

    Attributes:
        tail: The vertex at one end, by a whole number or by text.
        head: The vertex at the other.
        cost: The cost of driving it without serving it.
        demand: What serving it adds to a vehicle's load.
        one_way: Whether it can be driven and served only from `tail` to `head`.
        required: Whether it must be served. By default, it must if it has a demand.
        service_cost: The cost of driving it while serving it. By default, `cost`.
        name: For sheets, maps and messages.
        geometry: Its points from `tail` to `head`. By default it is straight.
        place: Where it was read from, for messages.
    """

    tail: Label
    head: Label
    cost: float
    demand: float = 0
    _: KW_ONLY
    one_way: bool = False
    required: bool | None = None
    service_cost: float | None = None
    name: str = ""
    geometry: tuple[Point, ...] = field(default=(), repr=False)
    place: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        name = f' "{self.name}"' if self.name else ""
        return f"street{name} from {self.tail} to {self.head}"


@pickled_by_name
@dataclass(frozen=True, slots=True)
class Stop:
    """A vertex that must be served, such as a bin at a junction.

    Attributes:
        vertex: Where it is.
        demand: What serving it adds to a vehicle's load.
        service_cost: The cost of stopping.
        name: For sheets, maps and messages.
        place: Where it was read from, for messages.
    """

    vertex: Label
    demand: float = 0
    _: KW_ONLY
    service_cost: float = 0
    name: str = ""
    place: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        name = f' "{self.name}"' if self.name else ""
        return f"stop{name} at {self.vertex}"


@pickled_by_name
@dataclass(frozen=True, slots=True)
class Turn:
    """Driving through a junction from one street into another.

    Attributes:
        before: The vertex that the vehicle comes from.
        via: The junction.
        after: The vertex that it goes to.
        cost: It replaces the rules' other turn costs. By default the turn is banned.
        place: Where it was read from, for messages.
    """

    before: Label
    via: Label
    after: Label
    cost: float = math.inf
    _: KW_ONLY
    place: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return f"turn from {self.before} through {self.via} to {self.after}"


Item = Street | Stop


def streets_from_columns(count: int, **columns: Iterable[Any]) -> tuple[Street, ...]:
    """From a column for each field. A frozen class's own constructor takes five times as long."""
    streets = tuple(map(object.__new__, [Street] * count))
    for each in fields(Street):
        deque(map(vars(Street)[each.name].__set__, streets, columns[each.name]), maxlen=0)
    return streets


def is_point(value: object) -> TypeGuard[Point]:
    """Whether this is a pair of floats, which is a position and never two vertices."""
    return isinstance(value, tuple) and [type(each) for each in value] == [float, float]


def is_required(item: Item) -> bool:
    if isinstance(item, Stop):
        return True
    return item.demand > 0 if item.required is None else item.required


def service_cost(task: Item) -> float:
    if isinstance(task, Stop):
        return task.service_cost
    return task.cost if task.service_cost is None else task.service_cost


def ends(item: Item) -> tuple[Label, Label]:
    return (item.vertex, item.vertex) if isinstance(item, Stop) else (item.tail, item.head)


def ways(item: Item) -> list[tuple[Label, Label]]:
    """Every start and end between which the item can be served or driven."""
    start, end = ends(item)
    if isinstance(item, Stop) or item.one_way or start == end:
        return [(start, end)]
    return [(start, end), (end, start)]


def located(item: Item | Turn, message: str) -> str:
    """A message about an item, led by the place that it was read from."""
    return f"{item.place}: {message}" if item.place else message[0].upper() + message[1:]
