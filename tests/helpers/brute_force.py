"""Optima by enumeration, and instances small enough for it. Nothing here uses carprs's search."""

import math
import random
from functools import cache
from itertools import permutations, product

from carprs import Instance, Stop, Street


def random_instance(seed, tasks=5):
    """A mixed multigraph with loops, stops, free streets and service costs of their own."""
    rng = random.Random(seed)
    size = rng.randint(2, 6)
    items = [
        Street(v, (v + 1) % size, rng.randint(0, 9), one_way=rng.random() < 0.4)
        for v in range(size)
    ]
    for _ in range(tasks):
        tail, head, demand = rng.randrange(size), rng.randrange(size), rng.randint(0, 5)
        if rng.random() < 0.2:
            items.append(Stop(tail, demand, service_cost=rng.randint(0, 3)))
        else:
            extras = {"one_way": rng.random() < 0.3, "service_cost": rng.randint(0, 12)}
            items.append(Street(tail, head, rng.randint(0, 9), demand, required=True, **extras))
    rng.shuffle(items)
    return Instance(
        items,
        depot=rng.randrange(size),
        capacity=rng.choice([5, 7, 10, None]),
        vehicle_cost=rng.choice([0, 0, 8]),
    )


def all_distances(instance):
    vertices = instance.vertices
    distance = {(a, b): 0 if a == b else math.inf for a in vertices for b in vertices}
    for street in instance.streets:
        for way in ways_of(street):
            distance[way] = min(distance[way], street.cost)
    for via, a, b in product(vertices, repeat=3):
        distance[a, b] = min(distance[a, b], distance[a, via] + distance[via, b])
    return distance


def ways_of(item):
    if isinstance(item, Stop):
        return [(item.vertex, item.vertex)]
    return [(item.tail, item.head)] + ([] if item.one_way else [(item.head, item.tail)])


def partitions(things):
    if not things:
        yield []
        return
    for rest in partitions(things[1:]):
        yield [things[:1], *rest]
        for place, part in enumerate(rest):
            yield [*rest[:place], things[:1] + part, *rest[place + 1 :]]


def route_costs(instance):
    """For every way of sharing out the tasks, the least cost of each share."""
    distance = all_distances(instance)

    @cache
    def cheapest(tasks):
        if sum(task.demand for task in tasks) > (instance.capacity or math.inf):
            return math.inf
        serving = sum(t.cost if t.service_cost is None else t.service_cost for t in tasks)
        driving = math.inf
        for order in permutations(tasks):
            for ways in product(*map(ways_of, order)):
                stops = [instance.depot, *(end for way in ways for end in way), instance.depot]
                legs = zip(stops[::2], stops[1::2], strict=True)
                driving = min(driving, sum(distance[leg] for leg in legs))
        return instance.vehicle_cost + serving + driving

    return [list(map(cheapest, shares)) for shares in partitions(instance.tasks)]


def optimum(instance):
    return min(map(sum, route_costs(instance)))
