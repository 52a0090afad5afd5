"""Directions of search, and the individuals that stand for them.

Directions are numbered from the one that minds only the makespan to the one that minds only cost.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from carprs.search.multiobjective.front import Archive, Point


class WeightedSum(NamedTuple):
    on_cost: float
    on_makespan: float

    def score(self, point: Point) -> tuple[float, ...]:
        return point.excess, self.on_cost * point.cost + self.on_makespan * point.makespan


class Cap(NamedTuple):
    """The least cost within a makespan. It reaches the points that no weighted sum prefers."""

    makespan: int

    def score(self, point: Point) -> tuple[float, ...]:
        beyond = max(0, point.makespan - self.makespan)
        return point.excess, point.solution.forgone, beyond, point.cost


Direction = WeightedSum | Cap


def neighbourhood(direction: int, count: int, size: int) -> range:
    """The `size` directions nearest to one of `count`, itself among them."""
    first = max(0, min(direction - size // 2, count - size))
    return range(first, min(first + size, count))


def deal_by_makespan(population: Sequence[Point], count: int) -> list[Sequence[Point]]:
    """D-MAENS's allocation."""
    return _equal_shares(sorted(population, key=lambda point: (point.makespan, -point.cost)), count)


def deal_by_angle(
    population: Sequence[Point], count: int, archive: Archive
) -> list[Sequence[Point]]:
    """IRDG's allocation: by the angle to the cost axis, seen from the ideal point."""
    (least_cost, least_makespan), (cost_span, makespan_span) = archive.ideal, archive.spans

    def angle(point: Point) -> float:
        across = max(0, point.cost - least_cost) / cost_span
        return math.atan2(max(0, point.makespan - least_makespan) / makespan_span, across)

    return _equal_shares(sorted(population, key=angle), count)


def _equal_shares(ordered: Sequence[Point], count: int) -> list[Sequence[Point]]:
    """If there are too few to go round, neighbours share one, so that no direction is starved."""
    bounds = [len(ordered) * number // count for number in range(count + 1)]
    return [ordered[start : max(end, start + 1)] for start, end in pairwise(bounds)]
