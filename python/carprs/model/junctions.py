"""What the turn rules mean: at each junction, which turns are allowed and what they cost."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from carprs._util.errors import InputError, flag
from carprs._util.limits import MOST_TURNS
from carprs.model.geometry import side_of_turn
from carprs.model.items import Label, Point, located
from carprs.model.network import StreetNetwork
from carprs.model.rules import Rules


class _Arm(NamedTuple):
    """An arc into or out of a junction, as seen from the junction."""

    arc: int
    neighbour: Label
    second_point: Point | None
    heading: float

    @property
    def street(self) -> tuple[Label, Point | None]:
        """Equal for the arc in and the arc out along one street, even if it is two items."""
        return self.neighbour, self.second_point


class Junctions:
    """The turns at the vertices `ruled`. Everywhere else, turning is free.

    Attributes:
        arcs: A row of street, start vertex, end vertex and whether it runs backward, for each
            direction in which a street can be driven.
        is_ruled: For each arc, whether its start and its end are among those vertices.
        turns: The arc in, the arc out and the cost of each turn that is allowed there.
    """

    def __init__(self, network: StreetNetwork, rules: Rules, ruled: Iterable[Label]) -> None:
        self._network, self._rules = network, rules
        self._listed = {(turn.before, turn.via, turn.after): turn.cost for turn in rules.turns}
        has_rules = np.zeros(len(network.vertices), np.bool_)
        has_rules[[network.numbers[vertex] for vertex in ruled]] = True

        tails, heads = network.street_ends.T
        # Which way round a loop is driven matters only to the turns at its ends.
        is_two_way = ~network.is_one_way & ((tails != heads) | has_rules[tails])
        streets, backward = np.column_stack([np.ones_like(is_two_way), is_two_way]).nonzero()
        starts, ends = (network.street_ends[streets, end] for end in (backward, 1 - backward))
        self.arcs = np.column_stack([streets, starts, ends, backward])
        self.is_ruled = has_rules[self.arcs[:, 1:3]]

        exits, entries = self._arms(at_end=False), self._arms(at_end=True)
        self.turns = [
            turn
            for vertex in entries
            for turn in self._turns(vertex, entries[vertex], exits[vertex])
        ]

    def _arms(self, *, at_end: bool) -> dict[Label, list[_Arm]]:
        arms: dict[Label, list[_Arm]] = defaultdict(list)
        surface, arcs = self._network.surface, np.flatnonzero(self.is_ruled[:, int(at_end)])
        for arc, (number, _, _, backward) in zip(
            arcs.tolist(), self.arcs[arcs].tolist(), strict=True
        ):
            street, at_head = self._network.streets[number], at_end != backward
            vertex, other = (street.head, street.tail) if at_head else (street.tail, street.head)
            line = surface.line(street, backward=at_head)
            arms[vertex].append(
                _Arm(arc, other, line[1], surface.heading(line))
                if line
                else _Arm(arc, other, None, 0)
            )
        return arms

    def _turns(
        self, vertex: Label, entries: list[_Arm], exits: list[_Arm]
    ) -> Iterator[tuple[int, int, float]]:
        rules = self._rules
        by_side = {"left": rules.left_turn_cost, "right": rules.right_turn_cost, "straight": 0}
        u_turn = max(by_side.values()) if rules.u_turn_cost is None else rules.u_turn_cost
        # Where only two streets meet, the road bends and nobody turns.
        is_junction = len({arm.street for arm in entries + exits}) > 2
        for entry in entries:
            listed = [self._listed.get((entry.neighbour, vertex, each.neighbour)) for each in exits]
            is_dead_end = all(
                exit.street == entry.street or cost == math.inf
                for exit, cost in zip(exits, listed, strict=True)
            )
            for exit, cost in zip(exits, listed, strict=True):
                if cost is None and exit.street == entry.street:
                    cost = 0 if is_dead_end else u_turn
                elif cost is None:
                    cost = by_side[side_of_turn(entry.heading, exit.heading)] * is_junction
                if cost < math.inf:
                    yield entry.arc, exit.arc, cost


def with_turn_rules(network: StreetNetwork, rules: Rules, depot: Label) -> set[Label]:
    """The vertices at which a turn may cost something, or be banned."""
    ruled = network.vertices if rules.prices_every_turn else (turn.via for turn in rules.turns)
    return set(ruled).difference(rules.yards(depot))


def with_bans(network: StreetNetwork, rules: Rules, depot: Label) -> set[Label]:
    """The vertices at which a turn may be banned."""
    listed = (turn.via for turn in rules.turns if turn.cost == math.inf)
    return set(network.vertices if rules.bans_u_turns else listed).difference(rules.yards(depot))


def refuse_unusable_turn_rules(network: StreetNetwork, rules: Rules, depot: Label) -> None:
    joined = {(street.tail, street.head) for street in network.streets} if rules.turns else set()
    for turn in rules.turns:
        for other in (turn.before, turn.after):
            if (other, turn.via) not in joined and (turn.via, other) not in joined:
                raise InputError(
                    located(
                        turn,
                        f"the {turn} needs a street between {other} and {turn.via}, and there "
                        "is none. Correct it, or drop it.",
                    )
                )
    if (rules.left_turn_cost or rules.right_turn_cost) and not network.has_map:
        raise InputError(
            "Left and right turns are told apart by the geometry, and these streets have none. "
            f"Give their coordinates, or list the turns with {flag('turns')}."
        )
    if ruled := [network.numbers[vertex] for vertex in with_turn_rules(network, rules, depot)]:
        arcs = np.vstack([network.street_ends, network.street_ends[~network.is_one_way, ::-1]])
        exits, entries = (np.bincount(ends, minlength=len(network.vertices)) for ends in arcs.T)
        if (count := int((exits * entries)[ruled].sum())) > MOST_TURNS:
            raise InputError(
                f"The streets have {count:,} turns, and the limit is {MOST_TURNS:,}. "
                "Leave the turn rules out, or plan one district at a time."
            )
