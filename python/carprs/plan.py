"""The answer, and the file that stores it."""

from typing import Annotated, Literal, Self

from pydantic import Field

from carprs import files, stored, writers
from carprs.errors import InputError, quoted, suggestion
from carprs.items import Label


class Service(stored.Record):
    """One task, and the direction in which it is served.

    Attributes:
        task: An index into `Instance.tasks`.
        start: Where serving starts; "from" in the file.
        end: Where serving ends; "to" in the file.
    """

    task: int
    start: Annotated[Label, Field(alias="from")]
    end: Annotated[Label, Field(alias="to")]


class Route(stored.Record):
    """One vehicle's work. Between services it takes a shortest path."""

    cost: int | float
    load: int | float
    services: Annotated[tuple[Service, ...], Field(repr=False)]


class Solution(stored.Record):
    """Routes that serve every task once. The makespan is the cost of the dearest."""

    total_cost: int | float
    makespan: int | float
    routes: Annotated[tuple[Route, ...], Field(repr=False)]


class Skipped(stored.Record):
    """A task that no route can serve."""

    task: int
    description: str
    reason: str


class Plan(stored.Record):
    """What a search found.

    Attributes:
        instance: The name of the instance.
        solutions: One, or the Pareto front by rising cost and falling makespan.
        skipped: The tasks left out under `skip_unreachable`.
    """

    format: Annotated[Literal["carprs-plan"], Field(repr=False)] = "carprs-plan"
    version: Annotated[Literal[1], Field(repr=False)] = 1
    instance: str = ""
    solutions: Annotated[tuple[Solution, ...], Field(min_length=1)]
    skipped: tuple[Skipped, ...] = ()

    @property
    def best(self) -> Solution:
        """The cheapest solution."""
        return self.solutions[0]

    @property
    def knee(self) -> Solution:
        """The best compromise: the solution farthest below the line between the front's ends."""
        first, last = self.solutions[0], self.solutions[-1]
        across, down = last.total_cost - first.total_cost, first.makespan - last.makespan
        return min(self.solutions, key=lambda each: each.total_cost * down + each.makespan * across)

    def cheapest_within(self, makespan: float) -> Solution:
        """The cheapest solution in which no route costs more than `makespan`."""
        for solution in self.solutions:
            if solution.makespan <= makespan:
                return solution
        raise InputError(
            f"No solution has a makespan within {makespan}. "
            f"Allow {self.solutions[-1].makespan}, the least in this plan."
        )

    def pick(self, choice: str | float) -> Self:
        """A plan of one solution: the "cheapest", the "knee", the "shortest" in makespan, or the
        cheapest within a given makespan."""
        named = {"cheapest": self.best, "knee": self.knee, "shortest": self.solutions[-1]}
        if isinstance(choice, str) and choice not in named:
            raise InputError(f"There is no pick {quoted(choice)}. {suggestion(choice, named)}")
        solution = named[choice] if isinstance(choice, str) else self.cheapest_within(choice)
        return self.model_copy(update={"solutions": (solution,)})

    def save(self, path: files.StrPath) -> None:
        """Write the plan, whole or not at all. The extension picks the format."""
        writers.write(self, files.as_path(path))

    @classmethod
    def load(cls, path: files.StrPath) -> Self:
        """Read a plan that was saved as JSON."""
        return stored.load(cls, files.as_path(path))
