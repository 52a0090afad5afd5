"""What a study stores: one file for each run, and one that lists the latest design."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from carprs._util import files, versioned_json
from carprs.compile.encoding import encoding_of
from carprs.evaluate import workload
from carprs.model.instance import Instance
from carprs.model.plan import Plan


class InstanceFacts(versioned_json.Record):
    """The paper's |V|, |E|, |T| and τ, and a fingerprint that tells namesakes apart."""

    vertices: int
    edges: int
    tasks: int
    vehicles: int
    fingerprint: str

    @classmethod
    def of(cls, instance: Instance) -> Self:
        return cls(
            vertices=len(instance.vertices),
            edges=len(instance.streets),
            tasks=len(instance.tasks),
            vehicles=workload.fewest_loads(instance),
            fingerprint=encoding_of(instance).fingerprint,
        )


class Run(versioned_json.Record):
    """One algorithm on one instance with one seed.

    Attributes:
        options: The fields of `Options` that were set.
        curve: The elapsed seconds and the best cost, whenever that fell.
    """

    format: Literal["carprs-run"] = "carprs-run"
    version: Literal[1] = 1
    instance: str
    fingerprint: str
    algorithm: str
    seed: int
    options: dict[str, Any]
    pareto: bool
    seconds: float
    cycles: int
    curve: Annotated[tuple[tuple[float, int | float], ...], Field(repr=False, min_length=1)]
    plan: Annotated[Plan, Field(repr=False)]

    @property
    def front(self) -> list[tuple[float, float]]:
        """The total cost and the makespan of each solution."""
        return [(each.total_cost, each.makespan) for each in self.plan.solutions]


class Design(versioned_json.Record):
    format: Literal["carprs-study"] = "carprs-study"
    version: Literal[1] = 1
    instances: dict[str, InstanceFacts]
    algorithms: tuple[str, ...]
    seeds: tuple[int, ...]

    def cells(self) -> list[tuple[str, str, int]]:
        """Seed by seed, so that a study that is cut short is still even."""
        return [(i, a, s) for s in self.seeds for i in self.instances for a in self.algorithms]


def file_stem(*parts: object) -> str:
    """Readable, safe on every file system, and different for different parts."""
    text = "_".join(map(str, parts))
    safe = re.sub(r"[^A-Za-z0-9_.-]+", "-", text).lstrip(".")[:100]
    is_plain = safe == text and len(parts) == 1
    return safe if is_plain else f"{safe}_{hashlib.sha256(repr(parts).encode()).hexdigest()[:6]}"


def run_path(folder: Path, instance: str, algorithm: str, seed: int) -> Path:
    return folder / "runs" / f"{file_stem(instance, algorithm, seed)}.json"


@dataclass(frozen=True, repr=False)
class Study:
    """The finished runs of a study, in the order of its design."""

    instances: dict[str, InstanceFacts]
    algorithms: tuple[str, ...]
    runs: tuple[Run, ...]

    @classmethod
    def load(cls, folder: files.StrPath) -> Self:
        """Open a study's folder, whether or not the study has finished."""
        folder = files.as_path(folder)
        design = versioned_json.load(Design, folder / "study.json")
        paths = (run_path(folder, *cell) for cell in design.cells())
        runs = tuple(versioned_json.load(Run, path) for path in paths if path.exists())
        return cls(design.instances, design.algorithms, runs)

    def runs_on(self, instance: str) -> dict[str, list[Run]]:
        """The runs of each algorithm that has any on this instance."""
        runs = [run for run in self.runs if run.instance == instance]
        groups = {name: [run for run in runs if run.algorithm == name] for name in self.algorithms}
        return {name: own for name, own in groups.items() if own}

    def __getstate__(self) -> dict[str, Any]:
        facts = {name: each.model_dump() for name, each in self.instances.items()}
        return vars(self) | {"instances": facts}

    def __setstate__(self, state: dict[str, Any]) -> None:
        facts = {n: InstanceFacts.model_validate(each) for n, each in state["instances"].items()}
        vars(self).update(state, instances=facts)

    def __repr__(self) -> str:
        sizes = f"{len(self.algorithms)} algorithms on {len(self.instances)} instances"
        return f"<Study: {len(self.runs)} runs of {sizes}>"
