//! A first solution, by path scanning on the network itself, so that no table is needed.
//!
//! Each route opens at the unserved task farthest from the depot and keeps taking the nearest one
//! that fits. The far routes are thus full, and the slack is near the depot, where it is cheap.

mod dispatch;
mod path_scanning;
mod walk;

use std::cmp::Reverse;
use std::sync::Arc;

use dispatch::Dispatch;
use path_scanning::Scan;

use crate::network::Direction;
use crate::subproblem::Duty;
use crate::tasks::WayId;
use crate::{Cost, Error, Halt, Load, Problem, Random, Route, Solution};

/// How to build a solution.
#[derive(Clone, Copy)]
pub struct Construction<'a> {
    /// The share of the capacity that routes are filled to. A search empties a spare route far
    /// more easily than it opens one that is missing.
    pub fullness: f64,
    /// A limit on the cost of each route, besides the problem's own.
    pub max_route_cost: Option<Cost>,
    /// Routes to follow as far as the rules allow. Whatever they leave out gets new routes.
    pub warm_start: &'a [Duty],
}

impl Construction<'_> {
    /// Routes from scratch, under the problem's own limits.
    pub fn filling(fullness: f64) -> Self {
        Self { fullness, max_route_cost: None, warm_start: &[] }
    }

    /// A solution that keeps to the number of vehicles, if need be by breaking the other limits.
    pub fn run(
        self,
        problem: &Problem,
        random: &mut Random,
        halt: &Halt,
    ) -> Result<Solution, Error> {
        if problem.details.is_some() {
            let dispatch = Dispatch::new(problem, self.max_route_cost, random);
            return dispatch.run(self.warm_start, random, halt);
        }
        let mut routes = self.routes(problem, random, halt)?;
        if routes.len() > problem.fleet.vehicles && self.fullness < 1.0 {
            routes = Self { fullness: 1.0, ..self }.routes(problem, random, halt)?;
        }
        if routes.len() > problem.fleet.vehicles {
            routes.sort_by_key(|route| Reverse(route.cost));
            let mut spare = routes.split_off(problem.fleet.vehicles);
            for host in (0..routes.len()).rev().cycle() {
                let Some(route) = spare.pop() else { break };
                routes[host] = joined(problem, &routes[host], &route, halt)?;
            }
        }
        Ok(routes.into_iter().map(Arc::new).collect())
    }

    fn routes(
        self,
        problem: &Problem,
        random: &mut Random,
        halt: &Halt,
    ) -> Result<Vec<Route>, Error> {
        let fleet = problem.fleet.capped(self.max_route_cost);
        let demand: Load = problem.tasks.all().iter().map(|task| task.demand).sum();
        let share = (fleet.hold() as f64 * self.fullness) as Load;
        let room = if demand <= fleet.capacity { fleet.hold() } else { share };

        let mut scan = Scan::new(problem, fleet.max_route_cost, random, halt);
        let mut openings: Vec<WayId> = (0..problem.tasks.ways().len() as WayId).collect();
        random.shuffle(&mut openings);
        openings.sort_by_cached_key(|&way| {
            let way = problem.tasks.way(way);
            (problem.trip_cost(way) > fleet.max_route_cost, Reverse(scan.remoteness(way.start)))
        });

        let mut routes = Vec::new();
        for duty in self.warm_start {
            routes.extend(scan.route_along(&duty.ways)?);
        }
        for way in openings {
            if !scan.is_served(way) {
                routes.push(scan.route_from(way, room)?);
            }
        }
        Ok(routes)
    }
}

/// One route that does the work of both, and unloads in between if it can.
fn joined(problem: &Problem, first: &Route, second: &Route, halt: &Halt) -> Result<Route, Error> {
    let tasks = &problem.tasks;
    let (mut ways, mut deadheads) =
        (first.ways.clone(), first.deadheads[..first.ways.len()].to_vec());
    let last = ways[ways.len() - 1];
    let nearest = problem.dumps_from(tasks.way(last).end).min_by_key(|dump| dump.1);
    if let Some((dump, deadhead)) = nearest.filter(|_| !tasks.is_dump(last)) {
        ways.push(dump);
        deadheads.push(deadhead);
    }
    let (from, to) = (tasks.way(ways[ways.len() - 1]).end, tasks.way(second.ways[0]).start);
    deadheads.push(problem.hierarchy.table(&[from], &[to], Direction::Outward, halt)?.get(0, 0));
    ways.extend(&second.ways);
    deadheads.extend(&second.deadheads[1..]);
    Ok(Route::new(problem, ways, deadheads))
}
