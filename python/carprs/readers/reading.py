"""How to understand street data, where its own names and values do not say."""

import codecs
import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from carprs._util.errors import InputError, flag, quoted
from carprs.model import validation


@dataclass(frozen=True)
class Reading:
    """`read` takes these names as keywords.

    A condition is "COLUMN=A,B", or has one of != < <= > >= in place of =, or is a column of yes
    and no. Of several conditions, all must hold.

    Attributes:
        layer: The layer or the sheet, in a file that has several.
        crs: The coordinate system, in any form that pyproj knows. It replaces the file's.
        encoding: That of a text file or a Shapefile, if it is not Unicode or Windows-1252.
        nodes: A table or a layer with the position of each vertex.
        columns: The column for each role, or "none" to do without.
        one_way_values: For each value of that column: "forward", "backward", "both" or "closed".
        tolerance: Ends this near to each other, or to a street, are joined. By default 0.5 m.
        serve: Conditions on the streets to serve.
        serve_within: A polygon, or a file of them. A street is served if its middle is inside.
        serve_file: A second table or layer that lists the streets to serve.
        both_directions: Conditions on the streets to serve once in each direction, or "all".
        demand_rate: The demand for each metre.
        speed: In km/h. With a speed, costs are seconds.
        serving_speed: In km/h. By default, the speed of driving.
        ignore_turn_restrictions: Whether to leave out those of OpenStreetMap.
    """

    layer: str | None = None
    crs: Any = None
    encoding: str | None = None
    nodes: Any = None
    columns: Mapping[str, str] = dataclasses.field(default_factory=dict)
    one_way_values: Mapping[str, str] = dataclasses.field(default_factory=dict)
    tolerance: float | None = None
    serve: Sequence[str] = ()
    serve_within: Any = None
    serve_file: Any = None
    both_directions: Sequence[str] = ()
    demand_rate: float | None = None
    speed: float | None = None
    serving_speed: float | None = None
    ignore_turn_restrictions: bool = False

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        fields = dict(given)
        for name, value in given.items():
            if name in ("tolerance", "demand_rate", "speed", "serving_speed"):
                fields[name] = validation.amount(value, f"The {name.replace('_', ' ')}")
                if "speed" in name and value < 0.01:
                    raise InputError(f"{flag(name)} is {value}. Give a speed in km/h above 0.")
            elif name in ("serve", "both_directions"):
                several = value if isinstance(value, list | tuple) else [value]
                fields[name] = [
                    "all" if each is True else str(each) for each in several if each is not False
                ]
            elif name in ("columns", "one_way_values"):
                fields[name] = _pairs(value, name)
            elif name == "layer":
                fields[name] = str(value)
            elif name == "encoding":
                _refuse_unknown_encoding(value)
        return cls(**fields)

    def for_side_file(self) -> "Reading":
        """What also holds for a table of nodes, of turns or of streets to serve."""
        return Reading(encoding=self.encoding)


READING_NAMES = tuple(field.name for field in dataclasses.fields(Reading))


def _pairs(value: Any, name: str) -> dict[str, str]:
    """From a mapping, or from one or more texts such as "a=b,c=d"."""
    if isinstance(value, Mapping):
        return {str(key): str(each) for key, each in value.items()}
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    pairs = [pair.partition("=") for pair in text.split(",")]
    if not all(equals for _, equals, _ in pairs):
        raise InputError(f"{flag(name)} is {quoted(text)}. Write it as NAME=VALUE,NAME=VALUE.")
    return {key.strip(): each.strip() for key, _, each in pairs}


def _refuse_unknown_encoding(value: Any) -> None:
    try:
        "a".encode(codecs.lookup(value).name)
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"There is no encoding {quoted(value)}. Give one such as cp1250."
        ) from None
