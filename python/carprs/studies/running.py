"""Running a study, or what is left of it."""

from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path
from typing import Any, Unpack

from carprs._util import files, versioned_json
from carprs._util.errors import InputError, quoted
from carprs._util.extras import require
from carprs.compile.encoding import encoding_of
from carprs.model.keywords import StudyKeywords
from carprs.model.options import Options, merged, thread_count
from carprs.model.settings import spelt_out
from carprs.solving.algorithms import with_budget
from carprs.solving.solver import Solver
from carprs.studies import design, report
from carprs.studies.records import Design, InstanceFacts, Run, Study, run_path
from carprs.studies.workers import Job, on_cluster, on_processes


@spelt_out(Options, without=("algorithm", "seed"))
def study(
    instances: design.Source | Iterable[design.Source],
    algorithms: design.Algorithms = design.PAPER_ALGORITHMS,
    *,
    out: files.StrPath,
    seeds: int | Iterable[int] = 30,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Callable[[int, int], object] | None = None,
    **options: Unpack[StudyKeywords],
) -> Study:
    """Run every algorithm on every instance with every seed, and write the comparison.

    Each run is saved as it ends. Runs that `out` already holds are not done again.

    Args:
        instances: Instances, files, or folders of files.
        algorithms: Names, perhaps with settings ("irdg-maens:groups=3"), or options by label.
            Each is tested against the first that has as many objectives.
        out: The folder for the runs, tables and plots.
        seeds: The seeds, or how many to count from 1.
        workers: Local processes. By default, as many as keep the cores busy.
        scheduler: A Dask client, or a scheduler's address, to use in place of local processes.
        progress: Called with the number of runs finished and the number in all.
        **options: Fields of `Options` for every run. Each run has one thread unless told otherwise.
    """
    for library in ("matplotlib", "moocore", "scipy"):
        require(library)
    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise InputError(f"A study cannot have {quoted(workers)} workers. Give 1 or more.")
    folder = files.as_path(out)
    named, settings = design.named_instances(instances), design.named_options(algorithms, options)
    facts = {name: InstanceFacts.of(instance) for name, instance in named.items()}
    layout = Design(instances=facts, algorithms=tuple(settings), seeds=design.seed_list(seeds))
    jobs = []
    for name, algorithm, seed in layout.cells():
        budgeted, _ = with_budget(merged(settings[algorithm], {"seed": seed}), named[name])
        # Making a solver refuses now what a worker would refuse later.
        jobs.append(Job(name, named[name], algorithm, Solver(named[name], budgeted).options))
    waiting = [job for job in jobs if not _is_done(job, folder)]
    files.make_folder(folder / "runs")
    versioned_json.save(layout, folder / "study.json")

    show = progress or (lambda _done, _total: None)
    show(len(jobs) - len(waiting), len(jobs))
    if waiting:
        workers = workers or max(
            1, thread_count(Options()) // max(map(thread_count, settings.values()))
        )
        runs = (
            on_processes(waiting, workers) if scheduler is None else on_cluster(waiting, scheduler)
        )
        with closing(runs):
            for done, run in enumerate(runs, start=len(jobs) - len(waiting) + 1):
                versioned_json.save(run, run_path(folder, run.instance, run.algorithm, run.seed))
                show(done, len(jobs))
    result = Study.load(folder)
    report.write(result, folder)
    return result


def _is_done(job: Job, folder: Path) -> bool:
    path = run_path(folder, job.name, job.algorithm, job.options.seed)
    if not path.exists():
        return False
    run = versioned_json.load(Run, path)
    if run.fingerprint != encoding_of(job.instance).fingerprint:
        raise InputError(f'{path} is a run on another "{job.name}". Use another folder.')
    for name in sorted(run.options.keys() | job.settings.keys()):
        if (then := run.options.get(name)) != (now := job.settings.get(name)):
            raise InputError(
                f"{path} was run with {name}={then}, not {now}. Keep that, or use another folder."
            )
    return True
