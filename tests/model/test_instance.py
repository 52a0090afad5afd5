import math
import pickle

import numpy as np
import pytest

import carprs
from carprs import InputError, Instance, Stop, Street

TRIANGLE = [(0, 1, 2, 1), (1, 2, 3, 1), (2, 0, 4, 1)]


def best(instance):
    plan = carprs.solve(instance, cycles=2)
    assert carprs.check(instance, plan) == []
    return plan.best


@pytest.mark.parametrize("rows", [TRIANGLE, np.array(TRIANGLE), np.array(TRIANGLE, np.float32)])
def test_built_from_plain_values_or_arrays(rows):
    solution = best(Instance(rows, depot=np.int64(0)))
    assert solution.total_cost == 9
    assert {type(service.start) for service in solution.routes[0].services} == {int}


def test_labels_may_be_text_or_sparse_numbers():
    far = 2**63 - 1
    solution = best(
        Instance(
            [("yard", far, 1), Street(far, -5, 2, 1, one_way=True), (-5, "yard", 4)], depot="yard"
        )
    )
    assert solution.routes[0].services == (carprs.Service(task=0, start=far, end=-5),)


def test_decimals_come_back_exactly():
    solution = best(Instance([(0, 1, 0.1, 0.1), (1, 0, 0.2, 0.2)], depot=0, capacity=0.3))
    assert (solution.total_cost, solution.routes[0].load, len(solution.routes)) == (0.3, 0.3, 1)


def test_thirds_fill_a_vehicle():
    rows = [(tail, head, math.pi * 1000, 2 / 3) for tail, head, _, _ in TRIANGLE]
    assert best(Instance(rows, depot=0, capacity=2)).total_cost == pytest.approx(3000 * math.pi)


def test_sums_may_pass_32_bits():
    rows = [(0, leaf, 400_000_000, 1) for leaf in range(1, 11)]
    assert best(Instance(rows, depot=0, capacity=3)).total_cost == 8_000_000_000


@pytest.mark.parametrize("rows", [[], [(0, 1, 5)]])
def test_no_tasks_give_an_empty_plan(rows):
    assert best(Instance(rows, depot=0, capacity=1)) == carprs.Solution(
        total_cost=0, makespan=0, routes=()
    )


@pytest.mark.parametrize(
    ("item", "message"),
    [
        ((0, 1, -1), "Item 3: the cost -1 is negative"),
        ((0, 1, math.nan), "Item 3: the cost is NaN"),
        ((0, 1, 1, math.inf), "Item 3: the demand inf is above"),
        ((0, 1, "far"), 'Item 3: the cost "far" is not a number'),
        ((0.5, 1, 1), "cannot name a vertex"),
        ((0, 1), "is not a street"),
        (Street(0, 1, 1, one_way="no"), "Give True or False"),
        (Stop(1, 6), "stop at 1 has a demand of 6, above the capacity of 5"),
        (Street(7, 8, 1, 1, name="Isle Road"), '"Isle Road" from 7 to 8 cannot be reached'),
        (Street(1, 8, 1, 1, one_way=True), "from 1 to 8 has no way back"),
        ((1, 8, 10**10, 1), "larger unit"),
    ],
)
def test_bad_items_are_named(item, message):
    with pytest.raises(InputError, match=message):
        Instance([*TRIANGLE, item], depot=0, capacity=5)


def test_an_unknown_depot_is_named():
    with pytest.raises(InputError, match='depot "9" is not a vertex'):
        Instance(TRIANGLE, depot=9)


def test_skipped_tasks_are_listed_and_keep_their_numbers():
    instance = Instance([(7, 8, 1, 1), *TRIANGLE], depot=0, skip_unreachable=True)
    assert sorted(service.task for service in best(instance).routes[0].services) == [1, 2, 3]
    assert [skipped.task for skipped in carprs.solve(instance, cycles=0).skipped] == [0]


def test_an_instance_pickles(town):
    copy = pickle.loads(pickle.dumps(town))
    assert carprs.solve(copy, cycles=1) == carprs.solve(town, cycles=1)
