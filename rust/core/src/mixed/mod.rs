//! What a mixed fleet adds to a problem: types of vehicle, time, several loads and prizes.
//!
//! All these rules meet in one place. A stretch of a route is summed up as a [`Segment`], two
//! segments merge in constant time, and [`Vehicle::judge`] says what a whole route costs and by how
//! much it breaks the rules. A problem without [`Details`] never touches any of this.

mod clock;
mod segment;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod vehicle;

pub use clock::Clock;
pub use segment::{BLOCKED, Leg, Loads, MOST_LOADS, Segment};
pub use vehicle::{Ending, Vehicle, Verdict};

use std::sync::OnceLock;

use crate::network::{Direction, Node, Table};
use crate::tasks::{Tasks, WayId};
use crate::{Cost, Error, Halt, Problem, Route};

/// A span of time, or a moment counted from when the routes start.
pub type Time = i64;

/// What serving one way takes, at a pace of 1.
#[derive(Clone, Copy, Debug)]
pub struct Service {
    /// It may differ between the ways of a task.
    pub cost: Cost,
    /// How long it lasts.
    pub time: Time,
    /// What it adds to each kind of load.
    pub loads: Loads,
    /// The first and the last moment at which it may start.
    pub window: (Time, Time),
    /// When it must be finished.
    pub deadline: Time,
    /// What leaving it out forgoes.
    pub prize: i64,
}

impl Service {
    /// Whether it has a window or a deadline.
    pub fn is_bound(&self) -> bool {
        self.window.0 > 0 || self.window.1.min(self.deadline) < Segment::NEVER
    }
}

/// The rules that a plain [`Fleet`](crate::Fleet) cannot state.
pub struct Details {
    /// The types. One that may start from several depots is listed once for each.
    pub vehicles: Vec<Vehicle>,
    /// How many vehicles each pool has.
    pub pools: Vec<usize>,
    /// For each way, and then for each dump site.
    pub services: Vec<Service>,
    /// Given if time is not the same as cost.
    pub clock: Option<Clock>,
    /// The network is this many unconnected copies of equal size, each without the streets that
    /// are closed to some types. The first has them all, and every task's first way.
    pub copies: usize,
    /// Whether tasks may be left out, for their prizes.
    pub are_optional: bool,
    /// Whether any service has a window or a deadline.
    pub has_windows: bool,
    /// The legs between all tasks, once a subproblem has had them all, and the nodes they are for.
    pub all_legs: OnceLock<(Vec<Node>, Legs)>,
}

impl Details {
    /// The one kind of vehicle, if the types differ only in their depots and no rule needs segments.
    pub fn common_vehicle(&self, tasks: &Tasks) -> Option<&Vehicle> {
        let first = &self.vehicles[0];
        let terms = |own: &Vehicle| (own.pool, own.capacity, own.fixed_cost, own.max_cost);
        let is_alike = |own: &Vehicle| {
            terms(own) == terms(first)
                && (own.shift, own.pace, own.running_cost) == (Segment::NEVER, 1.0, 1.0)
                && own.start.is_some_and(|start| own.end == Ending::At(start))
                && !own.may_serve.contains(&false)
        };
        let is_simple = |(way, own): (usize, &Service)| {
            own.cost == tasks.served_by(way as WayId).service_cost && own.loads[1..] == [0; 3]
        };
        (!(self.clock.is_some() || self.has_windows || self.are_optional)
            && tasks.dumps().is_empty()
            && self.vehicles.iter().all(is_alike)
            && self.services.iter().enumerate().all(is_simple))
        .then_some(first)
    }

    /// The vehicles that each pool has left beside those of `routes`.
    pub fn spare<'a>(
        &self,
        pools: &[usize],
        routes: impl Iterator<Item = &'a Route>,
    ) -> Vec<usize> {
        let mut spare = pools.to_vec();
        for route in routes {
            let left = &mut spare[self.vehicles[route.vehicle].pool];
            *left = left.saturating_sub(1);
        }
        spare
    }
}

/// The costs and, where they differ from those, the times of the cheapest paths between some nodes.
#[derive(Clone)]
pub struct Legs {
    /// No cell is above [`BLOCKED`].
    pub costs: Table,
    /// None if they are the costs.
    pub times: Option<Table>,
}

