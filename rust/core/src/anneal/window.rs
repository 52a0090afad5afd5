//! Choosing a subproblem of bounded size from routes of any length.

use std::sync::Arc;

use crate::network::{Direction, Node};
use crate::subproblem::{Stretch, Subproblem};
use crate::tasks::WayId;
use crate::{Cost, Fleet, Problem, Random, Solution};

/// A subproblem around one place, and the routes on either side of its edge.
pub struct Window {
    pub sub: Subproblem,
    pub inside: Solution,
    outside: Solution,
}

impl Window {
    /// Opens the `size` legs that pass nearest to a random task. Whatever is served between two
    /// open legs is held together as one stretch.
    pub fn new(
        problem: &Arc<Problem>,
        fleet: Fleet,
        solution: &Solution,
        size: usize,
        random: &mut Random,
    ) -> Self {
        if solution.task_count() <= size {
            let sub = Subproblem::new(problem, fleet, solution.ways().map(Stretch::single));
            return Self { sub, inside: solution.clone(), outside: Solution::default() };
        }
        let is_open = open_legs(problem, &fleet, solution, size, random);
        let (mut inside, mut outside) = (Solution::default(), Solution::default());
        let (mut stretches, mut first_leg) = (Vec::new(), 0);
        for route in &solution.routes {
            let is_open = &is_open[first_leg..][..route.legs.len()];
            first_leg += route.legs.len();
            if !is_open.contains(&true) {
                outside.routes.push(route.clone());
                continue;
            }
            inside.routes.push(route.clone());
            let mut start = 0;
            for end in (1..route.legs.len()).filter(|&leg| is_open[leg] || leg == route.ways.len())
            {
                stretches.push(Stretch::of(route, start..end));
                start = end;
            }
        }
        let fleet =
            Fleet { vehicles: fleet.vehicles.saturating_sub(outside.routes.len()), ..fleet };
        Self { sub: Subproblem::new(problem, fleet, stretches), inside, outside }
    }

    /// The whole solution again, with `routes` in place of those inside.
    pub fn close(&self, routes: &[Vec<WayId>]) -> Solution {
        let mut solution = self.sub.export(routes);
        solution.routes.extend(self.outside.routes.iter().cloned());
        solution
    }
}

/// For every leg, route after route, whether it is among those that a visit to a random task
/// would lengthen least.
fn open_legs(
    problem: &Problem,
    fleet: &Fleet,
    solution: &Solution,
    size: usize,
    random: &mut Random,
) -> Vec<bool> {
    let way = |way| problem.tasks.way(way);
    let (mut origins, mut destinations): (Vec<Node>, Vec<Node>) = Default::default();
    for route in &solution.routes {
        origins.push(fleet.start);
        origins.extend(route.ways.iter().map(|&id| way(id).end));
        destinations.extend(route.ways.iter().map(|&id| way(id).start));
        destinations.push(fleet.end);
    }
    let centre = [destinations[random.below(destinations.len())]];
    let there = problem.hierarchy.table(&centre, &origins, Direction::Inward);
    let onward = problem.hierarchy.table(&centre, &destinations, Direction::Outward);
    let legs = solution.routes.iter().flat_map(|route| &route.legs);
    let mut detours: Vec<(Cost, usize)> = legs
        .enumerate()
        .map(|(leg, &cost)| (Cost::from(there.get(0, leg) + onward.get(0, leg) - cost), leg))
        .collect();
    detours.select_nth_unstable(size);
    let mut is_open = vec![false; detours.len()];
    for &(_, leg) in &detours[..size] {
        is_open[leg] = true;
    }
    is_open
}
