import pytest

import carprs
from street_samples import osm_text, restriction

# A crossroads at 5, with 1 to its west, 2 to its north, 3 to its east and 4 to its south.
NODES = {1: (-0.001, 0), 2: (0, 0.001), 3: (0.001, 0), 4: (0, -0.001), 5: (0, 0)}
ARMS = {arm: ([arm, 5], {}) for arm in (1, 2, 3, 4)}


@pytest.fixture
def read(write):
    def read(ways, extra="", nodes=NODES, **settings):
        path = write(osm_text(nodes, ways, extra), "town.osm")
        return carprs.read(path, **{"depot": 1, "skip_unreachable": True} | settings)

    return read


def test_ways_are_cut_at_junctions_and_where_nodes_are_missing(read):
    instance = read({1: ([1, 5, 3], {}), 2: ([2, 5, 99, 4], {})})
    assert [(each.tail, each.head) for each in instance.streets] == [(1, 5), (5, 3), (2, 5)]
    assert any("lacks their nodes: 1 road" in note for note in instance.notes)


def test_an_editors_negative_ids(read):
    assert read({-7: ([1, -2], {})}, nodes={1: (0, 0), -2: (0, 0.001)}).vertices == (1, -2)


def test_restrictions_become_bans_and_the_rest_are_counted(read):
    relations = (
        restriction(1, "no_left_turn", 1, 5, 2)
        + restriction(2, "only_straight_on", 4, 5, 2)
        + restriction(3, "no_u_turn", 1, 88, 3, via_kind="way")
        + restriction(4, "no_right_turn", 77, 5, 3)
    )
    instance = read(ARMS, relations)
    bans = {(turn.before, turn.after) for turn in instance.rules.turns}
    assert bans == {(1, 2), (4, 1), (4, 3), (4, 4)}
    notes = "\n".join(instance.notes)
    assert all(part in notes for part in ("2 of 4 are applied", "(relation 3, 4)"))
    assert read(ARMS, relations, ignore_turn_restrictions=True).rules.turns == ()
    # The nearest junction has a restriction, which a depot there would lift.
    assert read(ARMS, relations, depot=(0.0001, 0.0)).depot == 3
    with pytest.warns(carprs.CarprsWarning, match="turn rules at 5 are not applied"):
        read(ARMS, relations, depot=5)


def test_a_restriction_tells_two_streets_with_the_same_ends_apart(read):
    ways = {1: ARMS[1], 2: ARMS[2], 3: ([5, 3, 2], {})}
    instance = read(ways, restriction(1, "no_left_turn", 1, 5, 2))
    assert [(turn.before, turn.after) for turn in instance.rules.turns] == [(1, 2)]
    assert {(5, 3), (3, 2)} < {(each.tail, each.head) for each in instance.streets}


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_a_file_saved_in_another_encoding_than_it_declares(write, encoding):
    text = osm_text(NODES, {1: ([1, 5], {"name": "Töölö"})})
    assert carprs.read(write(text.encode(encoding))).tasks[0].name == "Töölö"
