"""The nodes and links that stand for the streets.

A vertex is one node, unless turns matter there. Then each way in and each way out has a node of
its own, and a link joins two of them for each turn that is allowed. The search sees only nodes.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from carprs._util.errors import InputError, flag
from carprs._util.limits import MOST_TURNS
from carprs.model.geometry import side_of_turn
from carprs.model.items import Label, Point, Street, located

if TYPE_CHECKING:
    from carprs.model.instance import Instance


class _Arm(NamedTuple):
    """A way into or out of a junction, as seen from the junction."""

    node: int
    neighbour: Label
    second_point: Point | None
    heading: float

    @property
    def street(self) -> tuple[Label, Point | None]:
        """Equal for the way in and the way out along one street, even if it is two items."""
        return self.neighbour, self.second_point


class TurnGraph:
    """The network of one instance.

    Attributes:
        labels: The vertex of each node. The vertices themselves come first.
        arcs: A row of street, start node, end node and whether it runs backward, for each way of
            driving a street.
        arrivals: For each vertex at which turns matter, the nodes at which vehicles arrive.
        turns: The start node, the end node and the cost of each turn allowed there.
    """

    def __init__(self, instance: "Instance") -> None:
        self._instance = instance
        self.labels = list(instance.vertices or [instance.depot])
        self.nodes = {label: node for node, label in enumerate(self.labels)}
        self._listed = self._listed_turns()
        self._split = self._junctions_with_rules()
        self._ways_in: dict[Label, list[_Arm]] = defaultdict(list)
        self._ways_out: dict[Label, list[_Arm]] = defaultdict(list)
        self.arcs = np.array(list(self._arcs()), dtype=np.int64).reshape(-1, 4)
        self.arrivals = {v: [arm.node for arm in arms] for v, arms in self._ways_in.items()}
        count = sum(len(arms) * len(self._ways_out[v]) for v, arms in self._ways_in.items())
        if count > MOST_TURNS:
            raise InputError(
                f"The streets have {count:,} turns, and the limit is {MOST_TURNS:,}. "
                "Leave the turn rules out, or plan one district at a time."
            )
        self.turns = [turn for vertex in self._ways_in for turn in self._turns_at(vertex)]

    def _listed_turns(self) -> dict[tuple[Label, Label, Label], float]:
        turns = self._instance.rules.turns
        joined = {(s.tail, s.head) for s in self._instance.streets} if turns else set()
        for turn in turns:
            for other in (turn.before, turn.after):
                if (other, turn.via) not in joined and (turn.via, other) not in joined:
                    raise InputError(
                        located(
                            turn,
                            f"the {turn} needs a street between {other} and {turn.via}, and there "
                            "is none. Correct it, or drop it.",
                        )
                    )
        return {(turn.before, turn.via, turn.after): turn.cost for turn in turns}

    def _junctions_with_rules(self) -> set[Label]:
        instance, rules = self._instance, self._instance.rules
        if (rules.left_turn_cost or rules.right_turn_cost) and not instance._has_map:
            raise InputError(
                "Left and right turns are told apart by the geometry, and these streets have none. "
                f"Give their coordinates, or list the turns with {flag('turns')}."
            )
        ruled = set(self.nodes) if rules.prices_every_turn else {via for _, via, _ in self._listed}
        return ruled - {instance.depot, rules.end, *rules.dump_sites}

    def _arcs(self) -> Iterator[tuple[int, int, int, bool]]:
        nodes, split = self.nodes, self._split
        for number, street in enumerate(self._instance.streets):
            tail, head = street.tail, street.head
            is_two_way = not street.one_way and (tail != head or tail in split)
            for backward in (False, True) if is_two_way else (False,):
                start, end = (head, tail) if backward else (tail, head)
                yield (
                    number,
                    self._new_arm(self._ways_out, street, backward)
                    if start in split
                    else nodes[start],
                    self._new_arm(self._ways_in, street, not backward)
                    if end in split
                    else nodes[end],
                    backward,
                )

    def _new_arm(self, arms: dict[Label, list[_Arm]], street: Street, at_head: bool) -> int:
        vertex, neighbour = (street.head, street.tail) if at_head else (street.tail, street.head)
        shapes, node = self._instance._shapes, len(self.labels)
        line = shapes.line(street, backward=at_head)
        self.labels.append(vertex)
        arms[vertex].append(
            _Arm(node, neighbour, line[1], shapes.heading(line))
            if line
            else _Arm(node, neighbour, None, 0)
        )
        return node

    def _turns_at(self, vertex: Label) -> Iterator[tuple[int, int, float]]:
        rules, ways_out = self._instance.rules, self._ways_out[vertex]
        by_side = {"left": rules.left_turn_cost, "right": rules.right_turn_cost, "straight": 0}
        u_turn = max(by_side.values()) if rules.u_turn_cost is None else rules.u_turn_cost
        # Where only two streets meet, the road bends and nobody turns.
        is_junction = len({arm.street for arm in self._ways_in[vertex] + ways_out}) > 2
        for way_in in self._ways_in[vertex]:
            listed = [self._listed.get((way_in.neighbour, vertex, o.neighbour)) for o in ways_out]
            is_dead_end = all(
                way_out.street == way_in.street or cost == math.inf
                for way_out, cost in zip(ways_out, listed, strict=True)
            )
            for way_out, cost in zip(ways_out, listed, strict=True):
                if cost is None and way_out.street == way_in.street:
                    cost = 0 if is_dead_end else u_turn
                elif cost is None:
                    cost = by_side[side_of_turn(way_in.heading, way_out.heading)] * is_junction
                if cost < math.inf:
                    yield way_in.node, way_out.node, cost
