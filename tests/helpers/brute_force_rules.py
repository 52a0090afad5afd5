"""Optima under any mix of rules, by walking every state that a vehicle can be in."""

import heapq
import math
import random
from collections import namedtuple
from itertools import count

import brute_force
from carprs import Instance, Stop, Street, Turn

Arc = namedtuple("Arc", "start end street")


def random_instance(seed):
    """Its shift is about as long as the cheapest plan's longest route."""
    rng = random.Random(seed)
    plain = brute_force.random_instance(seed)
    vertices = plain.vertices
    through = [
        (first.start, first.end, second.end)
        for first in arcs_of(plain)
        for second in arcs_of(plain)
        if first.end == second.start
    ]
    choices = {
        "vehicles": rng.randint(1, 3),
        "dump_sites": {site: rng.randint(0, 6) for site in rng.sample(vertices, rng.randint(1, 2))},
        "last_dump": False,
        "end": rng.choice(["anywhere", rng.choice(vertices)]),
        "u_turn_cost": rng.choice([3, 10, math.inf]),
        "left_turn_cost": rng.randint(1, 6),
        "right_turn_cost": rng.randint(1, 6),
        "turns": [Turn(*rng.choice(through), rng.choice([0, 7, math.inf])) for _ in range(3)],
    }
    rules = {name: value for name, value in choices.items() if rng.random() < 0.45}
    if "dump_sites" in rules or "end" in rules:
        # A ban might cut a dump site or the end off, which is bad input.
        rules["turns"] = [turn for turn in rules.get("turns", []) if turn.cost < math.inf]
    instance = Instance(
        plain.items,
        depot=plain.depot,
        coordinates={vertex: (rng.random(), rng.random()) for vertex in vertices},
        skip_unreachable=True,
        **plain.rules.changed() | rules,
    )
    if rng.random() < 0.5 and (plans := feasible_plans(instance)) and any(plans):
        longest = max(min(plans, key=sum))
        return instance.replace(max_route_cost=round(longest * rng.uniform(0.7, 1.1)))
    return instance


def arcs_of(instance):
    streets = enumerate(instance.items)
    return [
        Arc(*way, number)
        for number, street in streets
        if isinstance(street, Street)
        for way in brute_force.ways_of(street)
    ]


def is_u_turn(instance, first, second):
    """Going back by a parallel street is none. One-way items may be the lanes of one street."""
    one, other = instance.items[first.street], instance.items[second.street]
    lanes = one.one_way + other.one_way
    is_same = first.street == second.street or lanes == 2 or (lanes and one.cost == other.cost)
    return second.end == first.start and is_same


def turn_cost(instance, first, second):
    rules, via = instance.rules, second.start
    if first is None or via in (instance.depot, rules.end, *rules.dump_sites):
        return 0
    listed = {(turn.before, turn.via, turn.after): turn.cost for turn in rules.turns}
    if (first.start, via, second.end) in listed:
        return listed[first.start, via, second.end]
    arcs = arcs_of(instance)
    if is_u_turn(instance, first, second):
        others = {a.end for a in arcs if a.start == via and not is_u_turn(instance, first, a)}
        if all(listed.get((first.start, via, other)) == math.inf for other in others):
            return 0
        if rules.u_turn_cost is None:
            return max(rules.left_turn_cost, rules.right_turn_cost)
        return rules.u_turn_cost
    neighbours = {b for arc in arcs for a, b in (arc[:2], arc[1::-1]) if a == via}
    if len(neighbours) < 3:
        return 0
    if second.end == first.start:
        return rules.right_turn_cost
    a, b, c = (complex(*instance.coordinates[v]) for v in (first.start, via, second.end))
    # A loop has no direction, and counts as lying to the east.
    change = ((c - b) or 1) / ((b - a) or -1)
    degrees = math.degrees(math.atan2(change.imag, change.real))
    if abs(degrees) < 40:
        return 0
    return rules.left_turn_cost if 0 < degrees < 180 else rules.right_turn_cost


def least_route_costs(instance):
    """For each set of task numbers, the cheapest route that serves just those."""
    rules, arcs = instance.rules, arcs_of(instance)
    onward = {
        first: [
            (second, cost)
            for second in arcs
            if second.start == (first.end if first else instance.depot)
            and (cost := turn_cost(instance, first, second)) < math.inf
        ]
        for first in [None, *arcs]
    }
    # A limited fleet skips what has no way back to the depot, even if routes end elsewhere.
    leads_home = {None} | {arc for arc in arcs if arc.end == instance.depot}
    for _ in arcs:
        leads_home |= {arc for arc in arcs if any(to in leads_home for to, _ in onward[arc])}
    tasks = [
        (n, item) for n, item in enumerate(instance.items) if any(item is t for t in instance.tasks)
    ]

    def moves(arc, served, load):
        at = arc.end if arc else instance.depot
        if at in rules.dump_sites and load is not None:
            yield rules.dump_sites[at], arc, served, None
        for second, turning in onward[arc]:
            yield turning + instance.items[second.street].cost, second, served, load
        for task, (number, item) in enumerate(tasks):
            after = (load or 0) + item.demand
            if task in served or after > (rules.capacity or math.inf):
                continue
            is_here = isinstance(item, Stop) and item.vertex == at
            options = [(arc, 0)] if is_here else [o for o in onward[arc] if o[0].street == number]
            for second, turning in options:
                if second in leads_home or not rules.vehicles:
                    yield turning + item.service_cost, second, served | {task}, after

    least, seen, tie = {}, set(), count()
    queue = [(rules.vehicle_cost, next(tie), (None, frozenset(), None))]
    while queue:
        cost, _, state = heapq.heappop(queue)
        if state in seen:
            continue
        seen.add(state)
        arc, served, load = state
        end = instance.depot if rules.end is None else rules.end
        must_unload = rules.dump_sites and rules.last_dump and load is not None
        if end in ("anywhere", arc.end if arc else instance.depot) and not must_unload:
            least.setdefault(served, cost)
        for step, *following in moves(*state):
            heapq.heappush(queue, (cost + step, next(tie), tuple(following)))
    return least


def feasible_plans(instance):
    """The route costs of every feasible way of sharing out the tasks that can be served."""
    least, rules = least_route_costs(instance), instance.rules
    servable = sorted(set().union(*least))
    shift = math.inf if rules.max_route_cost is None else rules.max_route_cost
    plans = (
        [least.get(frozenset(share), math.inf) for share in shares]
        for shares in brute_force.partitions(servable)
        if len(shares) <= (rules.vehicles or math.inf)
    )
    return [costs for costs in plans if sum(costs) < math.inf and max(costs, default=0) <= shift]
