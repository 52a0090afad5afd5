"""The length, the costs and the demand of each street."""

import math
import re
import statistics

from carprs._util.errors import InputError, flag, quoted
from carprs._util.text import keyword
from carprs._util.wording import counted
from carprs.model.geometry import METRES_PER_DEGREE
from carprs.readers.reading import Reading
from carprs.readers.streets.columns import Roles, is_given
from carprs.readers.streets.geometry import Geometry
from carprs.readers.streets.segment import Segment, portion
from carprs.readers.table import Table

_METRES_IN = {"feet": 0.3048, "metres": 1.0, "kilometres": 1000.0, "miles": 1609.344}
_ENDINGS = {"feet": ("FT", "FEET"), "kilometres": ("KM",), "miles": ("MI", "MILES")}
_SECONDS_PER_METRE_AT_1_KM_H = 3.6


class Measures:
    def __init__(
        self,
        segments: list[Segment],
        table: Table,
        roles: Roles,
        reading: Reading,
        geometry: Geometry,
    ) -> None:
        self._segments, self._table, self._roles = segments, table, roles
        self._reading, self._geometry = reading, geometry
        self._on_map = geometry.lengths([geometry.line_of(segment) for segment in segments])
        self._is_timed = reading.speed is not None or "speed" in roles
        if reading.serving_speed is not None and not self._is_timed:
            raise InputError(f"A serving speed needs a speed of driving too. Give {flag('speed')}.")

    def apply(self) -> str:
        """Set the figures of every segment, and return the unit of the costs."""
        self._drop_unused_columns()
        factor, rate = self._length_factor(), self._reading.demand_rate
        for segment, on_map in zip(self._segments, self._on_map, strict=True):
            cost = self._stated_cost(segment)
            segment.length = self._length(segment, factor, on_map, cost)
            if self._is_timed:
                segment.cost, segment.service_cost = self._times(segment)
            else:
                segment.cost = segment.length if cost is None else cost
                segment.service_cost = self._stated(segment, "service_cost")
            if "demand" in self._roles:
                segment.demand = self._stated(segment, "demand") or 0
            else:
                segment.demand = portion(segment.length, 1 if rate is None else rate)
        is_metric = self._geometry.is_geographic and "cost" not in self._roles
        unit = "s" if self._is_timed else "m" if is_metric else ""
        self._explain(unit)
        return unit

    def _stated(self, segment: Segment, role: str) -> float | None:
        amount = self._table.amount(segment.row, self._roles.get(role), role.replace("_", " "))
        return None if amount is None else portion(amount, segment.share)

    def _drop_unused_columns(self) -> None:
        roles, is_geographic = self._roles, self._geometry.is_geographic
        # A layer's own figures are often in degrees or feet, or are older than its lines.
        if is_geographic and self._table.shapes is not None:
            self._drop("length", "cost", "service_cost")
        for role in ("length", "cost"):
            if (
                is_geographic
                and role in roles
                and 0.5 < self._per_metre(role) * METRES_PER_DEGREE < 3
            ):
                self._drop(role)
        if self._is_timed:
            self._drop("cost", "service_cost")
        is_plain_cost = keyword(roles.get("cost", "")) == "COST"
        if "length" in roles and (is_given("length", self._reading) or not is_plain_cost):
            self._drop("cost")
        if self._reading.demand_rate is not None:
            self._drop("demand")

    def _drop(self, *roles: str) -> None:
        for role in roles:
            if role in self._roles and not is_given(role, self._reading):
                column = self._roles.pop(role)
                self._table.notes.append(
                    f"The column {column} is not used as the {role.replace('_', ' ')}."
                )

    def _per_metre(self, role: str) -> float:
        """A column's units in a metre, or 0. The straightest streets tell it best."""
        stated = (
            s.share * (self._table.number(s.row, self._roles[role], role) or 0)
            for s in self._segments
        )
        pairs = zip(stated, self._on_map, strict=True)
        ratios = [amount / metres for amount, metres in pairs if amount > 0 and metres > 1]
        return statistics.quantiles(ratios * 2, n=4)[0] if ratios else 0

    def _length_factor(self) -> float:
        """From the column's unit to metres, where those are needed."""
        is_geographic = self._geometry.is_geographic
        if "length" not in self._roles or not (is_geographic or self._is_timed):
            return 1
        column = self._roles["length"]
        units = [unit for unit, endings in _ENDINGS.items() if keyword(column).endswith(endings)]
        if not units and is_geographic and (ratio := self._per_metre("length")):
            # No street is shorter than a straight line, and few are thrice as long.
            units = [unit for unit, metres in _METRES_IN.items() if 0.9 < ratio * metres < 3]
            if not units:
                self._table.warnings.append(
                    f"{self._table.source}: the lengths in {quoted(column)} are about {ratio:.3g} "
                    f"times the distances in metres. Check {flag('crs')}, or measure the streets "
                    "with --columns length=none."
                )
        unit = units[0] if units else "metres"
        self._table.notes.append(f"The lengths in {column} are taken to be {unit}.")
        return _METRES_IN[unit]

    def _length(self, segment: Segment, factor: float, on_map: float, cost: float | None) -> float:
        is_geographic = self._geometry.is_geographic
        if (stated := self._stated(segment, "length")) is not None:
            return round(stated * factor, 3) if is_geographic else stated * factor
        # On a plane of unknown scale, a measured length could not stand beside stated ones.
        may_measure = is_geographic or not self._roles.keys() & {"length", "cost"}
        if may_measure and self._geometry.line_of(segment):
            return round(on_map, 2 if is_geographic else 6)
        if cost is None:
            raise InputError(
                f"{self._table.places[segment.row]} has no length. Give it one, name the column "
                f"with --columns length=NAME (columns=), or give positions with {flag('nodes')}."
            )
        return cost

    def _stated_cost(self, segment: Segment) -> float | None:
        if "cost" not in self._roles:
            return None
        role = "reverse_cost" if segment.is_turned and "reverse_cost" in self._roles else "cost"
        if (cost := self._stated(segment, role)) is None:
            place, column = self._table.places[segment.row], quoted(self._roles[role])
            raise InputError(f"{place}: {column} is empty. Give a cost, or drop the row.")
        return cost

    def _times(self, segment: Segment) -> tuple[float, float]:
        """Of driving and of serving."""
        word = self._table.word(segment.row, self._roles.get("speed"))
        speed = self._reading.speed
        if match := re.search(r"[1-9]\d{0,2}([.,]\d+)?", word):
            speed = float(match[0].replace(",", ".")) * (
                _METRES_IN["miles"] / 1000 if "mph" in word else 1
            )
        if speed is None:
            place = self._table.places[segment.row]
            raise InputError(
                f"{place} has no speed. Give one for such streets with {flag('speed')}."
            )
        at_1_km_h = _SECONDS_PER_METRE_AT_1_KM_H * segment.length
        return round(at_1_km_h / speed, 2), round(
            at_1_km_h / (self._reading.serving_speed or speed), 2
        )

    def _explain(self, unit: str) -> None:
        table, roles, rate = self._table, self._roles, self._reading.demand_rate
        blank = sum(not table.word(each.row, roles.get("length")) for each in self._segments)
        if blank and "length" in roles:
            table.notes.append(
                f"Measured on the map, for want of a length: {counted(blank, 'street')}."
            )
        if roles.keys() >= {"cost", "reverse_cost"} and (
            uneven := next(filter(self._is_uneven, self._segments), None)
        ):
            table.warnings.append(
                f"{table.places[uneven.row]}: costs differ by direction, but "
                f"{quoted(roles['cost'])} is used for both."
            )
        length = "length in metres" if unit else "length"
        cost = f"from {roles['cost']}" if "cost" in roles else length
        demand = length if rate is None else f"{length} times {rate}"
        table.notes.append(
            f"Cost is {'time in seconds' if unit == 's' else cost}, and demand is "
            f"{'from ' + roles['demand'] if 'demand' in roles else demand}."
        )

    def _is_uneven(self, segment: Segment) -> bool:
        back = (
            None
            if segment.one_way
            else self._table.number(segment.row, self._roles["reverse_cost"], "cost")
        )
        return back is not None and not math.isclose(
            back * segment.share, segment.cost, rel_tol=1e-3
        )
