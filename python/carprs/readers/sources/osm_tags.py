"""What OpenStreetMap's tags mean for a service vehicle."""

from collections.abc import Mapping

Tags = Mapping[str, str]

_MAJOR = ("motorway", "trunk", "primary", "secondary", "tertiary")
_ROADS = {
    *_MAJOR,
    *(f"{kind}_link" for kind in _MAJOR),
    "unclassified",
    "residential",
    "living_street",
    "road",
    "service",
}
_VEHICLES = ("motorcar", "motor_vehicle", "vehicle")
"""From the most specific to the least, which is the order in which tags overrule each other."""
_CLOSED = {"no", "private", "agricultural", "forestry", "emergency", "military", "psv", "bus"}
_SOLID = {"bollard", "block", "jersey_barrier", "cycle_barrier", "planter", "bus_trap", "stile"}


def is_road(tags: Tags) -> bool:
    return tags.get("highway") in _ROADS and tags.get("area") != "yes"


def is_open(tags: Tags) -> bool:
    """A reversible road is not, since its direction depends on the hour."""
    return _access(tags) is not False and tags.get("oneway") != "reversible"


def is_served(tags: Tags) -> bool:
    """Driveways, parking aisles and yards are not, unless a caller says so."""
    return tags["highway"] != "service"


def one_way(tags: Tags) -> str:
    """ "yes", "no" or "-1"."""
    value = _most_specific(tags, [*(f"oneway:{kind}" for kind in _VEHICLES), "oneway"])
    if value is None:
        is_implied = (
            tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
        )
        return "yes" if is_implied else "no"
    return "yes" if value in ("yes", "true", "1") else "-1" if value in ("-1", "reverse") else "no"


def blocks_the_road(barrier: Tags) -> bool:
    access = _access(barrier)
    return barrier["barrier"] in _SOLID if access is None else not access


def restriction(tags: Tags) -> str | None:
    """Such as "no_left_turn". One that holds only at some hours is obeyed at all."""
    if set(tags.get("except", "").replace(" ", "").split(";")) & set(_VEHICLES):
        return None
    keys = [*(f"restriction:{kind}" for kind in ("hgv", *_VEHICLES)), "restriction"]
    value = _most_specific(tags, [*keys, *(f"{key}:conditional" for key in keys)])
    return value and value.partition("@")[0].strip()


def _access(tags: Tags) -> bool | None:
    value = _most_specific(tags, [*_VEHICLES, "access"])
    return None if value is None else not set(value.replace(" ", "").split(";")) <= _CLOSED


def _most_specific(tags: Tags, keys: list[str]) -> str | None:
    return next((tags[key] for key in keys if key in tags), None)
