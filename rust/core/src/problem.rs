//! A whole routing problem, ready to be searched.

use std::sync::Arc;

use crate::network::{Direction, Hierarchy, Network, Node};
use crate::tasks::{Tasks, Way};
use crate::{Cost, Distance, Error, FAR, Halt, Load, Solution};

/// Above any cost, and still safe to add to.
const NO_LIMIT: Cost = Cost::MAX / 2;

/// What holds for every route.
#[derive(Clone, Copy, Debug)]
pub struct Fleet {
    /// Where a route starts.
    pub start: Node,
    /// Where a route ends.
    pub end: Node,
    /// The most that a route may carry.
    pub capacity: Load,
    /// Paid once by each route that serves anything.
    pub fixed_cost: Cost,
    /// The most that a route may cost.
    pub max_route_cost: Cost,
    /// The most routes that there may be.
    pub vehicles: usize,
}

impl Fleet {
    /// Vehicles that return to `depot`, and are limited only in what they carry.
    pub fn at(depot: Node, capacity: Load) -> Self {
        Self {
            start: depot,
            end: depot,
            capacity,
            fixed_cost: 0,
            max_route_cost: NO_LIMIT,
            vehicles: usize::MAX,
        }
    }

    /// The same, with routes that cost at most `cap` if one is given.
    pub fn capped(self, cap: Option<Cost>) -> Self {
        Self { max_route_cost: self.max_route_cost.min(cap.unwrap_or(Cost::MAX)), ..self }
    }

    /// Whether there is a limit on the cost of a route.
    pub fn limits_route_cost(&self) -> bool {
        self.max_route_cost < NO_LIMIT
    }

    /// How far `load` is above the capacity.
    pub fn overload(&self, load: Load) -> Load {
        (load - self.capacity).max(0)
    }

    /// Whether every route keeps to the rules.
    pub fn allows(&self, solution: &Solution) -> bool {
        solution
            .routes
            .iter()
            .all(|route| route.load <= self.capacity && route.cost <= self.max_route_cost)
    }
}

/// A network, its tasks and the fleet.
pub struct Problem {
    /// Where vehicles can drive.
    pub network: Arc<Network>,
    /// The same network, prepared for making tables.
    pub hierarchy: Hierarchy,
    /// What must be served.
    pub tasks: Tasks,
    /// What holds for every route.
    pub fleet: Fleet,
    /// For each node, the distance from the start of a route.
    pub from_start: Vec<Distance>,
    /// For each node, the distance to the end of a route.
    pub to_end: Vec<Distance>,
    /// Whether every trip costs the same in both directions.
    pub is_symmetric: bool,
}

impl Problem {
    /// Prepares the shortest paths. Every way must lie within half of [`FAR`] of both ends of a
    /// route, which keeps the distance between any two below [`FAR`].
    pub fn new(
        network: Arc<Network>,
        tasks: Tasks,
        fleet: Fleet,
        halt: &Halt,
    ) -> Result<Self, Error> {
        let distances = |source, direction| -> Vec<Distance> {
            let narrow = |cost: Option<Cost>| cost.map_or(FAR, |cost| cost.min(FAR.into()) as _);
            network.distances(source, direction).into_iter().map(narrow).collect()
        };
        let from_start = distances(fleet.start, Direction::Outward);
        let to_end = distances(fleet.end, Direction::Inward);
        let is_near = |node: Node| from_start[node as usize].max(to_end[node as usize]) < FAR / 2;
        if let Some(way) = tasks.ways().iter().find(|way| !is_near(way.start) || !is_near(way.end))
        {
            return Err(Error::OutOfReach(way.task as usize));
        }
        let hierarchy = Hierarchy::new(&network, halt)?;
        let is_symmetric = network.is_symmetric();
        Ok(Self { network, hierarchy, tasks, fleet, from_start, to_end, is_symmetric })
    }

    /// The cost of a route that serves nothing but `way`.
    pub fn trip_cost(&self, way: &Way) -> Cost {
        let driving = self.from_start[way.start as usize] + self.to_end[way.end as usize];
        self.fleet.fixed_cost
            + self.tasks.all()[way.task as usize].service_cost
            + Cost::from(driving)
    }

    /// The dearest trip that serves a single task. No solution has a shorter longest route, unless
    /// some street is cheaper to serve than to drive.
    pub fn least_makespan(&self) -> Cost {
        let cheapest = |task| self.tasks.ways_of(task).iter().map(|way| self.trip_cost(way)).min();
        (0..self.tasks.count()).filter_map(cheapest).max().unwrap_or(0)
    }

    /// The mean distance from the start of one service to the start of the next: the size of the
    /// changes that a search meets. Service costs are left out, since no move changes them.
    pub fn length_scale(&self, solution: &Solution) -> f64 {
        let graph = self.network.graph(Direction::Outward);
        let length = |way| {
            let way = self.tasks.way(way);
            graph.steps(way.start).iter().find(|step| step.0 == way.end).map_or(0, |step| step.1)
        };
        let between = solution.routes.iter().flat_map(|route| &route.legs[1..route.ways.len()]);
        let total: Cost = solution.ways().map(length).chain(between.map(|&leg| leg.into())).sum();
        (total as f64 / solution.task_count().max(1) as f64).max(1.0)
    }
}
