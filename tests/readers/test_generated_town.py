import pytest

import carprs


@pytest.mark.parametrize("size", [1, 2, 37, 2000])
def test_a_town_has_the_size_asked_for(size):
    town = carprs.generate_town(size)
    assert len(town.tasks) == size
    assert set(town.coordinates) == set(town.vertices)


def test_streets_are_named_and_some_are_one_way(town):
    assert all(street.name for street in town.streets)
    assert 0.02 < sum(street.one_way for street in town.streets) / len(town.streets) < 0.3


def test_the_seed_fixes_the_town(town):
    assert carprs.generate_town(300).items == town.items
    assert carprs.generate_town(300, seed=1).items != town.items


def test_a_town_needs_a_street():
    with pytest.raises(carprs.InputError, match="Give 1 to"):
        carprs.generate_town(0)
