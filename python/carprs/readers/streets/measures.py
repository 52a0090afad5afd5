"""The length, the costs and the demand of each street."""

import math
import re
import statistics

from carprs.errors import InputError, flag, quoted
from carprs.readers.lines import keyword
from carprs.readers.reading import Reading
from carprs.readers.streets.columns import Roles, is_given
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment, portion
from carprs.readers.table import Table
from carprs.shapes import METRES_PER_DEGREE
from carprs.wording import counted

_METRES_IN = {"metres": 1.0, "feet": 0.3048, "kilometres": 1000.0, "miles": 1609.344}
_UNIT_BY_ENDING = {
    "KM": "kilometres",
    "FT": "feet",
    "FEET": "feet",
    "MI": "miles",
    "MILES": "miles",
}


def apply(
    segments: list[Segment], table: Table, roles: Roles, reading: Reading, geometry: Geometry
) -> str:
    """Returns the unit of the costs."""
    measured = geometry.lengths([geometry.line_of(segment) for segment in segments])
    is_timed = reading.speed is not None or "speed" in roles
    if reading.serving_speed is not None and not is_timed:
        raise InputError(f"A serving speed needs a speed of driving too. Give {flag('speed')}.")
    _drop_unused_columns(segments, measured, table, roles, reading, geometry, is_timed=is_timed)
    factor = _metres_in_unit(segments, measured, table, roles, geometry, is_timed=is_timed)
    for segment, own_length in zip(segments, measured, strict=True):
        stated = table.amount(segment.row, roles.get("length"), "length")
        cost = _stated_cost(segment, table, roles)
        if stated is not None:
            length = portion(stated, segment.share) * factor
            segment.length = round(length, 3) if geometry.is_geographic else length
        elif geometry.line_of(segment) and (
            geometry.is_geographic or not roles.keys() & {"length", "cost"}
        ):
            segment.length = round(own_length, 2 if geometry.is_geographic else 6)
        elif cost is not None:
            segment.length = cost
        else:
            raise InputError(
                f"{table.places[segment.row]} has no length. Give it one, name the column with "
                f"--columns length=NAME (columns=), or give positions with {flag('nodes')}."
            )
        segment.cost = segment.length if cost is None else cost
        if (
            serving := table.amount(segment.row, roles.get("service_cost"), "service cost")
        ) is not None:
            segment.service_cost = portion(serving, segment.share)
        if is_timed:
            _set_times(segment, table, roles, reading)
        if "demand" in roles:
            segment.demand = portion(
                table.amount(segment.row, roles["demand"], "demand") or 0, segment.share
            )
        else:
            segment.demand = portion(
                segment.length, 1 if reading.demand_rate is None else reading.demand_rate
            )
    if "length" in roles and (
        blank := sum(not table.word(s.row, roles["length"]) for s in segments)
    ):
        table.notes.append(
            f"Measured on the map, for want of a length: {counted(blank, 'street')}."
        )
    unit = "s" if is_timed else "m" if geometry.is_geographic and "cost" not in roles else ""
    _explain(table, roles, reading, unit)
    return unit


def _drop_unused_columns(
    segments: list[Segment],
    measured: list[float],
    table: Table,
    roles: Roles,
    reading: Reading,
    geometry: Geometry,
    *,
    is_timed: bool,
) -> None:
    def drop(*names: str) -> None:
        for role in names:
            if role in roles and not is_given(role, reading):
                table.notes.append(
                    f"The column {roles.pop(role)} is not used as the {role.replace('_', ' ')}."
                )

    # A layer's own figures are often in degrees or feet, or are older than its lines.
    is_layer = table.shapes is not None and geometry.is_geographic
    for role in ("length", "cost"):
        is_checkable = geometry.is_geographic and role in roles and not is_layer
        ratio = _ratio(segments, measured, table, roles[role]) if is_checkable else None
        if is_layer or (ratio and 0.5 < ratio * METRES_PER_DEGREE < 3):
            drop(role)
    if is_timed:
        drop("cost", "service_cost")
    elif (
        "cost" in roles
        and "length" in roles
        and (is_given("length", reading) or keyword(roles["cost"]) != "COST")
    ):
        drop("cost")
    if reading.demand_rate is not None:
        drop("demand")


