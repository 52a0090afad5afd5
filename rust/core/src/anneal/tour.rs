//! One route of a subproblem, laid out for finding the cheapest insertion.

use std::ops::Range;

use crate::network::Node;
use crate::subproblem::{DEPOT, Subproblem};
use crate::tasks::WayId;
use crate::{Cost, Distance, Load};

/// The deadheading between two services. Gap `i` comes before service `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    pub from: u16,
    pub to: u16,
    pub cost: Distance,
}

impl Gap {
    /// The one gap of an empty tour.
    pub const IDLE: Self = Self { from: DEPOT as u16, to: DEPOT as u16, cost: 0 };

    pub fn new(sub: &Subproblem, from: Node, to: Node) -> Self {
        Self { from: from as u16, to: to as u16, cost: sub.distance(from, to) }
    }
}

/// A route that may be empty. Its fields are changed only here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tour {
    pub ways: Vec<WayId>,
    pub gaps: Vec<Gap>,
    pub load: Load,
    /// Services and gaps; the fixed cost is not included.
    pub cost: Cost,
}

impl Tour {
    pub fn empty() -> Self {
        Self { ways: Vec::new(), gaps: vec![Gap::IDLE], load: 0, cost: 0 }
    }

    /// Becomes a copy of `other`, without allocating.
    pub fn copy(&mut self, other: &Self) {
        self.ways.clone_from(&other.ways);
        self.gaps.clone_from(&other.gaps);
        (self.load, self.cost) = (other.load, other.cost);
    }

    /// Serves `ways` instead.
    pub fn assign(&mut self, sub: &Subproblem, ways: &[WayId]) {
        self.ways.clear();
        self.ways.extend_from_slice(ways);
        self.gaps.clear();
        let (mut at, mut load, mut cost) = (DEPOT, 0, 0);
        self.gaps.extend(ways.iter().map(|&id| {
            let (way, task) = (sub.tasks.way(id), sub.tasks.served_by(id));
            let gap = Gap::new(sub, at, way.start);
            at = way.end;
            load += task.demand;
            cost += task.service_cost + Cost::from(gap.cost);
            gap
        }));
        let home = Gap::new(sub, at, DEPOT);
        self.gaps.push(home);
        (self.load, self.cost) = (load, cost + Cost::from(home.cost));
    }

    pub fn insert(&mut self, sub: &Subproblem, position: usize, id: WayId) {
        let (way, task) = (sub.tasks.way(id), sub.tasks.served_by(id));
        let old = self.gaps[position];
        let before = Gap::new(sub, old.from.into(), way.start);
        let after = Gap::new(sub, way.end, old.to.into());
        self.gaps[position] = after;
        self.gaps.insert(position, before);
        self.ways.insert(position, id);
        self.load += task.demand;
        self.cost += task.service_cost + Cost::from(before.cost + after.cost - old.cost);
    }

    pub fn remove(&mut self, sub: &Subproblem, positions: Range<usize>) {
        let (first, last) = (self.gaps[positions.start], self.gaps[positions.end]);
        let joined = Gap::new(sub, first.from.into(), last.to.into());
        for (way, gap) in self.ways.drain(positions.clone()).zip(self.gaps.drain(positions.clone()))
        {
            let task = sub.tasks.served_by(way);
            self.load -= task.demand;
            self.cost -= task.service_cost + Cost::from(gap.cost);
        }
        self.gaps[positions.start] = joined;
        self.cost += Cost::from(joined.cost - last.cost);
    }

    /// Where `task` is served. It must be in this tour.
    pub fn position(&self, sub: &Subproblem, task: usize) -> usize {
        let ways = &sub.tasks.all()[task].ways;
        self.ways.iter().position(|way| ways.contains(way)).expect("tour_of is kept up to date")
    }

    /// The gaps and the load of each trip. Visits to dump sites divide a tour into trips.
    pub fn trips(&self, sub: &Subproblem) -> impl Iterator<Item = (Range<usize>, Load)> {
        self.ways.split(|&way| sub.tasks.is_dump(way)).scan(0, |end, ways| {
            let start = std::mem::replace(end, *end + ways.len() + 1);
            Some((start..*end, ways.iter().map(|&way| sub.tasks.served_by(way).demand).sum()))
        })
    }

    /// What the services at `positions` collect.
    pub fn load_of(&self, sub: &Subproblem, positions: Range<usize>) -> Load {
        self.ways[positions].iter().map(|&way| sub.tasks.served_by(way).demand).sum()
    }
}
