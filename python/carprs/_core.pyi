"""The Rust core. Amounts are whole steps, and tasks, ways and nodes are numbered from 0."""

from collections.abc import Sequence
from typing import ClassVar, Self, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "FAR",
    "MOST_CROSSED",
    "AnnealJob",
    "AnnealOutcome",
    "Cutter",
    "Fleet",
    "Halt",
    "Halted",
    "Maens",
    "Mixture",
    "Network",
    "NoVehicle",
    "PathFinder",
    "Solution",
    "Solver",
    "StreetMap",
    "Territory",
    "Vehicle",
]

FAR: int
"""Every distance that the search uses is below this."""
MOST_CROSSED: int
"""The most tasks in an `AnnealJob` that has a mate."""

class Halted(Exception):
    """The `Halt` was set while a call was at work."""

class NoVehicle(Exception):
    """The task in its arguments is bound to a route, and no vehicle that is left can begin that."""

@final
class Halt:
    """A flag that stops a solver's work from any thread."""

    def __new__(cls) -> Self: ...
    def set(self) -> None: ...
    def clear(self) -> None: ...

@final
class Network:
    """A directed graph, from rows of tail, head and cost. A cost of -1 below means no path."""

    def __new__(cls, nodes: int, links: NDArray[np.int64]) -> Self: ...
    def components(self) -> NDArray[np.uint32]:
        """For each node, one that stands for all those that it reaches and is reached from."""
    def regions(self, sources: Sequence[int]) -> NDArray[np.uint32]:
        """For each node, the nearest of `sources` that leads to it, or else the node itself."""
    def distances(self, node: int, *, inward: bool) -> NDArray[np.int64]:
        """From `node` to every node or, if `inward`, to it from every node."""

@final
class PathFinder:
    """The checker's own shortest paths, from a row of tail and head and a cost for each link."""

    def __new__(cls, nodes: int, ends: NDArray[np.int64], costs: NDArray[np.float64]) -> Self: ...
    def distances(self, node: int, *, inward: bool) -> NDArray[np.float64]:
        """As for a `Network`, but infinite where there is no path."""
    def paths(self, pairs: Sequence[tuple[int, int]]) -> list[list[int] | None]:
        """The links of a shortest path from the first node of each pair to the second."""

@final
class Solution:
    """An immutable handle on routes: those of a whole solution, or of one group."""

    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __eq__(self, other: object, /) -> bool: ...
    @staticmethod
    def join(parts: Sequence[Solution]) -> Solution: ...
    def select(self, routes: Sequence[int]) -> Solution: ...
    @property
    def cost(self) -> int: ...
    @property
    def makespan(self) -> int: ...
    @property
    def surcharge(self) -> int:
        """What it pays to the `Territory`, beside its cost."""
    @property
    def route_count(self) -> int: ...
    @property
    def excess(self) -> int:
        """The load and the cost above the fleet's limits, added up. Feasible routes have none."""
    @property
    def forgone(self) -> int:
        """The prizes of the tasks that it leaves out."""
    @property
    def unserved(self) -> list[int]: ...
    def duties(self) -> list[tuple[int, int]]:
        """With a `Mixture`, the vehicle and the duration of each route."""
    def stored(self) -> list[tuple[list[int], list[int]]]:
        """The ways and the deadheads of each route, for `Solver.restore`."""
    def routes(self) -> list[tuple[int, int, list[int]]]:
        """The cost, the load and the ways of each route. Dump sites follow the tasks' ways."""

@final
class AnnealJob:
    """Work for the tuned optimiser. See `Job` in rust/core/src/anneal/mod.rs."""

    def __new__(
        cls,
        start: Solution,
        *,
        iterations: int,
        temperatures: tuple[float, float],
        penalty: tuple[float, float],
        seed: int,
        mate: Solution | None = None,
        seconds: float | None = None,
        max_route_cost: int | None = None,
        vehicles: int | None = None,
        pools: Sequence[int] | None = None,
        balance: tuple[int, float, float] | None = None,
        heed: float = 0.0,
        coarseness: float = 0.0,
        repairings: int = 0,
        flips: int = 0,
        earlier_windows: int | None = None,
    ) -> Self: ...

@final
class AnnealOutcome:
    @property
    def last(self) -> Solution:
        """Where to go on from."""
    @property
    def best(self) -> Solution | None:
        """The best feasible routes seen."""
    @property
    def penalty(self) -> tuple[float, float]: ...
    @property
    def iterations(self) -> int: ...

@final
class Fleet:
    """The rules. An `end` of None is anywhere, and `dumps` has two nodes and a cost for each."""

    def __new__(
        cls,
        *,
        start: int,
        end: int | None,
        capacity: int,
        fixed_cost: int,
        max_route_cost: int | None,
        vehicles: int | None,
        dumps: Sequence[tuple[int, int, int]],
        last_dump: bool,
    ) -> Self: ...

@final
class Vehicle:
    """See `Vehicle` in rust/core/src/mixed/vehicle.rs. None is anywhere, or no limit."""

    def __new__(
        cls,
        *,
        pool: int,
        start: int | None,
        end: int | None,
        returns: bool,
        capacity: Sequence[int],
        shift: int | None,
        max_cost: int | None,
        pace: float,
        fixed_cost: int,
        running_cost: float,
        ends_empty: bool,
        time_weight: float,
        may_serve: NDArray[np.bool_],
    ) -> Self: ...

