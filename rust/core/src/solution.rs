//! Routes, and sets of them.

use std::sync::Arc;

use crate::tasks::WayId;
use crate::{Cost, Distance, Error, Load, Problem};

/// One vehicle's work. It is never empty.
#[derive(Debug, PartialEq, Eq)]
pub struct Route {
    /// The services and the visits to dump sites, in order.
    pub ways: Vec<WayId>,
    /// The deadheading before each service, and then that after the last.
    pub deadheads: Vec<Distance>,
    /// The sum of the demands served.
    pub load: Load,
    /// The fixed cost, the services and the deadheads.
    pub cost: Cost,
    /// The load and the cost above the problem's limits, added up.
    pub excess: i64,
}

impl Route {
    /// Adds up a route whose deadheads are known.
    pub fn new(problem: &Problem, ways: Vec<WayId>, deadheads: Vec<Distance>) -> Self {
        debug_assert_eq!(ways.len() + 1, deadheads.len());
        let served = || ways.iter().map(|&way| problem.tasks.served_by(way));
        let load = served().map(|task| task.demand).sum();
        let service: Cost = served().map(|task| task.service_cost).sum();
        let deadheading: Cost = deadheads.iter().map(|&deadhead| Cost::from(deadhead)).sum();
        let cost = problem.fleet.fixed_cost + service + deadheading;
        let excess = problem.fleet.overload(load) + problem.fleet.overtime(cost);
        Self { ways, deadheads, load, cost, excess }
    }
}

/// Routes that serve all the tasks, or those of one group. Copies share their routes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    /// The routes, in no particular order.
    pub routes: Vec<Arc<Route>>,
}

impl Solution {
    /// A whole solution from the ways and the deadheads of each route, as they were stored.
    pub fn restored(
        problem: &Problem,
        routes: Vec<(Vec<WayId>, Vec<Distance>)>,
    ) -> Result<Self, Error> {
        let tasks = &problem.tasks;
        let is_whole = |(ways, deadheads): &(Vec<WayId>, Vec<Distance>)| {
            ways.iter().all(|&way| way < tasks.dumps().end)
                && ways.first().is_some_and(|&way| !tasks.is_dump(way))
                && deadheads.len() == ways.len() + 1
        };
        if !routes.iter().all(is_whole) {
            return Err(Error::ForeignRoutes);
        }
        let solution: Self = routes
            .into_iter()
            .map(|(ways, deadheads)| Arc::new(Route::new(problem, ways, deadheads)))
            .collect();
        let served = solution.ways().filter(|&way| !tasks.is_dump(way));
        let mut served: Vec<usize> = served.map(|way| tasks.index_of(way)).collect();
        served.sort_unstable();
        if served.into_iter().eq(0..tasks.count()) {
            Ok(solution)
        } else {
            Err(Error::ForeignRoutes)
        }
    }

    /// By how much the routes break the problem's limits. It is 0 if the solution is feasible.
    pub fn excess(&self) -> i64 {
        self.routes.iter().map(|route| route.excess).sum()
    }

    /// The total cost.
    pub fn cost(&self) -> Cost {
        self.routes.iter().map(|route| route.cost).sum()
    }

    /// The cost of the dearest route.
    pub fn makespan(&self) -> Cost {
        self.routes.iter().map(|route| route.cost).max().unwrap_or(0)
    }

    /// The number of tasks served and dump sites visited.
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
