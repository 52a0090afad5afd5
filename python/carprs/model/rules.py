"""The rules that a fleet works under."""

import dataclasses
import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from carprs._util.errors import InputError, quoted, suggestion
from carprs._util.limits import MOST_DUMP_SITES
from carprs._util.wording import amount, figure
from carprs.model import validation
from carprs.model.items import Label, Turn, is_point
from carprs.model.places import Gazetteer

ANYWHERE = "anywhere"


@dataclass(frozen=True)
class Rules:
    """`Instance`, `read`, `solve` and `Solver` take these names as keywords.

    A place is a vertex, or a position whose nearest junction is meant. Costs are in the unit of
    the streets' costs. Turning is free at the depot, the dump sites and the end.

    Attributes:
        capacity: The most that a vehicle carries. None is no limit.
        vehicle_cost: A cost that every route pays once.
        vehicles: The most routes that there may be.
        max_route_cost: The shift: the most that a route may cost, with its vehicle cost.
        dump_sites: The places at which a vehicle can unload or refill. Give a mapping for each to
            have a cost of its own; it is kept as one, where None stands for `dump_cost`.
        dump_cost: The cost of one stop at a dump site.
        last_dump: Whether a vehicle unloads once more before its route ends.
        end: The place at which routes end, or "anywhere". By default, the depot.
        u_turn_cost: The cost of turning round, except at a dead end; `math.inf` or "ban" bans it.
            By default, that of the dearer of a left and a right turn.
        left_turn_cost: The cost of turning left at a junction, judged from the geometry.
        right_turn_cost: The same for right turns.
        turns: `Turn`s, or rows of their fields. Each replaces the costs above for that turn.
    """

    capacity: float | None = None
    vehicle_cost: float = 0
    vehicles: int | None = None
    max_route_cost: float | None = None
    dump_sites: Mapping[Label, float | None] = dataclasses.field(default_factory=dict)
    dump_cost: float = 0
    last_dump: bool = True
    end: Label | None = None
    u_turn_cost: float | None = None
    left_turn_cost: float = 0
    right_turn_cost: float = 0
    turns: tuple[Turn, ...] = dataclasses.field(default=(), repr=False)

    @classmethod
    def checked(cls, given: Mapping[str, Any], gazetteer: Gazetteer) -> Self:
        """Sound rules, from whatever a caller passed. None leaves a rule at its default."""
        fields: dict[str, Any] = {}
        for name, value in given.items():
            what = f"The {name.replace('_', ' ')}"
            if name not in RULE_NAMES:
                raise InputError(f'There is no rule "{name}". {suggestion(name, RULE_NAMES)}')
            if value is None or (name in ("capacity", "max_route_cost") and _is_infinite(value)):
                continue
            if name == "vehicles":
                fields[name] = _vehicles(value)
            elif name == "dump_sites":
                fields[name] = _dump_sites(value, gazetteer)
            elif name == "last_dump":
                if not isinstance(value, bool):
                    raise InputError(f"last_dump is {quoted(value)}. Give True or False.")
                fields[name] = value
            elif name == "end":
                is_open = isinstance(value, str) and value == ANYWHERE
                fields[name] = ANYWHERE if is_open else gazetteer.vertex(value, what)
            elif name == "turns":
                fields[name] = checked_turns(value)
            elif name == "u_turn_cost":
                fields[name] = _cost_or_ban(value, "The U-turn cost")
            else:
                fields[name] = validation.amount(value, what)
        return cls(**fields)

    @property
    def dump_costs(self) -> dict[Label, float]:
        """The cost of a stop at each site."""
        return {site: self.dump_cost if c is None else c for site, c in self.dump_sites.items()}

    @property
    def prices_every_turn(self) -> bool:
        return bool(self.u_turn_cost or self.left_turn_cost or self.right_turn_cost)

    @property
    def bans_u_turns(self) -> bool:
        return self.u_turn_cost == math.inf

    def yards(self, depot: Label) -> list[Label]:
        """The places at which vehicles turn freely: the depot, the end and the dump sites."""
        return [depot, *([] if self.end is None else [self.end]), *self.dump_sites]

    def changed(self) -> dict[str, Any]:
        """The rules that are not at their defaults."""
        plain = Rules()
        return {name: value for name, value in vars(self).items() if value != getattr(plain, name)}

    def in_words(self, unit: str) -> list[str]:
        """The same, for people. `unit` is that of the costs."""
        words = []
        for name, value in self.changed().items():
            if name in ("turns", "dump_sites"):
                value = figure(len(value))
            elif value == math.inf:
                name, value = "u_turns", "banned"
            elif name.endswith("cost"):
                value = amount(value, unit)
            elif name == "capacity":
                value = figure(value)
            title = {"turns": "turn rules", "max_route_cost": "shift"}.get(name, name)
            words.append(f"{title.replace('u_t', 'U-t').replace('_', ' ')}: {value}")
        return words


RULE_NAMES = tuple(field.name for field in dataclasses.fields(Rules))


def forgiving(limit: float) -> float:
    """A limit with room for the noise of floating-point sums, so that 0.1 + 0.2 fits 0.3."""
    return limit + min(1e-9 * limit, 1e-6)


def as_places(value: Any) -> list[Any]:
    """A list of places, from one or from several."""
    is_one = isinstance(value, str) or is_point(value) or not isinstance(value, Iterable)
    return [value] if is_one else list(value)


def checked_turns(rows: Any) -> tuple[Turn, ...]:
    if isinstance(rows, str | bytes) or not isinstance(rows, Iterable):
        raise InputError(
            f"The turns {quoted(rows)} are not a list. To open a file, use carprs.read."
        )
    return tuple(_turn(row, number) for number, row in enumerate(rows))


def _turn(row: Any, number: int) -> Turn:
    if not isinstance(row, Turn):
        if isinstance(row, str) or not hasattr(row, "__len__") or len(row) not in (3, 4):
            raise InputError(
                f"Turn {number}: {quoted(row)} is not a turn. Give three vertices and perhaps a "
                "cost."
            )
        row = Turn(*row)
    place = row.place or f"Turn {number}"
    before, via, after = (
        validation.label(vertex, f"{place}: the vertex")
        for vertex in (row.before, row.via, row.after)
    )
    return Turn(before, via, after, _cost_or_ban(row.cost, f"{place}: the cost"), place=row.place)


def _is_infinite(value: object) -> bool:
    return isinstance(value, float) and value == math.inf


def _cost_or_ban(value: object, what: str) -> float:
    is_ban = _is_infinite(value) or (isinstance(value, str) and value == "ban")
    return math.inf if is_ban else validation.amount(value, what)


def _vehicles(value: object) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Integral)
        or not 0 < int(value) < 2**31
    ):
        raise InputError(
            f"A fleet cannot have {quoted(value)} vehicles. Give a whole number from 1."
        )
    return int(value)


def _dump_sites(value: Any, gazetteer: Gazetteer) -> dict[Label, float | None]:
    pairs = (
        list(value.items()) if isinstance(value, Mapping) else [(p, None) for p in as_places(value)]
    )
    if len(pairs) > MOST_DUMP_SITES:
        raise InputError(f"There are {len(pairs):,} dump sites. Give at most {MOST_DUMP_SITES}.")
    return {
        gazetteer.vertex(place, "The dump site"): (
            None if cost is None else validation.amount(cost, f"The cost at {quoted(place)},")
        )
        for place, cost in pairs
    }
