"""A routing problem, in the input's own labels and units."""

import copy
import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from carprs._util import versioned_json
from carprs._util.errors import InputError, quoted, warn
from carprs.compile.encoding import Encoding
from carprs.model import validation
from carprs.model.geometry import Shapes
from carprs.model.items import Item, Label, Point, Street, is_required, located
from carprs.model.places import Gazetteer, Place
from carprs.model.rules import Rules, checked_turns
from carprs.output import notebook


@dataclass(frozen=True)
class Origin:
    """How a file was understood.

    Attributes:
        unit: That of the costs: "m", "s", or nothing if it is the file's own.
        notes: What was chosen, in words.
        settings: What the caller asked for, as far as JSON can hold it.
        credit: Whom a map of the streets must name.
    """

    format: str = ""
    unit: str = ""
    notes: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    credit: str = ""


class Instance:
    """Streets, the work to be done on them, and the vehicles. It is sound once it is built.

    Args:
        items: `Street`s and `Stop`s, or rows of tail, head, cost and demand, as in a numpy array.
        depot: The vertex at which every route starts, or a position near it.
        coordinates: The x and y of each vertex, if they are known.
        geographic: Whether those, and the streets' geometry, are longitude and latitude.
        skip_unreachable: Whether to leave out the tasks that no route can serve, and list them
            in the plan. Otherwise they are an error.
        **rules: `capacity`, `vehicles`, `dump_sites` and the other fields of `Rules`.

    Raises:
        InputError: If a value is unusable, or a task cannot be served.
    """

    def __init__(
        self,
        items: Iterable[Item | Iterable[Any]],
        *,
        depot: Place,
        name: str = "",
        coordinates: Mapping[Any, Point] | None = None,
        geographic: bool = False,
        skip_unreachable: bool = False,
        **rules: Any,
    ) -> None:
        self._items = validation.items(items)
        self._name = str(name)
        self._shapes = Shapes(_positions(self.streets, coordinates or {}), bool(geographic))
        self._origin = Origin()
        self._place_notes: tuple[str, ...] = ()
        self._settle(depot, skip_unreachable, rules)

    def replace(
        self, *, depot: Place | None = None, skip_unreachable: bool | None = None, **rules: Any
    ) -> Self:
        """The same streets under other rules. None lifts a rule."""
        other = copy.copy(self)
        other._settle(
            self._depot if depot is None else depot,
            self._skips if skip_unreachable is None else skip_unreachable,
            self._rules.changed() | rules,
        )
        asked = versioned_json.recordable(rules if depot is None else rules | {"depot": depot})
        other._origin = dataclasses.replace(
            self._origin, settings={**self._origin.settings, **asked}
        )
        return other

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
        return self._rules.capacity

    @property
    def vehicle_cost(self) -> float:
        return self._rules.vehicle_cost

    @property
    def coordinates(self) -> Mapping[Label, Point]:
        return self._shapes.coordinates

    @property
    def geographic(self) -> bool:
        return self._shapes.geographic

    @property
    def rules(self) -> Rules:
        return self._rules

    @property
    def notes(self) -> tuple[str, ...]:
        """What was chosen in reading it: columns, units, junctions and so on."""
        return self._origin.notes + self._place_notes

    @cached_property
    def streets(self) -> tuple[Street, ...]:
        """Everything that can be driven."""
        return tuple(item for item in self._items if isinstance(item, Street))

    @cached_property
    def tasks(self) -> tuple[Item, ...]:
        """The required items. A plan's task numbers index this."""
        return tuple(filter(is_required, self._items))

    @property
    def vertices(self) -> tuple[Label, ...]:
        """The vertices, in the order that the items first mention them."""
        return self._vertices

    @property
    def unreachable(self) -> Mapping[int, str]:
        """The numbers of the tasks that no route can serve, each with the reason."""
        return self._encoding.unreachable

    @cached_property
    def _encoding(self) -> Encoding:
        return Encoding(self)

    @cached_property
    def _has_map(self) -> bool:
        return bool(self._items) and len(self.coordinates.keys() & self._vertices) == len(
            self._vertices
        )

    def __getstate__(self) -> dict[str, Any]:
        # The encoding holds Rust objects, and is rebuilt on use.
        return {key: value for key, value in vars(self).items() if key != "_encoding"}

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.tasks):,} tasks, {len(self.streets):,} streets, "
            f"{len(self.vertices):,} vertices, capacity {self.capacity}>"
        )

    def _repr_html_(self) -> str:
        return notebook.instance_html(self)

    def _settle(self, depot: Place, skip_unreachable: bool, rules: dict[str, Any]) -> None:
        turns = checked_turns(() if rules.get("turns") is None else rules["turns"])
        gazetteer = Gazetteer(self._items, self._shapes, avoided={turn.via for turn in turns})
        self._vertices = gazetteer.vertices
        self._depot = gazetteer.vertex(depot, "The depot")
        self._rules = Rules.checked(rules | {"turns": turns}, gazetteer)
        self._place_notes += tuple(gazetteer.notes)
        self._skips = skip_unreachable
        self._refuse_heavy_tasks()
        if self.unreachable and not skip_unreachable:
            self._refuse_unreachable_tasks()
        yards = (self._depot, self._rules.end, *self._rules.dump_sites)
        for vertex in {turn.via for turn in turns if turn.cost}.intersection(yards):
            warn(
                f"The turn rules at {vertex} are not applied, because vehicles turn freely at a "
                "depot, a dump site or an end. Choose a junction beside it."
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
        names = dict.fromkeys(self.tasks[each].name for each in list(self.unreachable)[1:])
        some = ", ".join([quoted(name) for name in names if name][:5])
        such = f", such as {some}" if some else ""
        more = (
            f" {others:,} more cannot be served{such}; `carprs info` lists them." if others else ""
        )
        raise InputError(
            located(
                task,
                f"the required {task} {reason}.{more} Connect it, or leave it out with "
                "--skip-unreachable (skip_unreachable=True).",
            )
        )


def _positions(streets: Iterable[Street], given: Mapping[Any, Point]) -> dict[Label, Point]:
    """The positions given, and the ends of the streets' geometry for the other vertices."""
    if not isinstance(given, Mapping):
        raise InputError(f"The coordinates {quoted(given)} are not a dict. Give x and y by vertex.")
    found = {}
    for street in streets:
        if street.geometry:
            found[street.tail], found[street.head] = street.geometry[0], street.geometry[-1]
    return found | {v: validation.point(xy, "The position") for v, xy in given.items()}
