"""The flags that several commands share. Each is named after its Python twin."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click

from carprs.model.algorithms import ALGORITHMS, Grouping
from carprs.model.options import Options
from carprs.model.plan import PICKS

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]
Pick = str | float | None
PATH = click.Path(path_type=Path, readable=False)


class _Flag(click.Option):
    def __init__(self, *arguments: Any, section: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.section = section


class Sectioned(click.Command):
    """A command whose help lists its many flags under headings."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                sections.setdefault(getattr(parameter, "section", "Other"), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def _flag(
    names: str, metavar: str | None, help: str, **settings: Any
) -> Callable[[str], Decorator]:
    """Without a `metavar` it is a switch. Unless it is given, its value is None or empty."""
    kind = {"metavar": metavar} if metavar else {"is_flag": True, "default": None}
    return lambda section: click.option(
        *names.split(), cls=_Flag, section=section, help=help, **kind | settings
    )


def _section(heading: str, *flags: Callable[[str], Decorator]) -> Decorator:
    return _together(*(flag(heading) for flag in flags))


def _together(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _number(text: str) -> float:
    try:
        return int(text) if text.isdigit() else float(text)
    except ValueError:
        raise ValueError(f'"{text}" is not a number.') from None


def _number_or_ban(text: str) -> float | str:
    return text if text == "ban" else _number(text)


def _dump_site(text: str) -> tuple[str, float | None]:
    place, equals, cost = text.partition("=")
    return place, _number(cost) if equals else None


def _pick(text: str) -> Pick:
    if text in PICKS:
        return text
    try:
        return _number(text)
    except ValueError:
        raise ValueError(f'"{text}" is not cheapest, knee, shortest or a makespan.') from None


rule_flags = _together(
    _section(
        "The fleet (costs are in the streets' unit)",
        _flag("--depot", "VERTEX|LON,LAT", "Where routes start."),
        _flag("--capacity", "Q", "The most that a vehicle carries.", type=_number),
        _flag("--vehicles", "N", "The most routes.", type=int),
        _flag("--max-route-cost", "C", "The shift: the most that a route may cost.", type=_number),
        _flag("--vehicle-cost", "C", "Paid once for each vehicle used.", type=_number),
        _flag(
            "--dump-sites --dump-site",
            "PLACE[=COST]",
            "Where to unload or refill. Repeatable.",
            type=_dump_site,
            multiple=True,
        ),
        _flag("--dump-cost", "C", "For a stop at a site without a cost of its own.", type=_number),
        _flag("--last-dump/--no-last-dump", None, "Unload before going home (the default)."),
        _flag("--end", "PLACE|anywhere", "Where routes end; by default, the depot."),
        _flag("--skip-unreachable", None, "Leave out what no route can serve."),
    ),
    _section(
        "Turns",
        _flag("--u-turn-cost", "C|ban", "Except at dead ends.", type=_number_or_ban),
        _flag("--left-turn-cost", "C", "At junctions, from the geometry.", type=_number),
        _flag("--right-turn-cost", "C", "The same for right turns.", type=_number),
    ),
)

instance_flags = _together(
    rule_flags,
    _section(
        "Turns",
        _flag("--turns", "FILE", "A table of from, via, to and cost; no cost is a ban.", type=PATH),
        _flag("--ignore-turn-restrictions", None, "Those of OpenStreetMap."),
    ),
    _section(
        "What to serve",
        _flag(
            "--serve", "CONDITION", "Such as highway=primary,secondary. Repeatable.", multiple=True
        ),
        _flag("--serve-within", "FILE", "Only the streets inside its polygons.", type=PATH),
        _flag("--serve-file", "FILE", "Only the streets that it lists.", type=PATH),
        _flag("--both-directions", "CONDITION|all", "Serve these once each way.", multiple=True),
        _flag("--demand-rate", "R", "The demand for each metre.", type=_number),
        _flag("--speed", "KM/H", "Of driving. With it, costs are seconds.", type=_number),
        _flag("--serving-speed", "KM/H", "While serving.", type=_number),
    ),
    _section(
        "Reading street data",
        _flag(
            "--columns --column",
            "ROLE=NAME",
            "Such as length=LEN_M or one_way=none. Repeatable.",
            multiple=True,
        ),
        _flag("--one-way-values", "VALUE=MEANING,...", "Each forward, backward, both or closed."),
        _flag("--nodes", "FILE", "A table of id, x and y.", type=PATH),
        _flag("--layer", "NAME", "The layer or the sheet."),
        _flag("--crs", "CRS", "The coordinate system, such as EPSG:27700."),
        _flag("--encoding", "NAME", "Such as cp1250."),
        _flag("--tolerance", "METRES", "Join ends this near (default 0.5).", type=_number),
    ),
)

parameter_flags = _section(
    "Parameters of the algorithms",
    _flag(
        "--grouping",
        "none|random|rdg",
        "How routes are grouped.",
        type=click.Choice(get_args(Grouping)),
    ),
    _flag("--groups", "N", "The number of groups, g.", type=int),
    _flag("--fuzziness", "A", "RDG's exponent, alpha.", type=float),
    _flag("--timely-replacement/--no-timely-replacement", None, "IRDG's first improvement."),
    _flag("--even-allocation/--no-even-allocation", None, "IRDG's second."),
    _flag("--population", "N", "MAENS: individuals kept.", type=int),
    _flag("--generations", "N", "MAENS: generations in a cycle.", type=int),
    _flag("--local-search-rate", "P", "MAENS: from 0 to 1.", type=float),
    _flag("--neighbourhood", "N", "Directions that breed together.", type=int),
)

budget_flags = _section(
    "The search",
    _flag("--time-limit", "SECONDS", "Wall time for a search.", type=float),
    _flag("--cycles", "N", "A budget that gives repeatable plans.", type=int),
)

search_flags = _together(
    _section(
        "Results",
        _flag(
            "--out",
            "FILE",
            "Write .html, .gpx, .csv, .geojson, .gpkg, .png, .svg, .pdf or .json. Repeatable.",
            type=PATH,
            multiple=True,
        ),
        _flag("--legs", None, "Cut GPX tracks into legs that do not meet themselves."),
        _flag(
            "--pick",
            "WHICH",
            "Keep one plan of a front: cheapest, knee, shortest, or the best within a makespan.",
            type=_pick,
        ),
        _flag("--quiet", None, "Show no progress and no notes."),
    ),
    budget_flags,
    _section(
        "The search",
        _flag("--pareto", None, "Trade cost against the longest route."),
        _flag("--balance", None, "Make the longest route as short as possible."),
        _flag("--start", "PLAN", "Improve on an earlier plan.", type=PATH),
        _flag("--checkpoint", "FILE", "Save the search here as it goes.", type=PATH),
        _flag("--checkpoint-every", "SECONDS", "How often (default 10).", type=float, default=10),
        _flag("--resume", "FILE", "Go on from a checkpoint, and keep it up to date.", type=PATH),
        _flag("--seed", "N", "Fix the random choices (default 0).", type=int),
        _flag("--threads", "N", "By default, one for each core.", type=int),
        _flag("--algorithm", "NAME", f"One of: {', '.join(ALGORITHMS)}."),
    ),
)


def settings_of(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags for the instance that were given, as `read` takes them."""
    given = {name: value for name, value in flags.items() if value is not None and value != ()}
    return given | ({"dump_sites": dict(given["dump_sites"])} if "dump_sites" in given else {})


def take_options(flags: dict[str, Any]) -> Options:
    """Remove the search's flags from `flags`, and return those that were given as options."""
    values = {name: flags.pop(name, None) for name in Options.model_fields}
    return Options(**{name: value for name, value in values.items() if value is not None})
