//! Routes, and sets of them.

use std::sync::Arc;

use crate::mixed::{Leg, Time};
use crate::tasks::WayId;
use crate::{Cost, Distance, Error, Halt, Load, Problem};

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
    /// What it pays to the problem's [`Territory`](crate::districts::Territory).
    pub surcharge: Cost,
    /// In a mixed fleet, the type that drives it.
    pub vehicle: usize,
    /// In a mixed fleet, the time of each deadhead.
    pub times: Vec<Distance>,
    /// In a mixed fleet, the time from its start to its end.
    pub duration: Time,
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
        let surcharge = problem.territory.surcharge(problem.tasks.served(&ways));
        let (vehicle, times, duration) = Default::default();
        Self { ways, deadheads, load, cost, excess, surcharge, vehicle, times, duration }
    }

    /// In a mixed fleet, the deadheads with their times.
    pub fn legs(&self) -> impl Iterator<Item = Leg> {
        self.deadheads.iter().zip(&self.times).map(|(&cost, &time)| Leg { cost, time })
    }

    /// The ways, and the deadheads or else the type of vehicle, for [`Solution::restored`].
    pub fn stored(&self) -> (Vec<WayId>, Vec<Distance>) {
        let is_mixed = !self.times.is_empty();
        (
            self.ways.clone(),
            if is_mixed { vec![self.vehicle as Distance] } else { self.deadheads.clone() },
        )
    }
}

/// Routes that serve all the tasks, or those of one group. Copies share their routes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    /// The routes, in no particular order.
    pub routes: Vec<Arc<Route>>,
    /// The optional tasks that they leave out.
    pub unserved: Vec<u32>,
    /// The prizes of those.
    pub forgone: i64,
}

impl Solution {
    /// A whole solution from its routes as they were stored.
    pub fn restored(
        problem: &Problem,
        routes: Vec<(Vec<WayId>, Vec<Distance>)>,
    ) -> Result<Self, Error> {
        let tasks = &problem.tasks;
        let is_whole = |(ways, deadheads): &(Vec<WayId>, Vec<Distance>)| {
            ways.iter().all(|&way| way < tasks.dumps().end)
                && ways.first().is_some_and(|&way| !tasks.is_dump(way))
                && match (&problem.details, &deadheads[..]) {
                    (Some(details), &[vehicle]) => (vehicle as usize) < details.vehicles.len(),
                    (details, _) => details.is_none() && deadheads.len() == ways.len() + 1,
                }
        };
        if !routes.iter().all(is_whole) {
            return Err(Error::ForeignRoutes);
        }
        let route = |(ways, deadheads): (Vec<WayId>, Vec<Distance>)| match problem.details {
            Some(_) => problem.measured(deadheads[0] as usize, ways, &Halt::default()),
            None => Ok(Route::new(problem, ways, deadheads)),
        };
        let solution: Self =
            routes.into_iter().map(|each| route(each).map(Arc::new)).collect::<Result<_, _>>()?;
        let mut times_served = vec![0; tasks.count()];
        for way in solution.ways().filter(|&way| !tasks.is_dump(way)) {
            times_served[tasks.index_of(way)] += 1;
        }
        let fewest =
            usize::from(!problem.details.as_ref().is_some_and(|details| details.are_optional));
        if !times_served.iter().all(|times| (fewest..=1).contains(times)) {
            return Err(Error::ForeignRoutes);
        }
        Ok(solution.leaving(problem, (0..tasks.count()).filter(|&task| times_served[task] == 0)))
    }

    /// The same routes, which leave these optional tasks out too.
    pub fn leaving(mut self, problem: &Problem, tasks: impl Iterator<Item = usize>) -> Self {
        for task in tasks {
            self.unserved.push(task as u32);
            self.forgone +=
                problem.mixed().services[problem.tasks.all()[task].ways.start as usize].prize;
        }
        self.unserved.sort_unstable();
        self
    }

    /// By how much the routes break the problem's limits. It is 0 if the solution is feasible.
    pub fn excess(&self) -> i64 {
        self.routes.iter().map(|route| route.excess).sum()
    }

    /// The total cost.
    pub fn cost(&self) -> Cost {
        self.routes.iter().map(|route| route.cost).sum()
    }

    /// What the routes pay for their borders, and for tasks that have changed route.
    pub fn surcharge(&self) -> Cost {
        self.routes.iter().map(|route| route.surcharge).sum()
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
        Self { routes: routes.into_iter().collect(), ..Self::default() }
    }
}
