//! A first solution, by path scanning on the network itself, so that no table is needed.
//!
//! Each route opens at the unserved task farthest from the depot and keeps taking the nearest one
//! that fits. The far routes are thus full, and the slack ends up near the depot, where it is cheap.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::network::{Dijkstra, Direction, Node};
use crate::tasks::WayId;
use crate::{Cost, Distance, Error, Fleet, Halt, Load, Problem, Random, Route, Solution};

/// A route closes once it has passed this many services that it has no room for.
const PATIENCE: usize = 20;

/// A solution within the limits of `fleet`, given that a trip to each single task is.
///
/// Routes are filled to the share `fullness` of the capacity. A search empties a spare route far
/// more easily than it opens one that is missing.
pub fn construct(
    problem: &Problem,
    fleet: &Fleet,
    fullness: f64,
    random: &mut Random,
    halt: &Halt,
) -> Result<Solution, Error> {
    let demand: Load = problem.tasks.all().iter().map(|task| task.demand).sum();
    let share = (fleet.capacity as f64 * fullness) as Load;
    let capacity = if demand <= fleet.capacity { fleet.capacity } else { share };
    let mut scan = Scan::new(problem, Fleet { capacity, ..*fleet }, random);
    let mut openings: Vec<WayId> = (0..problem.tasks.ways().len() as WayId).collect();
    random.shuffle(&mut openings);
    openings.sort_by_key(|&way| {
        let way = problem.tasks.way(way);
        (problem.trip_cost(way) > fleet.max_route_cost, Reverse(problem.to_end[way.start as usize]))
    });

    let mut solution = Solution::default();
    for way in openings {
        if !scan.is_served[problem.tasks.index_of(way)] {
            solution.routes.push(Arc::new(scan.route_from(way, halt)?));
        }
    }
    Ok(solution)
}

struct Scan<'a> {
    problem: &'a Problem,
    starting_at: Vec<Vec<WayId>>,
    is_served: Vec<bool>,
    fleet: Fleet,
    dijkstra: Dijkstra,
}

impl<'a> Scan<'a> {
    fn new(problem: &'a Problem, fleet: Fleet, random: &mut Random) -> Self {
        let mut starting_at = vec![Vec::new(); problem.network.nodes()];
        for (id, way) in problem.tasks.ways().iter().enumerate() {
            starting_at[way.start as usize].push(id as WayId);
        }
        for ways in &mut starting_at {
            random.shuffle(ways);
            // Heading away from the depot first leaves no far task stranded.
            ways.sort_by_key(|&way| Reverse(problem.to_end[problem.tasks.way(way).end as usize]));
        }
        let is_served = vec![false; problem.tasks.count()];
        Self {
            problem,
            starting_at,
            is_served,
            fleet,
            dijkstra: Dijkstra::new(problem.network.nodes()),
        }
    }

    fn route_from(&mut self, first: WayId, halt: &Halt) -> Result<Route, Error> {
        let Problem { tasks, from_start, to_end, .. } = self.problem;
        let (mut ways, mut legs) = (Vec::new(), Vec::new());
        let (mut room, mut at) = (self.fleet.capacity, self.fleet.start);
        let mut funds = self.fleet.max_route_cost - self.fleet.fixed_cost;
        let mut next = Some((first, Cost::from(from_start[tasks.way(first).start as usize])));
        while let Some((way, leg)) = next {
            halt.check()?;
            ways.push(way);
            legs.push(leg as Distance);
            self.is_served[tasks.index_of(way)] = true;
            room -= tasks.served_by(way).demand;
            funds -= leg + tasks.served_by(way).service_cost;
            at = tasks.way(way).end;
            next = self.nearest(at, room, funds);
        }
        legs.push(to_end[at as usize]);
        Ok(Route::new(self.problem, ways, legs))
    }

    fn nearest(&mut self, from: Node, room: Load, funds: Cost) -> Option<(WayId, Cost)> {
        let Problem { tasks, to_end, .. } = self.problem;
        self.dijkstra
            .search(self.problem.network.graph(Direction::Outward), from)
            .flat_map(|(node, leg)| self.starting_at[node as usize].iter().map(move |&w| (w, leg)))
            .filter(|&(way, _)| !self.is_served[tasks.index_of(way)])
            .take(PATIENCE)
            .find(|&(way, leg)| {
                let (task, home) = (tasks.served_by(way), to_end[tasks.way(way).end as usize]);
                task.demand <= room && leg + task.service_cost + Cost::from(home) <= funds
            })
    }
}
