//! Routes, and sets of them.

use std::sync::Arc;

use crate::tasks::WayId;
use crate::{Cost, Distance, Load, Problem};

/// One vehicle's work. It is never empty.
#[derive(Debug, PartialEq, Eq)]
pub struct Route {
    /// The services, in order.
    pub ways: Vec<WayId>,
    /// The deadheading before each service, and then that after the last.
    pub legs: Vec<Distance>,
    /// The sum of the demands served.
    pub load: Load,
    /// The fixed cost, the services and the legs.
    pub cost: Cost,
}

impl Route {
    /// Adds up a route whose legs are known.
    pub fn new(problem: &Problem, ways: Vec<WayId>, legs: Vec<Distance>) -> Self {
        debug_assert_eq!(ways.len() + 1, legs.len());
        let served = || ways.iter().map(|&way| problem.tasks.served_by(way));
        let load = served().map(|task| task.demand).sum();
        let service: Cost = served().map(|task| task.service_cost).sum();
        let deadheading: Cost = legs.iter().map(|&leg| Cost::from(leg)).sum();
        Self { ways, legs, load, cost: problem.fleet.fixed_cost + service + deadheading }
    }
}

/// Routes that serve all the tasks, or those of one group. Copies share their routes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    /// The routes, in no particular order.
    pub routes: Vec<Arc<Route>>,
}

impl Solution {
    /// The total cost.
    pub fn cost(&self) -> Cost {
        self.routes.iter().map(|route| route.cost).sum()
    }

    /// The cost of the dearest route.
    pub fn makespan(&self) -> Cost {
        self.routes.iter().map(|route| route.cost).max().unwrap_or(0)
    }

    /// The number of tasks served.
    pub fn task_count(&self) -> usize {
        self.routes.iter().map(|route| route.ways.len()).sum()
    }

    /// Every service, route after route.
    pub fn ways(&self) -> impl Iterator<Item = WayId> {
        self.routes.iter().flat_map(|route| route.ways.iter().copied())
    }
}

impl FromIterator<Arc<Route>> for Solution {
    fn from_iter<I: IntoIterator<Item = Arc<Route>>>(routes: I) -> Self {
        Self { routes: routes.into_iter().collect() }
    }
}
