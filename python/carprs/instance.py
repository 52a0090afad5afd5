"""A routing problem, in the input's own labels and units."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from carprs import validation
from carprs.encoding import Encoding
from carprs.errors import InputError, quoted
from carprs.items import Item, Label, Street, ends, is_required, located


class Instance:
    """Streets, the work to be done on them, and the vehicles. It is sound once it is built.

    Args:
        items: `Street`s and `Stop`s, or rows of tail, head, cost and demand, as in a numpy array.
        depot: The vertex at which every route starts and ends.
        capacity: The most that a vehicle carries. None is no limit.
        vehicle_cost: A cost that every route pays once.
        coordinates: The x and y of each vertex, if they are known.
        skip_unreachable: Whether to leave out the tasks that no route can serve, and list them
            in the plan. Otherwise they are an error.

    Raises:
        InputError: If a value is unusable, or a task cannot be served.
    """

    def __init__(
        self,
        items: Iterable[Item | Iterable[Any]],
        *,
        depot: Label,
        capacity: float | None = None,
        vehicle_cost: float = 0,
        name: str = "",
        coordinates: Mapping[Any, tuple[float, float]] | None = None,
        skip_unreachable: bool = False,
    ) -> None:
        self._items = validation.items(items)
        self._name = str(name)
        self._depot = self._known_vertex(validation.label(depot, "The depot"), "The depot")
        self._capacity = (
            None
            if capacity is None or capacity == math.inf
            else validation.amount(capacity, "The capacity")
        )
        self._vehicle_cost = validation.amount(vehicle_cost, "The vehicle cost")
        self._coordinates = dict(coordinates or {})
        self._refuse_heavy_tasks()
        if self.unreachable and not skip_unreachable:
            self._refuse_unreachable_tasks()

    @property
    def name(self) -> str:
        return self._name

    @property
    def items(self) -> tuple[Item, ...]:
        """Every street and stop, in the order given."""
        return self._items

    @property
    def depot(self) -> Label:
        return self._depot

    @property
    def capacity(self) -> float | None:
        return self._capacity

    @property
    def vehicle_cost(self) -> float:
        return self._vehicle_cost

    @property
    def coordinates(self) -> Mapping[Label, tuple[float, float]]:
        return self._coordinates

    @cached_property
    def streets(self) -> tuple[Street, ...]:
        """Everything that can be driven."""
        return tuple(item for item in self._items if isinstance(item, Street))

    @cached_property
    def tasks(self) -> tuple[Item, ...]:
        """The required items. A plan's task numbers index this."""
        return tuple(filter(is_required, self._items))

    @cached_property
    def vertices(self) -> tuple[Label, ...]:
        """The vertices, in the order that the items first mention them."""
        return tuple(dict.fromkeys(vertex for item in self._items for vertex in ends(item)))

    @property
    def unreachable(self) -> Mapping[int, str]:
        """The numbers of the tasks that no route can serve, each with the reason."""
        return self._encoding.unreachable

    @cached_property
    def _encoding(self) -> Encoding:
        return Encoding(self)

    def __getstate__(self) -> dict[str, Any]:
        # The encoding holds Rust objects, and is rebuilt on use.
        return {key: value for key, value in vars(self).items() if key != "_encoding"}

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.tasks):,} tasks, {len(self.streets):,} streets, "
            f"{len(self.vertices):,} vertices, capacity {self.capacity}>"
        )

    def _known_vertex(self, vertex: Label, what: str) -> Label:
        if not self._items or vertex in self.vertices:
            return vertex
        # A command line gives every label as text.
        for known in self.vertices:
            if str(known) == str(vertex):
                return known
        examples = ", ".join(map(str, self.vertices[:3]))
        raise InputError(
            f"{what} {quoted(vertex)} is not a vertex of any street. "
            f"Name one that is, such as {examples}."
        )

    def _refuse_heavy_tasks(self) -> None:
        heaviest = max(self.tasks, key=lambda task: task.demand, default=None)
        if heaviest and self.capacity is not None and heaviest.demand > self.capacity:
            raise InputError(
                located(
                    heaviest,
                    f"the {heaviest} has a demand of {heaviest.demand}, above the capacity of "
                    f"{self.capacity}. Raise the capacity, or split the task.",
                )
            )

    def _refuse_unreachable_tasks(self) -> None:
        number, reason = next(iter(self.unreachable.items()))
        task, others = self.tasks[number], len(self.unreachable) - 1
        more = f" {others:,} more cannot be served; `carprs info` lists them." if others else ""
        raise InputError(
            located(
                task,
                f"the required {task} {reason}.{more} Connect it, or leave it out with "
                "--skip-unreachable (skip_unreachable=True).",
            )
        )
