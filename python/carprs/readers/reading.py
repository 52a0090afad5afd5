"""How to understand street data, where its own names and values do not say."""

import codecs
import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self

from carprs._util.errors import InputError, flag, quoted
from carprs.model import validation
from carprs.model.rules import TURNS
from carprs.model.settings import Setting, declared

SERVING, READING = "What to serve", "Reading street data"
_PAIRS = "Mapping[Any, Any] | str | Sequence[str]"
_CONDITIONS = "str | bool | Sequence[str]"


@dataclass(frozen=True)
class Reading:
    """`read` takes these names as keywords.

    A condition is "COLUMN=A,B", or has one of != < <= > >= in place of =, or is a column of yes
    and no. Of several conditions, all must hold.
    """

    ignore_turn_restrictions: Annotated[
        bool, Setting(None, "Leave out OpenStreetMap's turn restrictions.", TURNS)
    ] = False
    serve: Annotated[
        Sequence[str],
        Setting(
            "CONDITION",
            "Only the streets that meet it, such as highway=primary,secondary.",
            SERVING,
            accepts=_CONDITIONS,
            repeatable=True,
        ),
    ] = ()
    serve_within: Annotated[
        Any,
        Setting(
            "FILE",
            "Only the streets whose middle is inside its polygons.",
            SERVING,
            accepts="object",
        ),
    ] = None
    serve_file: Annotated[
        Any,
        Setting(
            "FILE", "Only the streets that this table or layer lists.", SERVING, accepts="Source"
        ),
    ] = None
    both_directions: Annotated[
        Sequence[str],
        Setting(
            "CONDITION|all",
            "Serve these streets once each way.",
            SERVING,
            accepts=_CONDITIONS,
            repeatable=True,
        ),
    ] = ()
    demand_rate: Annotated[float | None, Setting("R", "The demand for each metre.", SERVING)] = None
    speed: Annotated[
        float | None, Setting("KM/H", "Of driving, in km/h. With it, costs are seconds.", SERVING)
    ] = None
    serving_speed: Annotated[
        float | None, Setting("KM/H", "While serving. By default, that of driving.", SERVING)
    ] = None
    columns: Annotated[
        Mapping[str, str],
        Setting(
            "ROLE=NAME",
            "The column for a role, such as length=LEN_M or one_way=none.",
            READING,
            accepts=_PAIRS,
            alias="--column",
            repeatable=True,
        ),
    ] = dataclasses.field(default_factory=dict)
    one_way_values: Annotated[
        Mapping[str, str],
        Setting(
            "VALUE=MEANING,...",
            "What each value of the one-way column means: forward, backward, both or closed.",
            READING,
            accepts=_PAIRS,
        ),
    ] = dataclasses.field(default_factory=dict)
    nodes: Annotated[
        Any,
        Setting(
            "FILE",
            "A table of id, x and y, or a layer of points, for the vertices.",
            READING,
            accepts="Source",
        ),
    ] = None
    layer: Annotated[
        str | None, Setting("NAME", "The layer or the sheet, in a file that has several.", READING)
    ] = None
    crs: Annotated[
        Any,
        Setting(
            "CRS",
            "The coordinate system, such as EPSG:27700. It replaces the file's.",
            READING,
            accepts="object",
        ),
    ] = None
    encoding: Annotated[
        str | None, Setting("NAME", "Of a text file or a Shapefile, such as cp1250.", READING)
    ] = None
    tolerance: Annotated[
        float | None,
        Setting(
            "METRES", "Join ends this near to each other or to a street. By default 0.5.", READING
        ),
    ] = None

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

    def gives(self, name: str) -> bool:
        value = getattr(self, name)
        return bool(value) if isinstance(value, bool | list | tuple) else value is not None

    def for_side_file(self) -> "Reading":
        """What also holds for a table of nodes, of turns or of streets to serve."""
        return Reading(encoding=self.encoding)


READING_NAMES = tuple(declared(Reading))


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
