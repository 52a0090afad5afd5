"""A routing problem, in the input's own labels and units."""

import dataclasses
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, Self, TypeVar, Unpack

from carprs._util import files
from carprs._util.errors import InputError
from carprs.model import conveniences, junctions, reach, recorded_settings, soundness
from carprs.model.account import Account, Findings
from carprs.model.geometry import Surface
from carprs.model.items import Item, Label, Point, Street
from carprs.model.keywords import InstanceKeywords, RuleKeywords
from carprs.model.network import StreetNetwork
from carprs.model.places import ANYWHERE, Gazetteer, Place
from carprs.model.quantities import Converter, Units
from carprs.model.rules import Rules, Scope, checked_turns
from carprs.model.settings import spelt_out


@dataclass(frozen=True)
class Origin:
    """How a file was understood.

    Attributes:
        unit: That of the costs: "m", "s", or nothing if it is the file's own.
        time_unit: That of the times, if they are not the costs: "s", "min" or nothing.
        notes: What was chosen, in words.
        settings: What the caller asked for, as JSON holds it.
        credit: Whom a map of the streets must name.
        side_files: As in `Plan`.
        folders: Those of the files that were read, as messages spell them.
        account: The lengths, if it was street data.
        findings: What looked wrong in it. A pickle goes without them.
        default_depot: Whether the depot was chosen for want of one, and if so whether the data
            named its vertices or had only lines.
    """

    format: str = ""
    unit: str = ""
    notes: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    credit: str = ""
    side_files: Mapping[str, str] = field(default_factory=dict)
    account: Account | None = None
    findings: tuple[Findings, ...] = ()
    default_depot: Literal["", "among vertices", "among lines"] = ""
    time_unit: str | None = None
    folders: tuple[str, ...] = ()

    @property
    def units(self) -> Units:
        return Units(self.unit, self.unit if self.time_unit is None else self.time_unit)


