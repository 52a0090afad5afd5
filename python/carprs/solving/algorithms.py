"""What the paper's algorithms cannot do."""

from carprs._util.errors import InputError, flag
from carprs.model.instance import Instance

_MOST_TASKS = 10_000
_KNOWN_RULES = ("capacity", "vehicle_cost", "dump_cost", "last_dump")


def refuse_what_maens_lacks(instance: Instance, algorithm: str, *, has_start: bool) -> None:
    remedy = "Use the default algorithm, irdg."
    if len(instance.tasks) > _MOST_TASKS:
        raise InputError(
            f"{algorithm} needs a table over all pairs of tasks, so it takes at most "
            f"{_MOST_TASKS:,}, not {len(instance.tasks):,}. {remedy}"
        )
    unknown = [name for name in instance.rules.changed() if name not in _KNOWN_RULES]
    for name in unknown + ["start"] * has_start:
        raise InputError(
            f"{algorithm} does not support {name.replace('_', ' ')}, whether from the file or from "
            f"{flag(name)}. {remedy}"
        )
