"""One vehicle, no capacity, every street two-way and required: the gap to the exact optimum.

The optimum drives every street, and again a cheapest set that evens out the odd junctions
(Edmonds and Johnson, 1973). PyMatching finds that set exactly.
"""

import argparse
from collections import Counter

import pymatching

import carprs


def two_way_town(size: int, seed: int) -> carprs.Instance:
    streets = carprs.generate_town(size, seed=seed).streets
    return carprs.Instance([(s.tail, s.head, s.cost, s.demand) for s in streets], depot=0)


def optimum(instance: carprs.Instance) -> int:
    matching = pymatching.Matching()
    for street in instance.streets:
        matching.add_edge(street.tail, street.head, weight=street.cost)
    degrees = Counter(end for street in instance.streets for end in (street.tail, street.head))
    is_odd = [degrees[vertex] % 2 for vertex in range(matching.num_nodes)]
    _, repeated = matching.decode(is_odd, return_weight=True)
    return sum(street.cost for street in instance.streets) + round(repeated)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=2000)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    for seed in (1, 2, 3):
        town = two_way_town(arguments.size, seed)
        plan = carprs.solve(
            town, time_limit=arguments.time_limit, threads=arguments.threads, seed=seed
        )
        assert carprs.check(town, plan) == []
        assert len(plan.best.routes) == 1
        cost, least = plan.best.total_cost, optimum(town)
        print(f"seed {seed}: {cost:,}, which is {cost / least - 1:.3%} above {least:,}")


if __name__ == "__main__":
    main()