class Instance:
    """Streets, the work to be done on them, and the vehicles. It is sound once it is built.

    Args:
        items: `Street`s and `Stop`s, or rows of tail, head, cost and demand, as in a numpy array.
        depot: The vertex at which every route starts, or a position near it; or a list or a set of
            several; or "anywhere". Two numbers in a list are a position, if the streets have any.
        name: What messages and reports call it.
        coordinates: The x and y of each vertex, if they are known.
        geographic: Whether those, and the streets' geometry, are longitude and latitude.
        skip_unreachable: Whether to leave out the tasks that no route can serve, and list them
            in the plan. Otherwise they are an error.
        **rules: `capacity`, `vehicles`, `dump_sites` and the other rules.

    Raises:
        InputError: If a value is unusable, or a task cannot be served.
    """

    @spelt_out(Rules)
    def __init__(
        self,
        items: Iterable[Item | Iterable[Any]],
        *,
        depot: Place | Collection[Place],
        name: str = "",
        coordinates: Mapping[Any, Point] | None = None,
        geographic: bool = False,
        skip_unreachable: bool = False,
        **rules: Unpack[RuleKeywords],
    ) -> None:
        self._network = StreetNetwork.checked(items, coordinates or {}, geographic)
        self._name, self._origin, self._skips = str(name), Origin(), skip_unreachable
        self._place_notes: tuple[str, ...] = ()
        self._unreachable: Mapping[int, str] | None = None
        self._adopt(depot, rules)
        confirm(self)

    @spelt_out(Scope, Rules)
    def replace(self, **rules: Unpack[InstanceKeywords]) -> Self:
        """The same streets under other rules, or from another depot. None lifts a rule."""
        other = unconfirmed(self, rules)
        confirm(other)
        return other

    @property
    def name(self) -> str:
        """What messages and reports call it."""
        return self._name

    @property
    def items(self) -> tuple[Item, ...]:
        """Every street and stop, in the order given."""
        return self._network.items

    @property
    def streets(self) -> tuple[Street, ...]:
        """Everything that can be driven."""
        return self._network.streets

    @property
    def tasks(self) -> tuple[Item, ...]:
        """The required items. A plan's task numbers index this."""
        return self._network.tasks

    @property
    def vertices(self) -> tuple[Label, ...]:
        """The vertices, in the order that the items first mention them."""
        return self._network.vertices

    @property
    def coordinates(self) -> Mapping[Label, Point]:
        """The position of each vertex that has one."""
        return self._network.surface.coordinates

    @property
    def geographic(self) -> bool:
        """Whether positions are longitude and latitude."""
        return self._network.surface.geographic

    @property
    def depot(self) -> Label:
        """The vertex at which routes start. If `rules.depots` says more, it is one among them."""
        return self._depot

    @property
    def rules(self) -> Rules:
        """The rules, with every place as a vertex."""
        return self._rules

    @property
    def capacity(self) -> float | None:
        """Short for `rules.capacity`."""
        return self._rules.capacity

    @property
    def vehicle_cost(self) -> float:
        """Short for `rules.vehicle_cost`."""
        return self._rules.vehicle_cost

    @property
    def notes(self) -> tuple[str, ...]:
        """What was chosen in reading it: columns, units, junctions and so on; and the lengths."""
        notes = self._origin.notes + self._place_notes
        if account := self._origin.account:
            lost = account.share_of(self.unreachable) if self.unreachable else "nothing"
            notes += (*account.in_words(), f"Unreachable: {lost}.")
        return notes

    @property
    def unreachable(self) -> Mapping[int, str]:
        """The numbers of the tasks that no route can serve, each with the reason."""
        if self._unreachable is None:
            self._unreachable = reach.unreachable_tasks(
                self._network, self._rules, self._depot, self._skips
            )
        return self._unreachable

    def save_problems(self, path: files.StrPath) -> None:
        """Write a map of what cannot be reached, of near misses, of doubtful one-way streets and
        of what was closed.

        Args:
            path: An .html, .geojson or .gpkg file.
        """
        conveniences.save_problems(self, files.as_path(path))

    def _adopt(self, depot: Any, rules: Mapping[str, Any]) -> None:
        turns = checked_turns(() if rules.get("turns") is None else rules["turns"])
        gazetteer = Gazetteer(self._network, avoided={turn.via for turn in turns})
        depots, converter = gazetteer.depots(depot), Converter(self._network.units)
        self._depot: Label = depots[0] if depots else gazetteer.centre() if self.vertices else 0
        several = () if len(depots) == 1 else depots or [ANYWHERE]
        given = {**rules, "turns": turns, "depots": several}
        self._rules: Rules = Rules.checked(given, gazetteer, converter)
        self._place_notes += (*gazetteer.notes, *converter.notes)
        soundness.refuse_unknown_tags(self._network, self._rules)
        soundness.refuse_heavy_tasks(self._network, self._rules, self._depot)
        soundness.refuse_overflow(self._network, self._rules)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.tasks):,} tasks, {len(self.streets):,} streets, "
            f"{len(self.vertices):,} vertices, capacity {self.capacity}>"
        )

    def _repr_html_(self) -> str:
        return conveniences.instance_html(self)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "items": self.items,
            "name": self._name,
            "coordinates": dict(self.coordinates),
            "geographic": self.geographic,
            "depot": self._depot,
            "rules": self._rules.changed(),
            "skip_unreachable": self._skips,
            "origin": vars(self._origin)
            | {"notes": self._origin.notes + self._place_notes, "findings": ()},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_items" in state:
            state = _from_version_0_1(state)
        surface = Surface(state["coordinates"], state["geographic"])
        self._network, self._name = StreetNetwork(state["items"], surface), state["name"]
        self._depot, self._rules = state["depot"], Rules(**state["rules"])
        self._skips, self._origin = state["skip_unreachable"], Origin(**state["origin"])
        self._place_notes, self._unreachable = (), None
        self._network.units = self._origin.units


# The other layers use the functions below. They are not methods, since those would be public.

Kind = TypeVar("Kind", bound=Instance)


