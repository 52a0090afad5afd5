"""What a reader found, before the caller's own settings are laid over it."""

from dataclasses import dataclass, field

from carprs import validation
from carprs.errors import InputError, warn
from carprs.instance import Instance
from carprs.items import Item, Label, ends


@dataclass
class Draft:
    """An instance in the making.

    Attributes:
        source: The file, for messages.
        format: Its format, in words.
        places: Where the depot, the capacity and the vehicle cost were read.
        warnings: Held back until the instance is sound, so that an error comes alone.
    """

    source: str
    format: str
    name: str
    items: list[Item] = field(default_factory=list)
    depot: Label | None = None
    capacity: float | None = None
    vehicle_cost: float = 0
    places: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def build(
        self, *, depot: Label | None, capacity: float | None, skip_unreachable: bool
    ) -> Instance:
        instance = Instance(
            self.items,
            name=self.name,
            depot=self._own_depot() if depot is None else depot,
            capacity=self._own_capacity() if capacity is None else capacity,
            vehicle_cost=self._amount(self.vehicle_cost, "vehicle cost"),
            skip_unreachable=skip_unreachable,
        )
        for message in self.warnings:
            warn(message)
        return instance

    def _own_depot(self) -> Label:
        if self.depot is None:
            raise InputError(f"{self.source} names no depot. Add one, or give --depot (depot=).")
        if self.items and not any(self.depot in ends(item) for item in self.items):
            raise InputError(
                f"{self.places['depot']}: the depot {self.depot} is not a vertex of any street. "
                f"Name one that is, such as {ends(self.items[0])[0]}."
            )
        return self.depot

    def _own_capacity(self) -> float:
        if self.capacity is None:
            raise InputError(
                f"{self.source} gives no capacity. Add one, or give --capacity (capacity=)."
            )
        return self._amount(self.capacity, "capacity")

    def _amount(self, value: float, what: str) -> float:
        return validation.amount(value, f"{self.places.get(what, self.source)}: the {what}")