def _ratio(
    segments: list[Segment], measured: list[float], table: Table, column: str
) -> float | None:
    """A column's unit for each metre. Bends make streets longer, so the straightest tell best."""
    ratios = [
        segment.share * stated / length
        for segment, length in zip(segments, measured, strict=True)
        if length > 1 and (stated := table.number(segment.row, column, "length") or 0) > 0
    ]
    return statistics.quantiles(ratios * 2, n=4)[0] if ratios else None


def _metres_in_unit(
    segments: list[Segment],
    measured: list[float],
    table: Table,
    roles: Roles,
    geometry: Geometry,
    *,
    is_timed: bool,
) -> float:
    if "length" not in roles or not (geometry.is_geographic or is_timed):
        return 1
    column = roles["length"]
    unit = next(
        (unit for end, unit in _UNIT_BY_ENDING.items() if keyword(column).endswith(end)), None
    )
    if not unit and geometry.is_geographic and (ratio := _ratio(segments, measured, table, column)):
        # Nothing is shorter than a straight line, so a unit that would make it so is ruled out.
        possible = [name for name, metres in _METRES_IN.items() if 0.9 < ratio * metres < 3]
        if not possible:
            raise InputError(
                f"{table.source}: the lengths in {quoted(column)} are about {ratio:.3g} times the "
                f"distances in metres. Check {flag('crs')}, or measure the streets with --columns "
                "length=none."
            )
        unit = min(possible, key=_METRES_IN.__getitem__)
    table.notes.append(f"The lengths in {column} are taken to be {unit or 'metres'}.")
    return _METRES_IN[unit or "metres"]


def _stated_cost(segment: Segment, table: Table, roles: Roles) -> float | None:
    if "cost" not in roles:
        return None
    column = roles["reverse_cost" if segment.is_turned and "reverse_cost" in roles else "cost"]
    if (cost := table.amount(segment.row, column, "cost")) is None:
        raise InputError(
            f"{table.places[segment.row]}: {quoted(column)} is empty. Give a cost, or drop the row."
        )
    back = None if segment.one_way else table.number(segment.row, roles.get("reverse_cost"), "cost")
    if (
        back is not None
        and not math.isclose(back, cost)
        and not any("by direction" in each for each in table.warnings)
    ):
        table.warnings.append(
            f"{table.places[segment.row]}: costs differ by direction, but {quoted(column)} is "
            "used for both."
        )
    return portion(cost, segment.share)


def _set_times(segment: Segment, table: Table, roles: Roles, reading: Reading) -> None:
    word = table.word(segment.row, roles.get("speed"))
    match = re.search(r"\d{1,3}([.,]\d+)?", word)
    stated = float(match[0].replace(",", ".")) * (1.609344 if "mph" in word else 1) if match else 0
    if (speed := stated or reading.speed) is None:
        raise InputError(
            f"{table.places[segment.row]} has no speed. Give one for such streets with "
            f"{flag('speed')}."
        )
    segment.cost = round(3.6 * segment.length / speed, 2)
    segment.service_cost = round(3.6 * segment.length / (reading.serving_speed or speed), 2)


def _explain(table: Table, roles: Roles, reading: Reading, unit: str) -> None:
    length = "length in metres" if unit else "length"
    cost = (
        "time in seconds" if unit == "s" else f"from {roles['cost']}" if "cost" in roles else length
    )
    rate = "" if reading.demand_rate is None else f" times {reading.demand_rate}"
    demand = f"from {roles['demand']}" if "demand" in roles else length + rate
    table.notes.append(f"Cost is {cost}, and demand is {demand}.")
