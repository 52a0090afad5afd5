//! Choosing a subproblem of bounded size from routes of any length.

use std::sync::Arc;

use super::tuning::{
    LONG_ROUTE, LONG_WINDOW_DEADHEADS, PLENTY, TURNING_WINDOW_DEADHEADS, UNSERVED_SHARE,
    WINDOW_DEADHEADS,
};
use crate::mixed::Ending;
use crate::network::{Direction, Node};
use crate::subproblem::{Duty, Stretch, Subproblem};
use crate::{Cost, Distance, Error, Fleet, Halt, Problem, Random, Route, Solution};

/// How much a window opens.
#[derive(Clone, Copy)]
pub struct Grain {
    /// The most deadheads.
    pub size: usize,
    /// The chance that one which drives no street stays shut.
    pub coarseness: f64,
    /// Its number in a sequence of windows that covers the map evenly.
    pub turn: u32,
}

impl Grain {
    pub fn fine(size: usize) -> Self {
        Self { size, coarseness: 0.0, turn: 0 }
    }

    /// Routes that fit one window of the usual size get that.
    pub fn suiting(problem: &Problem, solution: &Solution, coarseness: f64) -> Self {
        let (tasks, routes) = (solution.task_count(), solution.routes.len());
        // The vertices' own nodes come first, and turns have the rest.
        let vertices = problem.junctions.iter().max().map(|&last| last as usize);
        let size = if tasks <= WINDOW_DEADHEADS {
            WINDOW_DEADHEADS
        } else if vertices.is_some_and(|vertices| problem.network.nodes() > 2 * vertices) {
            TURNING_WINDOW_DEADHEADS
        } else if tasks > LONG_ROUTE * routes {
            LONG_WINDOW_DEADHEADS
        } else {
            WINDOW_DEADHEADS
        };
        Self { size, coarseness, turn: 0 }
    }
}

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
    /// two open deadheads is held together as one stretch. The nearest unserved tasks come too.
    pub fn new(
        problem: &Arc<Problem>,
        fleet: Fleet,
        pools: Option<&[usize]>,
        solution: &Solution,
        grain: Grain,
        random: &mut Random,
        halt: &Halt,
    ) -> Result<Self, Error> {
        let fits = solution.task_count() + solution.unserved.len() <= grain.size;
        let mut window = if fits && grain.coarseness == 0.0 {
            let unserved = solution.unserved.iter().map(|&task| first_way(problem, task));
            let mut ways: Vec<_> = solution.ways().chain(unserved).collect();
            if problem.details.is_some() {
                // In a fixed order, so that the table can be used again.
                ways.sort_unstable();
            }
            let stretches = ways.into_iter().map(Stretch::single);
            let sub = Subproblem::new(problem, fleet, stretches, halt)?;
            Self { sub, is_whole: true, inside: solution.clone(), outside: Solution::default() }
        } else {
            Self::part(problem, fleet, solution, grain, random, halt)?
        };
        if let Some(details) = &problem.details {
            let outside = window.outside.routes.iter().map(|route| &**route);
            window.sub.pools = details.spare(pools.unwrap_or(&details.pools), outside);
        }
        Ok(window)
    }

    fn part(
        problem: &Arc<Problem>,
        fleet: Fleet,
        solution: &Solution,
        grain: Grain,
        random: &mut Random,
        halt: &Halt,
    ) -> Result<Self, Error> {
        let centre = centre(problem, &fleet, solution, grain.turn, random);
        let mut is_open = open_deadheads(problem, &fleet, solution, centre, grain, random, halt)?;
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
        if !solution.unserved.is_empty() {
            let mut unserved = by_distance(problem, &solution.unserved, centre, halt)?;
            let far = unserved
                .split_off(unserved.len().min((UNSERVED_SHARE * grain.size as f64) as usize));
            stretches
                .extend(unserved.into_iter().map(|task| Stretch::single(first_way(problem, task))));
            outside = outside.leaving(problem, far.into_iter().map(|task| task as usize));
        }
        let fleet =
            Fleet { vehicles: fleet.vehicles.saturating_sub(outside.routes.len()), ..fleet };
        let mut sub = Subproblem::new(problem, fleet, stretches, halt)?;
        sub.has_plenty = solution.unserved.len() as f64 > PLENTY * problem.tasks.count() as f64;
        Ok(Self { sub, is_whole: false, inside, outside })
    }

    /// The whole solution again, with `duties` in place of the routes inside.
    pub fn close(&self, duties: &[Duty]) -> Solution {
        let mut solution = self.sub.solution(duties);
        solution.routes.extend(self.outside.routes.iter().cloned());
        solution.leaving(&self.sub.problem, self.outside.unserved.iter().map(|&task| task as usize))
    }
}

fn first_way(problem: &Problem, task: u32) -> u32 {
    problem.tasks.all()[task as usize].ways.start
}