impl Legs {
    /// From each source to each target.
    pub fn new(
        problem: &Problem,
        sources: &[Node],
        targets: &[Node],
        halt: &Halt,
    ) -> Result<Self, Error> {
        let Some(clock) = &problem.mixed().clock else {
            let costs = problem.hierarchy.table(sources, targets, Direction::Outward, halt)?;
            return Ok(Self { costs: costs.map(|cost| cost.min(BLOCKED)), times: None });
        };
        let both = clock.hierarchy.table(sources, targets, Direction::Outward, halt)?;
        let times = Some(both.map(|weight| Clock::leg(weight).time));
        Ok(Self { costs: both.map(|weight| Clock::leg(weight).cost), times })
    }

    /// One of them.
    pub fn get(&self, source: usize, target: usize) -> Leg {
        let cost = self.costs.get(source, target);
        Leg { cost, time: self.times.as_ref().map_or(cost, |times| times.get(source, target)) }
    }
}

impl Problem {
    /// The details of a problem that is known to have them.
    pub fn mixed(&self) -> &Details {
        self.details.as_ref().expect("only a mixed fleet's code asks")
    }

    /// A service or a visit to a dump site, as one type of vehicle would make it.
    pub fn segment(&self, vehicle: usize, way: WayId) -> Segment {
        let details = self.mixed();
        let (vehicle, service) = (&details.vehicles[vehicle], &details.services[way as usize]);
        let own = if self.tasks.is_dump(way) {
            Segment::unloading(service)
        } else {
            Segment::serving(service, vehicle.pace, details.clock.is_none())
        };
        if vehicle.may_serve[way as usize] { own } else { own.breached() }
    }

    /// The visits `ways`, with the `legs` between them.
    pub fn stretch(
        &self,
        vehicle: usize,
        ways: &[WayId],
        legs: impl Iterator<Item = Leg>,
    ) -> Segment {
        let capacity = &self.mixed().vehicles[vehicle].capacity;
        ways[1..].iter().zip(legs).fold(self.segment(vehicle, ways[0]), |so_far, (&way, leg)| {
            so_far.then(leg, &self.segment(vehicle, way), capacity)
        })
    }

    /// A mixed fleet's route, with a leg before each visit and one after the last.
    pub fn route(&self, vehicle: usize, ways: Vec<WayId>, legs: &[Leg]) -> Route {
        let own = &self.mixed().vehicles[vehicle];
        let visits = self.stretch(vehicle, &ways, legs[1..].iter().copied());
        let whole = Segment::START.then(legs[0], &visits, &own.capacity);
        let verdict = own.judge(&whole.then(legs[ways.len()], &Segment::EMPTY, &own.capacity));
        Route {
            load: ways.iter().map(|&way| self.tasks.served_by(way).demand).sum(),
            surcharge: self.territory.surcharge(self.tasks.served(&ways)),
            ways,
            deadheads: legs.iter().map(|leg| leg.cost).collect(),
            cost: verdict.cost,
            excess: verdict.overload + verdict.overtime,
            vehicle,
            times: legs.iter().map(|leg| leg.time).collect(),
            duration: verdict.duration,
        }
    }

    /// The same, where the legs are not known yet.
    pub fn measured(&self, vehicle: usize, ways: Vec<WayId>, halt: &Halt) -> Result<Route, Error> {
        /// Legs to a table, whose diagonal alone is wanted.
        const BATCH: usize = 32;
        let own = &self.mixed().vehicles[vehicle];
        let (first, last) = (self.tasks.way(ways[0]), self.tasks.way(ways[ways.len() - 1]));
        let mut origins = vec![own.start.unwrap_or(first.start)];
        origins.extend(ways.iter().map(|&way| self.tasks.way(way).end));
        let mut destinations: Vec<Node> =
            ways.iter().map(|&way| self.tasks.way(way).start).collect();
        destinations.push(own.last_node(first.start, last.end));
        let mut legs = Vec::with_capacity(origins.len());
        for (from, to) in origins.chunks(BATCH).zip(destinations.chunks(BATCH)) {
            let table = Legs::new(self, from, to, halt)?;
            legs.extend((0..from.len()).map(|leg| table.get(leg, leg)));
        }
        Ok(self.route(vehicle, ways, &legs))
    }
}
