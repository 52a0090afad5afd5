"""What every part of a search shares."""

import random
from collections.abc import Iterable

from carprs import _core
from carprs.encoding import Encoding
from carprs.options import Options, algorithm_of, thread_count

_FULLNESS = 0.93


class Context:
    """The prepared problem and the settings. Making one builds the first solution."""

    def __init__(self, encoding: Encoding, options: Options, halt: _core.Halt) -> None:
        self.options = options
        self.algorithm = algorithm_of(options)
        self.threads = thread_count(options)
        self.tasks = len(encoding.tasks)
        self.core = _core.Solver(
            encoding.network,
            encoding.tasks,
            encoding.ways,
            depot=encoding.depot,
            capacity=encoding.capacity,
            fixed_cost=encoding.vehicle_cost,
            threads=self.threads,
            halt=halt,
        )
        seed = seed_from(self.random("first"))
        self.first_solution = self.core.construct(fullness=_FULLNESS, seed=seed)
        self.length_scale = self.core.length_scale(self.first_solution)

    def random(self, purpose: int | str) -> random.Random:
        """The random stream of one cycle, which depends on nothing that came before."""
        return random.Random(f"{self.options.seed}/{purpose}")


def seed_from(rng: random.Random) -> int:
    return rng.getrandbits(64)


def cheapest(solutions: Iterable[_core.Solution | None]) -> _core.Solution:
    """The first of the cheapest. There must be one that is not None."""
    return min((each for each in solutions if each is not None), key=lambda each: each.cost)
