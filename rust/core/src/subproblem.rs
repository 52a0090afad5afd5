//! A small part of a problem, renumbered, with a table of its own that fits the cache.
//!
//! A subproblem's task is a *stretch*: one task of the problem, or several consecutive ones that
//! are held together. Holding the far parts of long routes together lets a subproblem span many
//! routes and stay small.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::mixed::{Ending, Leg, Legs, Segment};
use crate::network::{Direction, Node, Row, Table};
use crate::tasks::{Tasks, WayId};
use crate::{Cost, Distance, Error, Fleet, Halt, Problem, Route, Solution};

/// The point that stands for the start of a route as an origin, and for its end as a destination.
/// A mixed fleet has one for each type of vehicle, by its number.
pub const DEPOT: Node = 0;

/// A type of vehicle, and its visits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Duty {
    /// It is 0 unless the fleet is mixed.
    pub vehicle: usize,
    /// In order.
    pub ways: Vec<WayId>,
}

impl From<Vec<WayId>> for Duty {
    fn from(ways: Vec<WayId>) -> Self {
        Self { vehicle: 0, ways }
    }
}

/// Consecutive services of the problem, and the deadheads between them.
#[derive(Clone)]
pub struct Stretch {
    ways: Vec<WayId>,
    deadheads: Vec<Distance>,
    /// Only in a mixed fleet.
    times: Vec<Distance>,
}

impl Stretch {
    /// The services `range` of `route`.
    pub fn of(route: &Route, range: std::ops::Range<usize>) -> Self {
        let deadheads = route.deadheads[range.start + 1..range.end].to_vec();
        let times = route.times.get(range.start + 1..range.end).unwrap_or_default().to_vec();
        Self { ways: route.ways[range].to_vec(), deadheads, times }
    }

    /// One service.
    pub fn single(way: WayId) -> Self {
        Self { ways: vec![way], deadheads: Vec::new(), times: Vec::new() }
    }

    /// Every way of serving the same tasks at the same cost.
    fn alternatives(self, problem: &Problem) -> Vec<Self> {
        let tasks = &problem.tasks;
        if let [way] = self.ways[..] {
            return tasks.served_by(way).ways.clone().map(Self::single).collect();
        }
        if problem.needs_segments
            || !(problem.is_symmetric && self.ways.iter().all(|&way| tasks.turns_round(way)))
        {
            return vec![self];
        }
        let ways = tasks.backwards(&self.ways).collect();
        let deadheads = self.deadheads.iter().rev().copied().collect();
        let times = self.times.iter().rev().copied().collect();
        vec![self, Self { ways, deadheads, times }]
    }

    fn legs(&self) -> impl Iterator<Item = Leg> {
        self.deadheads.iter().zip(&self.times).map(|(&cost, &time)| Leg { cost, time })
    }
}

/// Some stretches, and the distances between their ends, which are called *points*.
pub struct Subproblem {
    /// The whole that this is a part of.
    pub problem: Arc<Problem>,
    /// The rules, which may differ from the problem's.
    pub fleet: Fleet,
    /// One task for each stretch. Its ways start and end at points.
    pub tasks: Tasks,
    /// The number of points at which routes start, which is that of the types of vehicle.
    pub homes: usize,
    /// Whether so many tasks go unserved that one which is dear for its prize is better left.
    pub has_plenty: bool,
    /// For a mixed fleet: how many vehicles of each pool it may use.
    pub pools: Vec<usize>,
    /// For a mixed fleet: what each way comes to, for each type of vehicle.
    pub segments: Vec<Vec<Segment>>,
    /// Whether any service has a window or a deadline.
    pub has_windows: bool,
    outward: Table,
    /// The time of each distance, where a mixed fleet's differs from it.
    times: Option<Table>,
    /// The transpose of `outward`, unless that is the same.
    inward: Option<Table>,
    /// What each of the subproblem's ways stands for.
    stretches: Vec<Stretch>,
    /// The subproblem's way that starts with a given way of the problem.
    opened_by: FxHashMap<WayId, WayId>,
}

impl Subproblem {
    /// The subproblem of all the tasks that `solution` serves, each on its own.
    pub fn covering(
        problem: &Arc<Problem>,
        solution: &Solution,
        halt: &Halt,
    ) -> Result<Self, Error> {
        Self::new(problem, problem.fleet, solution.ways().map(Stretch::single), halt)
    }