/// The place of work, or end of a route, whose turn it is; half the time on a route that breaks a rule.
fn centre(
    problem: &Problem,
    fleet: &Fleet,
    solution: &Solution,
    turn: u32,
    random: &mut Random,
) -> Node {
    let start_of = |&way: &u32| problem.tasks.way(way).start;
    let broken: Vec<_> = solution.routes.iter().filter(|route| route.excess > 0).collect();
    let served = solution
        .routes
        .iter()
        .flat_map(|route| route.ways.iter().map(start_of).chain([fleet.start]));
    let mut places: Vec<Node> = served.collect();
    if places.is_empty() || (!solution.unserved.is_empty() && random.chance(0.1)) {
        places =
            solution.unserved.iter().map(|&task| start_of(&first_way(problem, task))).collect();
    }
    if !broken.is_empty() && random.chance(0.5) {
        let ways = &broken[random.below(broken.len())].ways;
        return start_of(&ways[random.below(ways.len())]);
    }
    // Nested dissection keeps near places together, and steps of the golden ratio through that order
    // leave no part of the map waiting for long.
    let along = (f64::from(turn) * (5f64.sqrt() - 1.0) / 2.0).fract();
    let at = (along * places.len() as f64) as usize;
    *places.select_nth_unstable_by_key(at, |&node| problem.hierarchy.rank(node)).1
}

/// `centre` in each copy of the network, of which a mixed fleet has one for each set of closures.
fn copies_of(problem: &Problem, centre: Node) -> Vec<Node> {
    let copies = problem.details.as_ref().map_or(1, |details| details.copies) as Node;
    let size = problem.network.nodes() as Node / copies;
    (0..copies).map(|copy| copy * size + centre % size).collect()
}

/// The distance between `centre` and each of `nodes`, in whichever copy that lies.
fn reach(
    problem: &Problem,
    centre: Node,
    nodes: &[Node],
    direction: Direction,
    halt: &Halt,
) -> Result<Vec<Distance>, Error> {
    let centres = copies_of(problem, centre);
    let table = problem.hierarchy.table(&centres, nodes, direction, halt)?;
    let nearest =
        |node| (0..centres.len()).map(|copy| table.get(copy, node)).fold(Distance::MAX, Ord::min);
    Ok((0..nodes.len()).map(nearest).collect())
}

fn by_distance(
    problem: &Problem,
    tasks: &[u32],
    centre: Node,
    halt: &Halt,
) -> Result<Vec<u32>, Error> {
    let starts: Vec<Node> =
        tasks.iter().map(|&task| problem.tasks.way(first_way(problem, task)).start).collect();
    let mut pairs: Vec<_> =
        reach(problem, centre, &starts, Direction::Outward, halt)?.into_iter().zip(tasks).collect();
    pairs.sort_unstable();
    Ok(pairs.into_iter().map(|pair| *pair.1).collect())
}

/// For every deadhead, route after route, whether it is among those that a visit to `centre` would
/// lengthen least.
fn open_deadheads(
    problem: &Problem,
    fleet: &Fleet,
    solution: &Solution,
    centre: Node,
    Grain { size, coarseness, .. }: Grain,
    random: &mut Random,
    halt: &Halt,
) -> Result<Vec<bool>, Error> {
    let way = |way| problem.tasks.way(way);
    let vehicle_of =
        |route: &Route| problem.details.as_ref().map(|details| &details.vehicles[route.vehicle]);
    let (mut origins, mut destinations): (Vec<Node>, Vec<Node>) = Default::default();
    for route in &solution.routes {
        let (own, first) = (vehicle_of(route), way(route.ways[0]).start);
        origins.push(own.map_or(fleet.start, |own| own.start.unwrap_or(first)));
        origins.extend(route.ways.iter().map(|&id| way(id).end));
        destinations.extend(route.ways.iter().map(|&id| way(id).start));
        destinations.push(own.map_or(fleet.start, |own| own.last_node(first, first)));
    }
    let there = reach(problem, centre, &origins, Direction::Inward, halt)?;
    let onward = reach(problem, centre, &destinations, Direction::Outward, halt)?;
    let (mut detours, mut deadhead) = (Vec::with_capacity(origins.len()), 0);
    for route in &solution.routes {
        for (position, &cost) in route.deadheads.iter().enumerate() {
            let is_last = position == route.ways.len();
            let onward = match vehicle_of(route) {
                None if is_last => problem.to_end[centre as usize],
                Some(own) if is_last && own.end == Ending::Anywhere => 0,
                _ => onward[deadhead],
            };
            let follows_on = position > 0
                && !is_last
                && problem.junction(origins[deadhead]) == problem.junction(destinations[deadhead]);
            if !(coarseness > 0.0 && follows_on && random.chance(coarseness)) {
                detours.push((Cost::from(there[deadhead] + onward - cost), deadhead));
            }
            deadhead += 1;
        }
    }
    if detours.len() > size {
        detours.select_nth_unstable(size);
    }
    let mut is_open = vec![false; origins.len()];
    for &(_, deadhead) in detours.iter().take(size) {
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
