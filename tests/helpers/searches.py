import carprs
from carprs import Instance, Solver

# Three demands of 4, each on a spoke of its own.
STAR = Instance([(0, spoke, 10, 4) for spoke in (1, 2, 3)], depot=0)


def solved(instance, **keywords):
    solver = Solver(instance, **{"cycles": 3, "threads": 1} | keywords)
    while not solver.done:
        solver.step()
    assert carprs.check(solver.instance, solver.plan) == []
    return solver.plan
