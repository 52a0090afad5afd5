"""The checker's own finding of which tasks some vehicle could serve."""

import math
from collections.abc import Callable

import numpy as np

from carprs._util.memo import once_for_each
from carprs.evaluate.roads import Roads, Way, roads_of
from carprs.model import fleet
from carprs.model.fleet import Posting
from carprs.model.instance import Instance, skips_unreachable
from carprs.model.items import Item
from carprs.model.rules import forgiving


class Coverage:
    """A task is looked into only when it is asked about, which is when a plan leaves it out."""

    def __init__(self, instance: Instance) -> None:
        self._tasks, self._rules, self._roads = instance.tasks, instance.rules, roads_of(instance)
        self._postings = {each.anonymous() for each in fleet.postings(self._rules, instance.depot)}
        must_serve_all = fleet.size(self._rules) is not None and not self._rules.serve_most
        self._needs_way_back = self._rules.of_version_0_1 or (
            must_serve_all and skips_unreachable(instance)
        )
        self._tests: dict[Posting, Callable[[Way], bool]] = {}

    def can_serve(self, task: int) -> bool:
        return any(
            any(map(self._test(posting), self._roads.task_ways(task)))
            for posting in self._postings
            if _takes(posting, self._tasks[task])
        )

    def _test(self, posting: Posting) -> Callable[[Way], bool]:
        if posting not in self._tests:
            self._tests[posting] = (
                self._on_loop(posting) if posting.loops else self._on_way(posting)
            )
        return self._tests[posting]

    def _on_way(self, posting: Posting) -> Callable[[Way], bool]:
        roads, closed = self._roads, posting.close
        there = home = np.zeros(roads.node_count)
        if posting.end is not None:
            home = roads.distances(roads.arrival(posting.end), closed, inward=True)
        if posting.start is not None:
            there = roads.distances(roads.nodes[posting.start], closed, inward=False)
            if self._needs_way_back:
                home = home + roads.distances(roads.arrival(posting.start), closed, inward=True)
        if self._rules.dump_sites and self._rules.last_dump:
            by_site = (
                roads.distances(roads.arrival(site), closed, inward=True) + home[roads.nodes[site]]
                for site in self._rules.dump_sites
            )
            home = np.min(list(by_site), axis=0)
        return lambda way: bool(there[way.first] + home[way.last] < math.inf)

    def _on_loop(self, posting: Posting) -> Callable[[Way], bool]:
        roads: Roads = self._roads
        sites = list(self._rules.dump_sites) if self._rules.last_dump else []

        def test(way: Way) -> bool:
            onward = roads.distances(way.last, posting.close, inward=False)
            back = roads.distances(way.first, posting.close, inward=True)
            rounds = [onward[roads.arrival(site)] + back[roads.nodes[site]] for site in sites]
            return bool(min(rounds, default=onward[way.first]) < math.inf)

        return test


def _takes(posting: Posting, task: Item) -> bool:
    loads = zip((task.demand, *task.other_demand), posting.capacities, strict=False)
    return posting.may_serve(task) and all(load <= forgiving(most) for load, most in loads)


@once_for_each
def coverage_of(instance: Instance) -> Coverage:
    return Coverage(instance)