    /// The subproblem of the given stretches, which must not share a task. It has every dump
    /// site, so stretches that are only a visit to one are left out.
    pub fn new(
        problem: &Arc<Problem>,
        fleet: Fleet,
        parts: impl IntoIterator<Item = Stretch>,
        halt: &Halt,
    ) -> Result<Self, Error> {
        let mut nodes = match &problem.details {
            Some(details) => {
                details.vehicles.iter().map(|each| each.start.unwrap_or(fleet.start)).collect()
            }
            None => vec![fleet.start],
        };
        let mut points = FxHashMap::default();
        let mut point_at = |node: Node| {
            *points.entry(node).or_insert_with(|| {
                nodes.push(node);
                nodes.len() as Node - 1
            })
        };
        let (mut tasks, mut stretches, mut opened_by) =
            (Tasks::default(), vec![], FxHashMap::default());
        let is_dump = |&way: &WayId| problem.tasks.is_dump(way);
        for part in parts.into_iter().filter(|part| !part.ways.iter().all(is_dump)) {
            let served = || part.ways.iter().map(|&way| problem.tasks.served_by(way));
            // Whole trips that are held together count as a full load, so they stay whole.
            let has_dump = part.ways.iter().any(is_dump);
            let demand =
                if has_dump { fleet.hold() } else { served().map(|task| task.demand).sum() };
            let service_cost = served().map(|task| task.service_cost).sum::<Cost>()
                + part.deadheads.iter().map(|&deadhead| Cost::from(deadhead)).sum::<Cost>();
            let mut ends = Vec::new();
            for stretch in part.alternatives(problem) {
                let (first, last) = (stretch.ways[0], stretch.ways[stretch.ways.len() - 1]);
                let start = point_at(problem.tasks.way(first).start);
                ends.push((start, point_at(problem.tasks.way(last).end)));
                if stretch.ways.len() == 1 || ends.len() == 1 {
                    opened_by.insert(first, stretches.len() as WayId);
                }
                stretches.push(stretch);
            }
            tasks.push(demand, service_cost, &ends);
        }
        for dump in problem.tasks.dumps() {
            let site = problem.tasks.way(dump);
            let site = (point_at(site.start), point_at(site.end));
            if problem.details.is_some() {
                opened_by.insert(dump, stretches.len() as WayId);
            }
            tasks.push_dump(site, problem.tasks.served_by(dump).service_cost);
            stretches.push(Stretch::single(dump));
        }

        let Legs { costs: outward, times } = match &problem.details {
            Some(details) => match details.all_legs.get() {
                Some((known, legs)) if *known == nodes => legs.clone(),
                _ => {
                    let legs = mixed_legs(problem, &nodes, halt)?;
                    if tasks.count() == problem.tasks.count() {
                        details.all_legs.get_or_init(|| (nodes, legs.clone()));
                    }
                    legs
                }
            },
            None => Legs { costs: distances(problem, &nodes, halt)?, times: None },
        };
        let returns = problem.details.as_ref().map_or(fleet.returns(), |_| !problem.needs_segments);
        let is_symmetric = problem.is_symmetric && returns;
        let homes = problem.details.as_ref().map_or(1, |details| details.vehicles.len());
        let types = if problem.needs_segments { homes } else { 0 };
        let segments_of = |vehicle| {
            stretches.iter().map(|each| problem.stretch(vehicle, &each.ways, each.legs())).collect()
        };
        Ok(Self {
            problem: Arc::clone(problem),
            fleet,
            tasks,
            homes,
            has_plenty: false,
            pools: problem.details.as_ref().map_or(Vec::new(), |details| details.pools.clone()),
            segments: (0..types).map(segments_of).collect(),
            has_windows: problem.details.as_ref().is_some_and(|details| details.has_windows),
            inward: (!is_symmetric).then(|| outward.transposed().padded()),
            outward: outward.padded(),
            times,
            stretches,
            opened_by,
        })
    }

    /// Whether tours are judged by segments.
    pub fn is_mixed(&self) -> bool {
        !self.segments.is_empty()
    }

    /// A mixed fleet's driving from one point to another.
    #[inline]
    pub fn leg(&self, from: Node, to: Node) -> Leg {
        self.leg_over(from, to, self.distance(from, to))
    }

    /// The same, where its cost is known.
    #[inline]
    pub fn leg_over(&self, from: Node, to: Node, cost: Distance) -> Leg {
        Leg {
            cost,
            time: self.times.as_ref().map_or(cost, |times| times.get(from as usize, to as usize)),
        }
    }

    /// The cost of driving from one point to another.
    pub fn distance(&self, from: Node, to: Node) -> Distance {
        self.outward.get(from as usize, to as usize)
    }

    /// The problem's tasks that one of the subproblem's stands for.
    pub fn members(&self, task: usize) -> impl Iterator<Item = usize> {
        self.problem.tasks.served(&self.stretches[self.tasks.all()[task].ways.start as usize].ways)
    }

    /// The number of points.
    pub fn points(&self) -> usize {
        self.distances_from(DEPOT).len()
    }

    /// The distance from `point` to every point.
    pub fn distances_from(&self, point: Node) -> &[Distance] {
        self.outward.row(point as usize)
    }

    /// The distance from every point to `point`.
    pub fn distances_to(&self, point: Node) -> &[Distance] {
        self.inward.as_ref().unwrap_or(&self.outward).row(point as usize)
    }

