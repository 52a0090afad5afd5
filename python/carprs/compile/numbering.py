"""The order of a solution's routes, by which people know them."""

from collections import Counter
from collections.abc import Sequence

from carprs.model.plan import Solution


def renumbered(solution: Solution, former: Sequence[Sequence[int]]) -> Solution:
    """A route that was assigned as "3" comes third, and any other where its tasks were before."""
    routes = solution.routes
    if not (former or any(route.assigned for route in routes)):
        return solution
    was_in = {task: place for place, tasks in enumerate(former) for task in tasks}
    shared = Counter((n, was_in.get(s.task)) for n, own in enumerate(routes) for s in own.services)
    names = [route.assigned or "" for route in routes]
    wishes: list[tuple[int, int | None]] = [
        (number, int(name) - 1) for number, name in enumerate(names) if name.isdecimal()
    ]
    waiting, places = dict(enumerate(routes)), {}
    for number, place in [*wishes, *(pair for pair, _ in shared.most_common())]:
        if number in waiting and place in range(len(routes)) and place not in places:
            places[place] = waiting.pop(number)
    rest = iter(sorted(waiting.values(), key=lambda own: (not own.assigned, own.assigned or "")))
    ordered = tuple(places.get(place) or next(rest) for place in range(len(routes)))
    return solution.model_copy(update={"routes": ordered})
