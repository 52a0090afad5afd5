"""An instance as the core sees it: numbered nodes, whole amounts, and no names."""

import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from carprs import _core
from carprs.errors import InputError
from carprs.items import Item, located, service_cost, ways
from carprs.units import Unit

if TYPE_CHECKING:
    from carprs.instance import Instance

FARTHEST = _core.FAR // 2
"""Every task lies fewer steps than this from the depot, so that distances fit 32 bits."""


class Encoding:
    """The arrays that cross to Rust, and what is needed to read its answers.

    Attributes:
        unreachable: The reason for each task that no route can serve.
        served: The instance's number for each of the core's tasks, which are all the others.
        tasks: A row of demand and service cost for each of the core's tasks.
        ways: Rows of task, start node and end node, in order of task.
    """

    def __init__(self, instance: "Instance") -> None:
        self.labels = instance.vertices or (instance.depot,)
        self.nodes = {label: node for node, label in enumerate(self.labels)}
        self.depot = self.nodes[instance.depot]

        service_costs = [service_cost(task) for task in instance.tasks]
        travel_costs = [street.cost for street in instance.streets]
        self.cost_unit = Unit.fitting([*travel_costs, *service_costs, instance.vehicle_cost], 9)
        all_ways = self._way_rows(instance.tasks)
        is_usable = self._lay_network(instance, all_ways)
        self.served, core_tasks = np.unique(all_ways[is_usable, 0], return_inverse=True)
        self.ways = np.column_stack([core_tasks, all_ways[is_usable, 1:]])

        demands = [task.demand for task in instance.tasks]
        # A capacity that holds everything is no limit, and should not coarsen the unit.
        limit = instance.capacity
        if limit is not None and limit >= sum(demands):
            limit = None
        self.load_unit = Unit.fitting([*demands, limit or 0], 9)
        loads = self.load_unit.steps_down(demands)
        self.capacity = int(loads.sum() if limit is None else self.load_unit.steps_down(limit))
        self.tasks = np.column_stack([loads, self.cost_unit.steps(service_costs)])[self.served]
        self.vehicle_cost = int(self.cost_unit.steps(instance.vehicle_cost))

    @cached_property
    def fingerprint(self) -> str:
        """Equal for instances that pose the same problem. Stored files hold it, so whatever is
        added to it must leave it unchanged for an instance that does not use the addition."""
        settings = [self.depot, self.capacity, self.vehicle_cost, self.cost_unit.decimals]
        digest = hashlib.sha256()
        for array in (np.array(settings), self._links, self.served, self.tasks, self.ways):
            digest.update(array.astype("<i8").tobytes() + b"|")
        return digest.hexdigest()[:32]

    def _way_rows(self, items: Sequence[Item]) -> NDArray[np.int64]:
        rows = [
            (number, self.nodes[start], self.nodes[end])
            for number, item in enumerate(items)
            for start, end in ways(item)
        ]
        return np.array(rows, dtype=np.int64).reshape(-1, 3)

    def _lay_network(self, instance: "Instance", task_ways: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Build the network in the finest unit that fits, and say which ways can be used."""
        links = self._way_rows(instance.streets)
        costs = np.array([street.cost for street in instance.streets])[links[:, 0]]
        while True:
            self._links = np.column_stack([links[:, 1:], self.cost_unit.steps(costs)])
            self.network = _core.Network(len(self.labels), self._links)
            there = self.network.distances(self.depot, inward=False)[task_ways[:, 1:]]
            back = self.network.distances(self.depot, inward=True)[task_ways[:, 1:]]
            can_reach, can_leave = there[:, 0] >= 0, back[:, 1] >= 0
            reach = np.maximum(there, back).max(axis=1) * (can_reach & can_leave)
            farthest = int(reach.max(initial=0))
            if farthest < FARTHEST:
                break
            if self.cost_unit.decimals == 0:
                task = instance.tasks[task_ways[reach.argmax(), 0]]
                raise InputError(
                    located(
                        task,
                        f"the {task} is {farthest:,} from the depot, and the limit is "
                        f"{FARTHEST:,}. Give costs in a larger unit.",
                    )
                )
            excess_digits = len(str(farthest // FARTHEST))
            self.cost_unit = Unit(max(0, self.cost_unit.decimals - excess_digits))

        is_usable: NDArray[np.bool_] = can_reach & can_leave
        stranded = np.setdiff1d(task_ways[:, 0], task_ways[is_usable, 0])
        is_reached = np.isin(stranded, task_ways[can_reach, 0])
        self.unreachable = {
            int(task): "has no way back to the depot"
            if reached
            else "cannot be reached from the depot"
            for task, reached in zip(stranded, is_reached, strict=True)
        }
        return is_usable
