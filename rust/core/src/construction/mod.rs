//! A first solution, by path scanning on the network itself, so that no table is needed.
//!
//! Each route opens at the unserved task farthest from the depot and keeps taking the nearest one
//! that fits. The far routes are thus full, and the slack is near the depot, where it is cheap.

mod dispatch;
mod districting;
mod parts;
mod path_scanning;
mod split;
mod trees;
mod walk;

use std::cmp::Reverse;
use std::sync::Arc;

use dispatch::Dispatch;
pub use districting::districts_like;
pub use parts::Parts;
use path_scanning::Scan;

use crate::network::Direction;
use crate::postman::Postman;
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
    /// The first of them are those of the parts, one for each.
    pub warm_start: &'a [Duty],
    /// By default, the tasks that are bound to a route.
    pub parts: Option<&'a Parts>,
}

impl Construction<'_> {
    /// Routes from scratch, under the problem's own limits.
    pub fn filling(fullness: f64) -> Self {
        Self { fullness, max_route_cost: None, warm_start: &[], parts: None }
    }

    /// A solution that keeps to the number of vehicles, if need be by breaking the other limits.
    pub fn run(
        self,
        problem: &Problem,
        random: &mut Random,
        halt: &Halt,
    ) -> Result<Solution, Error> {
        let assigned = Parts::assigned(problem);
        let parts = self.parts.unwrap_or(&assigned);
        if problem.details.is_some() {
            let dispatch = Dispatch::new(problem, parts, self.max_route_cost, random);
            return dispatch.run(self.warm_start, random, halt);
        }
        let mut routes = self.routes(problem, parts, random, halt)?;
        if routes.len() > problem.fleet.vehicles && self.fullness < 1.0 {
            routes = Self { fullness: 1.0, ..self }.routes(problem, parts, random, halt)?;
        }
        if routes.len() > problem.fleet.vehicles {
            let is_free =
                |route: &Route| problem.tasks.served(&route.ways).all(|t| parts.of(t).is_none());
            routes.sort_by_cached_key(|route| (is_free(route), Reverse(route.cost)));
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
        parts: &Parts,
        random: &mut Random,
        halt: &Halt,
    ) -> Result<Vec<Route>, Error> {
        let fleet = problem.fleet.capped(self.max_route_cost);
        let demand: Load = problem.tasks.all().iter().map(|task| task.demand).sum();
        let share = (fleet.hold() as f64 * self.fullness) as Load;
        let room = if demand <= fleet.capacity { fleet.hold() } else { share };

        let mut scan = Scan::new(problem, parts, fleet.max_route_cost, random, halt);
        let mut openings: Vec<WayId> = (0..problem.tasks.ways().len() as WayId).collect();
        random.shuffle(&mut openings);
        openings.sort_by_cached_key(|&way| {
            let way = problem.tasks.way(way);
            (problem.trip_cost(way) > fleet.max_route_cost, Reverse(scan.remoteness(way.start)))
        });

        let mut routes = Vec::new();
        let members = parts.members();
        for part in 0..members.len().max(self.warm_start.len()) {
            let ways = self.warm_start.get(part).map_or(&[][..], |duty| &duty.ways);
            routes.extend(scan.route_along(ways, part, members.get(part).map_or(0, Vec::len))?);
        }
        for way in openings {
            if !scan.is_served(way) {
                routes.push(scan.route_from(way, room)?);
            }
        }
        Ok(routes)
    }
}

/// Routes that are cut from a postman's tour, if the problem suits that and they keep to its rules.
pub fn from_tour(
    problem: &Problem,
    rounds: usize,
    random: &mut Random,
    halt: &Halt,
) -> Result<Option<Solution>, Error> {
    if !Postman::suits(problem) || !problem.territory.ties.is_empty() || problem.tasks.count() == 0
    {
        return Ok(None);
    }
    let fleet = &problem.fleet;
    let tour = Postman::new(problem).tour(fleet.capacity, rounds, random, halt)?;
    let routes = tour.map(|tour| split::split(problem, &tour).into_iter().map(Arc::new).collect());
    Ok(routes.filter(|own: &Solution| own.routes.len() <= fleet.vehicles && fleet.allows(own)))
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
