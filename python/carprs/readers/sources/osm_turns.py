"""OpenStreetMap's turn restrictions, as bans on turns."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from carprs.model.items import Label, Turn
from carprs.readers.sources.osm_file import Restriction


class Piece(NamedTuple):
    """A part of a way, from one junction to the next."""

    way: int
    nodes: list[int]
    tail: Label
    head: Label
    one_way: str


class _Arm(NamedTuple):
    way: int
    neighbour: Label
    leads_in: bool


class _Inapplicable(Exception):
    """Its argument is the reason."""


def bans(
    restrictions: Sequence[Restriction], pieces: Sequence[Piece]
) -> tuple[list[Turn], list[str]]:
    """The banned turns, and notes on what was applied and what could not be."""
    arms: dict[Label, list[_Arm]] = defaultdict(list)
    for piece in pieces:
        arms[piece.tail].append(_Arm(piece.way, piece.head, piece.one_way != "yes"))
        arms[piece.head].append(_Arm(piece.way, piece.tail, piece.one_way != "-1"))
    turns: list[Turn] = []
    failed: dict[str, list[int]] = defaultdict(list)
    for restriction in restrictions:
        try:
            turns += _banned_by(restriction, arms)
        except _Inapplicable as error:
            failed[str(error)].append(restriction.id)
    applied = len(restrictions) - sum(map(len, failed.values()))
    notes = [f"Turn restrictions: {applied:,} of {len(restrictions):,} are applied."] * bool(
        restrictions
    )
    for reason, ids in failed.items():
        examples = ", ".join(map(str, ids[:5])) + ", ..." * (len(ids) > 5)
        notes.append(
            f"Turn restrictions not applied, because {reason}: {len(ids):,} (relation {examples})."
        )
    return turns, notes


def _banned_by(restriction: Restriction, arms: dict[Label, list[_Arm]]) -> list[Turn]:
    sources, vias, targets = (restriction.members[role] for role in ("from", "via", "to"))
    if not (sources and vias and targets) or not restriction.kind.startswith(("no_", "only_")):
        raise _Inapplicable("they are incomplete")
    if len(vias) > 1 or vias[0][0] != "n":
        raise _Inapplicable("they lead through a way, and not a node")
    via, is_only = vias[0][1], restriction.kind.startswith("only_")
    around = arms.get(via, [])
    ways_in = [arm for arm in around if ("w", arm.way) in sources and arm.leads_in]
    named = [arm for arm in around if ("w", arm.way) in targets]
    # Where the only way on is closed, the others are still forbidden.
    if not ways_in or not (named or is_only):
        raise _Inapplicable("their roads are closed or missing")
    if len(ways_in) > len(sources):
        raise _Inapplicable("their first road reaches the junction from both sides")
    ways_out = [arm for arm in around if arm not in named] if is_only else named
    return [
        Turn(way_in.neighbour, via, way_out.neighbour, place=f"Relation {restriction.id}")
        for way_in in ways_in
        for way_out in ways_out
    ]
