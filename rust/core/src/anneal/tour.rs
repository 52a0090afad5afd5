//! One route of a subproblem, laid out for finding the cheapest insertion.

use std::ops::Range;

use super::penalty::Score;
use crate::fleet::NO_LIMIT;
use crate::mixed::Segment;
use crate::network::Node;
use crate::subproblem::Subproblem;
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
    pub const fn idle_at(home: usize) -> Self {
        Self { from: home as u16, to: home as u16, cost: 0 }
    }

    pub fn new(sub: &Subproblem, from: Node, to: Node) -> Self {
        Self { from: from as u16, to: to as u16, cost: sub.distance(from, to) }
    }
}

/// A route that may be empty. Its fields are changed only here.
#[derive(Clone, Debug, PartialEq)]
pub struct Tour {
    pub ways: Vec<WayId>,
    pub gaps: Vec<Gap>,
    pub load: Load,
    /// Services and gaps; the fixed cost is not included.
    pub cost: Cost,
    /// Its type, which is also the point at which it starts and ends.
    pub vehicle: usize,
    /// For `load`, which is the first kind alone.
    pub capacity: Load,
    /// How much its overload counts, beside that of the others. `Tours` sets it.
    pub weight: f64,
    /// In a mixed fleet, the sum of all its segments and what that comes to. `Tours` sets it.
    pub summary: (Segment, Score),
}

impl Tour {
    pub fn empty(sub: &Subproblem, vehicle: usize) -> Self {
        let mut tour = Self {
            ways: Vec::new(),
            gaps: Vec::new(),
            load: 0,
            cost: 0,
            vehicle,
            capacity: sub.fleet.capacity,
            weight: 1.0,
            summary: (Segment::START, Score::default()),
        };
        tour.reassign(sub, vehicle, &[]);
        tour
    }

    /// The weighted overload that it would gain with `more` load, which may be negative.
    pub fn overload_delta(&self, more: Load) -> f64 {
        let over = self.load - self.capacity;
        self.weight * ((over + more).max(0) - over.max(0)) as f64
    }

    /// Serves `ways` instead, with another type of vehicle.
    pub fn reassign(&mut self, sub: &Subproblem, vehicle: usize, ways: &[WayId]) {
        self.vehicle = vehicle;
        if let Some(details) = &sub.problem.details {
            let unloads = sub.fleet.unloading.is_some();
            self.capacity = if unloads { NO_LIMIT } else { details.vehicles[vehicle].capacity[0] };
        }
        self.assign(sub, ways);
    }

    /// Becomes a copy of `other`, without allocating.
    pub fn copy(&mut self, sub: &Subproblem, other: &Self) {
        self.ways.clone_from(&other.ways);
        self.gaps.clone_from(&other.gaps);
        self.take_figures(sub, other);
    }

    fn take_figures(&mut self, sub: &Subproblem, other: &Self) {
        (self.load, self.cost, self.vehicle) = (other.load, other.cost, other.vehicle);
        if sub.is_mixed() {
            (self.capacity, self.summary) = (other.capacity, other.summary);
        }
    }

    /// Becomes `other`, which is left with spare memory.
    pub fn swap(&mut self, sub: &Subproblem, other: &mut Self) {
        std::mem::swap(&mut self.ways, &mut other.ways);
        std::mem::swap(&mut self.gaps, &mut other.gaps);
        self.take_figures(sub, other);
    }

    /// Serves `ways` instead.
    pub fn assign(&mut self, sub: &Subproblem, ways: &[WayId]) {
        self.ways.clear();
        self.ways.extend_from_slice(ways);
        self.gaps.clear();
        let (mut at, mut load, mut cost) = (self.vehicle as Node, 0, 0);
        self.gaps.extend(ways.iter().map(|&id| {
            let (way, task) = (sub.tasks.way(id), sub.tasks.served_by(id));
            let gap = Gap::new(sub, at, way.start);
            at = way.end;
            load += task.demand;
            cost += task.service_cost + Cost::from(gap.cost);
            gap
        }));
        let home = Gap::new(sub, at, self.vehicle as Node);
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
}