def network_of(instance: Instance) -> StreetNetwork:
    return instance._network


def skips_unreachable(instance: Instance) -> bool:
    return instance._skips


def origin_of(instance: Instance) -> Origin:
    return instance._origin


def set_origin(instance: Instance, origin: Origin) -> None:
    """For a reader, before anyone else has the instance."""
    instance._origin, instance._network.units = origin, origin.units


def unconfirmed(instance: Kind, changes: Mapping[str, Any]) -> Kind:
    """The quick half of `Instance.replace`. The result may be unsound until it is confirmed."""
    rules, other = dict(changes), object.__new__(type(instance))
    depot, skips = rules.pop("depot", None), rules.pop("skip_unreachable", None)
    vars(other).update(vars(instance))
    other._skips = instance._skips if skips is None else skips
    other._adopt(_depots(instance) if depot is None else depot, instance.rules.changed() | rules)
    before, after = (reach.basis(each.rules, each.depot, each._skips) for each in (instance, other))
    if before != after:
        other._unreachable = None
    given = rules if depot is None else rules | {"depot": depot}
    if given.get("turns") is not None:
        # Turn rules sway which junction a position stands for, so the places are pinned down.
        places = other.rules.changed().keys() & {"end", "dump_sites", "fleet"}
        given |= {name: getattr(other.rules, name) for name in ("turns", *places)}
        given["depot"] = _depots(other)
    given = {name: value for name, value in given.items() if name != "of_version_0_1"}
    asked = recorded_settings.of(given, other.depot, other.rules)
    other._origin = dataclasses.replace(
        other._origin,
        settings={**other._origin.settings, **asked},
        default_depot=other._origin.default_depot if depot is None else "",
    )
    return other


def _depots(instance: Instance) -> Any:
    """As they would be given again. A pair of numbers would be taken for a position."""
    return recorded_settings.depots(instance.depot, instance.rules)


def former_readings(instance: Instance) -> Iterator[Instance]:
    """How version 0.1 may have understood it, so that what that stored still opens."""
    moved, rules = _from_former_depot(instance), instance.rules
    yield from filter(None, [moved])
    may_differ = rules.end is not None or rules.prices_every_turn or rules.turns
    if may_differ and not (rules.fleet or rules.depots or rules.serve_most or rules.turn_penalties):
        for each in filter(None, (instance, moved)):
            with suppress(InputError):
                former = unconfirmed(each, {"of_version_0_1": True})
                confirm(former)
                yield former


def _from_former_depot(instance: Instance) -> Instance | None:
    """If version 0.1 took another default depot. Its files do not name theirs."""
    if kind := instance._origin.default_depot:
        gazetteer = Gazetteer(instance._network, {turn.via for turn in instance.rules.turns})
        depot = gazetteer.former_centre(has_positions=kind == "among vertices")
        with suppress(InputError):
            return None if depot == instance.depot else instance.replace(depot=depot)
    return None


def knows_its_reach(instance: Instance) -> bool:
    """Whether `unreachable` can be had without a search through the streets."""
    return instance._unreachable is not None


def confirm(instance: Instance) -> None:
    """The half of building an instance that may take as long as there are streets."""
    network, rules, depot = instance._network, instance.rules, instance.depot
    junctions.refuse_unusable_turn_rules(network, rules, depot)
    unreachable = instance.unreachable
    if not (instance._skips or rules.serve_most):
        soundness.refuse_unreachable_tasks(network, unreachable)
    soundness.warn_of_lifted_turn_rules(rules, depot)


def _from_version_0_1(state: dict[str, Any]) -> dict[str, Any]:
    """That version pickled an instance's own attributes."""
    origin = state["_origin"]
    return {
        **{name: state[f"_{name}"] for name in ("items", "name", "depot")},
        **vars(state["_shapes"]),
        "rules": state["_rules"].changed(),
        "skip_unreachable": state["_skips"],
        "origin": vars(origin) | {"notes": origin.notes + state["_place_notes"]},
    }
