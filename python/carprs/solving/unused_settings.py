"""Warning of options and rules that cannot change a plan."""

from carprs._util.errors import warn, warn_unused
from carprs._util.wording import counted
from carprs.model.options import Options, algorithm_of, asks_for_groups
from carprs.model.rules import Rules


def warn_of_rules(rules: Rules) -> None:
    if not rules.dump_sites:
        for name in sorted(rules.changed().keys() & {"dump_cost", "last_dump"}):
            warn_unused(name, "there are no dump sites")
    elif rules.dump_cost and None not in rules.dump_sites.values():
        warn_unused("dump_cost", "every dump site has a cost of its own")


def warn_of_options(options: Options) -> None:
    algorithm = algorithm_of(options)
    if algorithm.grouping == "none":
        names, reason = ["groups", "fuzziness"], "routes are not grouped"
    elif options.groups == 1:
        names, reason = ["grouping", "fuzziness"], "there is one group"
    else:
        names, reason = (
            ["fuzziness"] * (algorithm.grouping == "random"),
            "groups are drawn at random",
        )
    # With two objectives, individuals are allocated to directions whatever becomes of the routes.
    if not algorithm.pareto and (algorithm.grouping == "none" or options.groups == 1):
        names.append("even_allocation")
    for name in names:
        if getattr(options, name) is not None:
            warn_unused(name, reason)
    if (options.neighbourhood or 0) > algorithm.population and algorithm.optimiser == "maens":
        warn(f"A neighbourhood can hold only the {algorithm.population} directions that there are.")


def warn_of_few_routes(options: Options, routes: int) -> None:
    wanted = options.groups or 2
    if asks_for_groups(options) and routes < wanted:
        warn(
            f"The first plan has {counted(routes, 'route')}, too few for {wanted} groups. "
            "There are never more groups than routes."
        )
