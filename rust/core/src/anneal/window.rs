//! Choosing a subproblem of bounded size from routes of any length.

use std::sync::Arc;

use crate::network::{Direction, Node};
use crate::subproblem::{Stretch, Subproblem};
use crate::tasks::WayId;
use crate::{Cost, Error, Fleet, Halt, Problem, Random, Route, Solution};

/// A subproblem around one place, and the routes on either side of its edge.
pub struct Window {
    pub sub: Subproblem,
    /// Whether every task stands on its own, so that no other window could do more.
    pub is_whole: bool,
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
        halt: &Halt,
    ) -> Result<Self, Error> {
        if solution.task_count() <= size {
            let sub = Subproblem::new(problem, fleet, solution.ways().map(Stretch::single), halt)?;
            return Ok(Self {
                sub,
                is_whole: true,
                inside: solution.clone(),
                outside: Solution::default(),
            });
        }
        let mut is_open = open_legs(problem, &fleet, solution, size, random, halt)?;
        let (mut inside, mut outside) = (Solution::default(), Solution::default());
        let (mut stretches, mut first_leg) = (Vec::new(), 0);
        for route in &solution.routes {
            let is_open = &mut is_open[first_leg..][..route.legs.len()];
            first_leg += route.legs.len();
            if !is_open.contains(&true) {
                outside.routes.push(route.clone());
                continue;
            }
            inside.routes.push(route.clone());
            if fleet.unloading.is_some() {
                open_dumps(problem, route, is_open);
            }
            let mut start = 0;
            for end in (1..route.legs.len()).filter(|&leg| is_open[leg] || leg == route.ways.len())
            {
                stretches.push(Stretch::of(route, start..end));
                start = end;
            }
        }
        let fleet =
            Fleet { vehicles: fleet.vehicles.saturating_sub(outside.routes.len()), ..fleet };
        let sub = Subproblem::new(problem, fleet, stretches, halt)?;
        Ok(Self { sub, is_whole: false, inside, outside })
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
    halt: &Halt,
) -> Result<Vec<bool>, Error> {
    let way = |way| problem.tasks.way(way);
    let (mut origins, mut destinations): (Vec<Node>, Vec<Node>) = Default::default();
    for route in &solution.routes {
        origins.push(fleet.start);
        origins.extend(route.ways.iter().map(|&id| way(id).end));
        destinations.extend(route.ways.iter().map(|&id| way(id).start));
        destinations.push(fleet.start);
    }
    let mut centre = destinations[random.below(destinations.len())];
    let broken: Vec<_> = solution.routes.iter().filter(|route| route.excess > 0).collect();
    if !broken.is_empty() && random.chance(0.5) {
        let ways = &broken[random.below(broken.len())].ways;
        centre = way(ways[random.below(ways.len())]).start;
    }
    let there = problem.hierarchy.table(&[centre], &origins, Direction::Inward, halt)?;
    let onward = problem.hierarchy.table(&[centre], &destinations, Direction::Outward, halt)?;
    let mut detours: Vec<(Cost, usize)> = Vec::with_capacity(origins.len());
    for route in &solution.routes {
        for (position, &cost) in route.legs.iter().enumerate() {
            let (leg, is_last) = (detours.len(), position == route.ways.len());
            let onward = if is_last { problem.to_end[centre as usize] } else { onward.get(0, leg) };
            detours.push((Cost::from(there.get(0, leg) + onward - cost), leg));
        }
    }
    detours.select_nth_unstable(size);
    let mut is_open = vec![false; detours.len()];
    for &(_, leg) in &detours[..size] {
        is_open[leg] = true;
    }
    Ok(is_open)
}

/// Frees the dumps at both ends of each trip that has an open leg, and the dump that ends the
/// route. A stretch is then either a part of one trip, or some whole trips.
fn open_dumps(problem: &Problem, route: &Route, is_open: &mut [bool]) {
    let mut trips: Vec<(usize, bool)> = Vec::new();
    let mut first_leg = 0;
    for ways in route.ways.split(|&way| problem.tasks.is_dump(way)) {
        trips.push((
            first_leg,
            ways.is_empty() || is_open[first_leg..][..=ways.len()].contains(&true),
        ));
        first_leg += ways.len() + 1;
    }
    for pair in trips.windows(2).filter(|pair| pair[0].1 || pair[1].1) {
        is_open[pair[1].0 - 1..=pair[1].0].fill(true);
    }
}