    /// As [`Self::distances_from`], for the hot loops.
    pub fn row_from(&self, point: Node) -> Row<'_> {
        self.outward.wide_row(point as usize)
    }

    /// As [`Self::distances_to`], for the hot loops.
    pub fn row_to(&self, point: Node) -> Row<'_> {
        self.inward.as_ref().unwrap_or(&self.outward).wide_row(point as usize)
    }

    /// The routes of `solution` in the subproblem's own ways, less what lies outside it. Only a
    /// mixed fleet's keep their visits to dump sites.
    pub fn duties(&self, solution: &Solution) -> Vec<Duty> {
        let inside = |route: &Arc<Route>| {
            let (mut ways, mut position) = (Vec::new(), 0);
            while let Some(way) = route.ways.get(position) {
                let own = self.opened_by.get(way).copied();
                position += own.map_or(1, |own| self.stretches[own as usize].ways.len());
                ways.extend(own);
            }
            Duty { vehicle: route.vehicle, ways }
        };
        solution.routes.iter().map(inside).filter(|duty| !duty.ways.is_empty()).collect()
    }

    /// The problem's routes for routes in the subproblem's own ways. Empty ones are dropped, and
    /// the tasks that none has are unserved.
    pub fn solution(&self, duties: &[Duty]) -> Solution {
        let used = duties.iter().filter(|duty| !duty.ways.is_empty());
        if self.problem.details.is_none() {
            return used.map(|duty| Arc::new(self.route(&duty.ways))).collect();
        }
        let mut is_served = vec![false; self.tasks.count() + self.tasks.dumps().len()];
        duties
            .iter()
            .flat_map(|duty| &duty.ways)
            .for_each(|&way| is_served[self.tasks.index_of(way)] = true);
        let left = (0..self.tasks.count()).filter(|&task| !is_served[task]);
        let unserved = left.flat_map(|task| self.members(task));
        used.map(|duty| Arc::new(self.mixed_route(duty)))
            .collect::<Solution>()
            .leaving(&self.problem, unserved)
    }

    /// As [`Self::duties`], for vehicles that are all alike.
    pub fn import(&self, solution: &Solution) -> Vec<Vec<WayId>> {
        self.duties(solution).into_iter().map(|duty| duty.ways).collect()
    }

    /// As [`Self::solution`], for vehicles that are all alike.
    pub fn export(&self, routes: &[Vec<WayId>]) -> Solution {
        routes
            .iter()
            .filter(|ways| !ways.is_empty())
            .map(|ways| Arc::new(self.route(ways)))
            .collect()
    }

    fn route(&self, own_ways: &[WayId]) -> Route {
        let (mut ways, mut deadheads, mut at) = (Vec::new(), Vec::new(), DEPOT);
        for &way in own_ways {
            let stretch = &self.stretches[way as usize];
            deadheads.push(self.distance(at, self.tasks.way(way).start));
            deadheads.extend(&stretch.deadheads);
            ways.extend(&stretch.ways);
            at = self.tasks.way(way).end;
        }
        deadheads.push(self.distance(at, DEPOT));
        Route::new(&self.problem, ways, deadheads)
    }

    fn mixed_route(&self, duty: &Duty) -> Route {
        let (mut ways, mut legs, mut at) = (Vec::new(), Vec::new(), duty.vehicle as Node);
        for &way in &duty.ways {
            let stretch = &self.stretches[way as usize];
            legs.push(self.leg(at, self.tasks.way(way).start));
            legs.extend(stretch.legs());
            ways.extend(&stretch.ways);
            at = self.tasks.way(way).end;
        }
        let is_round = self.problem.mixed().vehicles[duty.vehicle].end == Ending::WhereItBegan;
        legs.push(self.leg(
            at,
            if is_round { self.tasks.way(duty.ways[0]).start } else { duty.vehicle as Node },
        ));
        self.problem.route(duty.vehicle, ways, &legs)
    }
}

fn distances(problem: &Problem, nodes: &[Node], halt: &Halt) -> Result<Table, Error> {
    let mut table = problem.hierarchy.table(nodes, nodes, Direction::Outward, halt)?;
    for (point, &node) in nodes.iter().enumerate() {
        table.set(point, DEPOT as usize, problem.to_end[node as usize]);
    }
    // A vehicle with nothing to serve stays where it is.
    table.set(DEPOT as usize, DEPOT as usize, 0);
    Ok(table)
}

/// The first `nodes` are where each type of vehicle starts.
fn mixed_legs(problem: &Problem, nodes: &[Node], halt: &Halt) -> Result<Legs, Error> {
    let (vehicles, mut targets) = (&problem.mixed().vehicles, nodes.to_vec());
    for (target, vehicle) in targets.iter_mut().zip(vehicles) {
        *target = vehicle.last_node(*target, *target);
    }
    let mut legs = Legs::new(problem, nodes, &targets, halt)?;
    for table in [Some(&mut legs.costs), legs.times.as_mut()].into_iter().flatten() {
        for (home, vehicle) in vehicles.iter().enumerate() {
            table.set(home, home, 0);
            for point in 0..nodes.len() {
                if vehicle.start.is_none() {
                    table.set(home, point, 0);
                }
                if !matches!(vehicle.end, Ending::At(_)) {
                    table.set(point, home, 0);
                }
            }
        }
    }
    Ok(legs)
}
