//! A small part of a problem, renumbered, with a table of its own that fits the cache.
//!
//! A subproblem's task is a *stretch*: one task of the problem, or several consecutive ones that
//! are held together. Holding the far parts of long routes together lets a subproblem span many
//! routes and stay small.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::network::{Direction, Node, Table};
use crate::tasks::{Tasks, WayId};
use crate::{Cost, Distance, Error, Fleet, Halt, Problem, Route, Solution};

/// The point that stands for the start of a route as an origin, and for its end as a destination.
pub const DEPOT: Node = 0;

/// Consecutive services of the problem, and the deadheads between them.
#[derive(Clone)]
pub struct Stretch {
    ways: Vec<WayId>,
    deadheads: Vec<Distance>,
}

impl Stretch {
    /// The services `range` of `route`.
    pub fn of(route: &Route, range: std::ops::Range<usize>) -> Self {
        let deadheads = route.deadheads[range.start + 1..range.end].to_vec();
        Self { ways: route.ways[range].to_vec(), deadheads }
    }

    /// One service.
    pub fn single(way: WayId) -> Self {
        Self { ways: vec![way], deadheads: Vec::new() }
    }

    /// Every way of serving the same tasks at the same cost.
    fn alternatives(self, problem: &Problem) -> Vec<Self> {
        let tasks = &problem.tasks;
        if let [way] = self.ways[..] {
            return tasks.served_by(way).ways.clone().map(Self::single).collect();
        }
        if !(problem.is_symmetric && self.ways.iter().all(|&way| tasks.turns_round(way))) {
            return vec![self];
        }
        let ways = tasks.backwards(&self.ways).collect();
        let deadheads = self.deadheads.iter().rev().copied().collect();
        vec![self, Self { ways, deadheads }]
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
    outward: Table,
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
        let mut nodes = vec![fleet.start];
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
            let site = point_at(problem.tasks.way(dump).start);
            tasks.push_dump(site, problem.tasks.served_by(dump).service_cost);
            stretches.push(Stretch::single(dump));
        }

        let mut outward = problem.hierarchy.table(&nodes, &nodes, Direction::Outward, halt)?;
        for (point, &node) in nodes.iter().enumerate() {
            outward.set(point, DEPOT as usize, problem.to_end[node as usize]);
        }
        // A vehicle with nothing to serve stays where it is.
        outward.set(DEPOT as usize, DEPOT as usize, 0);
        let is_symmetric = problem.is_symmetric && fleet.returns();
        let inward = (!is_symmetric).then(|| outward.transposed());
        Ok(Self {
            problem: Arc::clone(problem),
            fleet,
            tasks,
            outward,
            inward,
            stretches,
            opened_by,
        })
    }

    /// The cost of driving from one point to another.
    pub fn distance(&self, from: Node, to: Node) -> Distance {
        self.outward.get(from as usize, to as usize)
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

    /// The routes of `solution` in the subproblem's own ways, less what lies outside it, and
    /// without the visits to dump sites.
    pub fn import(&self, solution: &Solution) -> Vec<Vec<WayId>> {
        let inside = |route: &Arc<Route>| -> Vec<WayId> {
            route.ways.iter().filter_map(|way| self.opened_by.get(way).copied()).collect()
        };
        solution.routes.iter().map(inside).filter(|ways| !ways.is_empty()).collect()
    }

    /// The problem's routes for routes in the subproblem's own ways. Empty ones are dropped.
    pub fn export(&self, routes: &[Vec<WayId>]) -> Solution {
        let expand = |route: &Vec<WayId>| {
            let (mut ways, mut deadheads, mut at) = (Vec::new(), Vec::new(), DEPOT);
            for &way in route {
                let stretch = &self.stretches[way as usize];
                deadheads.push(self.distance(at, self.tasks.way(way).start));
                deadheads.extend(&stretch.deadheads);
                ways.extend(&stretch.ways);
                at = self.tasks.way(way).end;
            }
            deadheads.push(self.distance(at, DEPOT));
            Arc::new(Route::new(&self.problem, ways, deadheads))
        };
        routes.iter().filter(|route| !route.is_empty()).map(expand).collect()
    }
}
