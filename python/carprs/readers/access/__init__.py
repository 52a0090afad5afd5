"""Who may use each row of a table, and in which direction."""

from itertools import compress, count
from typing import NamedTuple

from carprs.readers.access import direction_codes, directions, osm_tags, schemes
from carprs.readers.access.direction_codes import CLOSED, COMPASS, PEDESTRIANS, REVERSIBLE, UNKNOWN
from carprs.readers.access.passage import BACKWARD, BOTH, FORWARD, Passage
from carprs.readers.columns import Roles, is_given
from carprs.readers.reading import Reading
from carprs.readers.table import Table, Tags, as_word
from carprs.readers.traveller import Traveller

NO_TRAFFIC = "closed in both directions"
_AS_TAGS = {FORWARD: "yes", BACKWARD: "-1", BOTH: "no", REVERSIBLE: "reversible"}


class Access(NamedTuple):
    """What a table says.

    Attributes:
        passages: One for each row. A direction may still be one of `COMPASS`.
        states_directions: Whether anything in it could have made a street one-way.
        states_uses: Whether it says who may use a street.
    """

    passages: list[Passage]
    states_directions: bool
    states_uses: bool


def of_rows(table: Table, roles: Roles, reading: Reading, rows: list[int]) -> Access:
    """`rows` are those that have a street. The others are taken as open."""
    traveller = reading.traveller
    closures = schemes.closures(table, traveller.profile) if table.tags is None else None
    if is_given("highway", reading):
        closures = None
    reasons = _over_limits(table, roles, traveller, closures or [""] * table.size)
    open_rows = [row for row in rows if not reasons[row]]
    goes_by_tags = table.has_raw_tags and not any(
        is_given(role, reading) for role in ("one_way", "forward")
    )
    stated = None if goes_by_tags else directions.stated(table, roles, reading, open_rows)
    meanings: dict[int, str] = dict(zip(open_rows, stated or (), strict=False))
    if goes_by_tags and (given := direction_codes.given_meanings(reading)):
        words = (as_word(tags.get("oneway", "")) for tags in table.tags or ())
        meanings = {row: given[word] for row, word in enumerate(words) if word in given}

    by_meaning = {each: _passage(each, traveller) for each in {BOTH, *meanings.values()}}
    passages = [by_meaning[BOTH]] * table.size
    for row, meaning in meanings.items():
        passages[row] = by_meaning[meaning]
    for row in compress(count(), reasons):
        passages[row] = Passage(closure=reasons[row])
    if table.tags is not None:
        _apply_tags(passages, meanings, table, roles, reading)
    return Access(
        passages, goes_by_tags or stated is not None, table.tags is not None or bool(closures)
    )


def _passage(meaning: str, traveller: Traveller) -> Passage:
    if meaning == CLOSED:
        return Passage(closure=NO_TRAFFIC)
    if traveller.profile == "foot":
        return Passage()
    if meaning in (PEDESTRIANS, REVERSIBLE):
        return Passage(closure=NO_TRAFFIC if meaning == PEDESTRIANS else "oneway=reversible")
    return Passage(doubt="the data gives no direction") if meaning == UNKNOWN else Passage(meaning)


def _apply_tags(
    passages: list[Passage], meanings: dict[int, str], table: Table, roles: Roles, reading: Reading
) -> None:
    """A column's meaning stands for the oneway tag, except where a blank leaves that implied."""
    traveller, words = reading.traveller, table.words(roles.get("one_way"))
    is_ruled_out = is_given("one_way", reading) and "one_way" not in roles and not meanings
    known: dict[tuple[tuple[str, str], ...], Passage] = {}

    def by_tags(tags: Tags) -> Passage:
        if (key := tuple(tags.items())) not in known:
            known[key] = osm_tags.passage(tags, traveller)
        return known[key]

    for row, tags in enumerate(table.tags or ()):
        meaning = meanings.get(row, BOTH)
        if is_ruled_out or (
            row in meanings and (words[row] or meaning != BOTH or table.has_raw_tags)
        ):
            tags = {**tags, "oneway": _AS_TAGS.get(meaning, "no")}
        if not passages[row].closure:
            own = by_tags(tags)
            is_by_compass = passages[row].direction in COMPASS
            passages[row] = own._replace(direction=meaning) if is_by_compass else own


def _over_limits(table: Table, roles: Roles, traveller: Traveller, reasons: list[str]) -> list[str]:
    for measure in ("weight", "height"):
        role = f"max_{measure}"
        is_a_tag = table.tags is not None and roles.get(role) == f"max{measure}"
        if is_a_tag or getattr(traveller.size, measure) is None:
            roles.pop(role, None)
        if role in roles:
            signs = table.words(roles[role])
            exceeded = {sign for sign in set(signs) if traveller.exceeds(measure, sign)}
            reasons = [
                reason or f"{measure} limit" * (sign in exceeded)
                for reason, sign in zip(reasons, signs, strict=True)
            ]
    return reasons
