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
    /// Opens the `size` deadheads that pass nearest to a random task. Whatever is served between
    /// two open deadheads is held together as one stretch.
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
        let mut is_open = open_deadheads(problem, &fleet, solution, size, random, halt)?;
        let (mut inside, mut outside) = (Solution::default(), Solution::default());
        let (mut stretches, mut first_deadhead) = (Vec::new(), 0);
        for route in &solution.routes {
            let is_open = &mut is_open[first_deadhead..][..route.deadheads.len()];
            first_deadhead += route.deadheads.len();
            if !is_open.contains(&true) {
                outside.routes.push(route.clone());
                continue;
            }
            inside.routes.push(route.clone());
            if fleet.unloading.is_some() {
                open_dumps(problem, route, is_open);
            }
            let mut start = 0;
            for end in (1..route.deadheads.len())
                .filter(|&deadhead| is_open[deadhead] || deadhead == route.ways.len())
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

/// For every deadhead, route after route, whether it is among those that a visit to a random task
/// would lengthen least.
fn open_deadheads(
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
        for (position, &cost) in route.deadheads.iter().enumerate() {
            let (deadhead, is_last) = (detours.len(), position == route.ways.len());
            let onward =
                if is_last { problem.to_end[centre as usize] } else { onward.get(0, deadhead) };
            detours.push((Cost::from(there.get(0, deadhead) + onward - cost), deadhead));
        }
    }
    detours.select_nth_unstable(size);
    let mut is_open = vec![false; detours.len()];
    for &(_, deadhead) in &detours[..size] {
        is_open[deadhead] = true;
    }
    Ok(is_open)
}

/// Frees the dumps at both ends of each trip that has an open deadhead, and the dump that ends the
/// route. A stretch is then either a part of one trip, or some whole trips.
fn open_dumps(problem: &Problem, route: &Route, is_open: &mut [bool]) {
    let mut trips: Vec<(usize, bool)> = Vec::new();
    let mut first_deadhead = 0;
    for ways in route.ways.split(|&way| problem.tasks.is_dump(way)) {
        trips.push((
            first_deadhead,
            ways.is_empty() || is_open[first_deadhead..][..=ways.len()].contains(&true),
        ));
        first_deadhead += ways.len() + 1;
    }
    for pair in trips.windows(2).filter(|pair| pair[0].1 || pair[1].1) {
        is_open[pair[1].0 - 1..=pair[1].0].fill(true);
    }
}