@final
class Mixture:
    """See `Details` in rust/core/src/mixed/mod.rs, and `MixedEncoding` for the rows."""

    def __new__(
        cls,
        *,
        vehicles: Sequence[Vehicle],
        pools: Sequence[int | None],
        services: NDArray[np.int64],
        timed_links: NDArray[np.int64] | None,
        copies: int,
        are_optional: bool,
    ) -> Self: ...

@final
class StreetMap:
    """See rust/core/src/tidy/map.rs.

    `links` has rows of tail, head, cost, time and name, which is -1 for a turn.
    """

    def __new__(
        cls,
        *,
        links: NDArray[np.int64],
        headings: NDArray[np.float64],
        weights: NDArray[np.float64],
        junctions: NDArray[np.int64],
        way_links: NDArray[np.int64],
    ) -> Self: ...

@final
class Territory:
    """See rust/core/src/districts/mod.rs.

    `contacts` has rows of two tasks and a price, and `ties` of a label or -1, and its firmness.
    """

    def __new__(
        cls,
        tasks: int,
        *,
        contacts: NDArray[np.int64] | None,
        island_price: int | None,
        ties: NDArray[np.int64],
        change_price: int,
    ) -> Self: ...

@final
class Solver:
    """A problem and its threads. Each call does a bounded piece of work without the GIL.

    `tasks` has rows of demand and service cost, and `ways` rows of task, start and end.
    """

    def __new__(
        cls,
        network: Network,
        tasks: NDArray[np.int64],
        ways: NDArray[np.int64],
        fleet: Fleet,
        mixture: Mixture | None,
        territory: Territory,
        junctions: Sequence[int],
        *,
        threads: int,
        halt: Halt,
    ) -> Self: ...
    def construct(
        self,
        *,
        fullness: float,
        seed: int,
        max_route_cost: int | None = None,
        warm_start: Sequence[tuple[int, Sequence[int]]] | None = None,
    ) -> Solution:
        """A first solution. See `Construction` in rust/core/src/construction/mod.rs."""
    def cut_tour(self, *, rounds: int, seed: int) -> Solution | None:
        """Another, from a postman's tour, if the problem suits that and it keeps to the rules."""
    def merged(self, first: Solution, others: Sequence[Solution], seed: int) -> Solution:
        """If each is one route, the first with every patch that another does more cheaply."""
    def districts(self, model: Solution, *, tries: int, seed: int) -> Solution:
        """A compact route in place of each of `model`'s. They may break the limits."""
    def tidied(self, solution: Solution, map: StreetMap) -> Solution:
        """The same driving, with fewer turns, and with each task served on its first pass."""
    @property
    def suits_flows(self) -> bool:
        """Whether a route's deadheading can be paired afresh by a flow."""
    @property
    def needs_segments(self) -> bool:
        """Whether routes are judged by the slower evaluator of a mixed fleet."""
    def restore(self, routes: Sequence[tuple[Sequence[int], Sequence[int]]]) -> Solution:
        """A whole solution from `Solution.stored`. Raises ValueError if it is not one."""
    def length_scale(self, solution: Solution) -> float:
        """The size of a typical change in cost, by which to set temperatures."""
    def medoid_distances(
        self,
        solution: Solution,
        *,
        groups: int,
        fuzziness: float,
        candidates: int,
        tasks_per_route: int,
        seed: int,
    ) -> NDArray[np.float64]:
        """RDG: for each route, its normalised distance to each group's medoid."""
    def distances_to_group(self, routes: Solution, group: Solution) -> list[float]:
        """For each of `routes`, its normalised distance to the nearest route of `group`."""
    def anneal(self, jobs: Sequence[AnnealJob], seconds: float | None) -> list[AnnealOutcome]:
        """Run the jobs in parallel, for at most `seconds` in all."""

@final
class Cutter:
    """See rust/core/src/cuts.rs.

    `edges` has rows of two junctions, tasks and demand, and `stops` of the last two.
    """

    def __new__(cls, edges: NDArray[np.int64], stops: NDArray[np.int64], capacity: int) -> Self: ...
    def broken(
        self, solver: Solver, driven: NDArray[np.float64], seed: int
    ) -> list[tuple[list[int], int]]:
        """Sets of edges that are deadheaded too seldom, each with the least that will do."""

@final
class Maens:
    """MAENS on the tasks that `routes` serve. Solutions passed in are projected onto those.

    Calls run on the solver's threads, and cut their work short after `seconds`.
    """

    def __new__(cls, solver: Solver, routes: Solution) -> Self: ...
    def first_population(self, size: int, *, seed: int, seconds: float | None) -> list[Solution]:
        """Up to `size` solutions by path scanning, without clones."""
    @staticmethod
    def evolve(
        jobs: Sequence[tuple[Maens, Sequence[Solution], int]],
        *,
        population: int,
        children: int,
        generations: int,
        local_search_rate: float,
        seconds: float | None,
    ) -> list[tuple[list[Solution], Solution | None]]:
        """From a population and a seed for each subproblem, its survivors and its feasible best."""
    def project(self, solutions: Sequence[Solution]) -> list[Solution]:
        """The routes of each, without the tasks that lie outside the subproblem."""
    def cross(self, jobs: Sequence[tuple[Solution, Solution, int]]) -> list[Solution]:
        """From two parents and a seed, a child."""
    def improve(
        self, jobs: Sequence[tuple[Solution, tuple[float, float, int], int]], seconds: float | None
    ) -> list[Solution]:
        """Local search, from some routes, a direction and a seed.

        A direction is the weights on cost and on makespan, and the makespan of all other routes.
        """
