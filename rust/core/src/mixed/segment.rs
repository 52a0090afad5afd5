//! Consecutive visits, summed up so that two such sums merge in constant time (Vidal et al., 2013).
//!
//! A new rule on routes is a field here, a line in [`Segment::then`], and a line in
//! [`Vehicle::judge`](super::Vehicle::judge).

use std::array::from_fn;

use super::{Service, Time};
use crate::{Cost, Distance, Load};

/// The most kinds of load.
pub const MOST_LOADS: usize = 4;
/// An amount of each kind.
pub type Loads = [Load; MOST_LOADS];
/// Stands for "no path" in a mixed fleet's tables. The sums of a few that moves make fit 32 bits.
pub const BLOCKED: Distance = 1 << 28;

/// The driving between two visits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Leg {
    /// [`BLOCKED`] if there is no path.
    pub cost: Distance,
    /// How long it takes.
    pub time: Distance,
}

impl Leg {
    /// Where there is no path.
    pub const NONE: Self = Self { cost: BLOCKED, time: BLOCKED };

    /// Its cost, its time and its breaches. Without a path, it is a breach and nothing else.
    fn amounts(self) -> (Cost, Time, i32) {
        if self.cost < BLOCKED { (self.cost.into(), self.time.into(), 0) } else { (0, 0, 1) }
    }
}

impl std::ops::Add for Leg {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (cost, time) =
            (self.cost.saturating_add(other.cost), self.time.saturating_add(other.time));
        Self { cost, time }
    }
}

impl std::iter::Sum for Leg {
    fn sum<I: Iterator<Item = Self>>(legs: I) -> Self {
        legs.fold(Self::default(), std::ops::Add::add)
    }
}

/// Some visits, and the legs between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// Of driving, serving and unloading.
    pub cost: Cost,
    /// Of its tasks.
    pub prize: i64,
    /// With waiting.
    pub duration: Time,
    /// By how much services miss their windows. The clock is turned back at each, so that one
    /// delay is not counted again at every later service.
    pub lateness: Time,
    /// The first and the last moment at which it can start without more waiting or lateness.
    window: (Time, Time),
    /// What it collects before its first dump, and after its last.
    first_trip: Loads,
    last_trip: Loads,
    /// That of the trips in between.
    overload: Load,
    /// Legs without a path, and tasks that are not for the vehicle.
    pub breaches: i32,
    /// Whether it has a visit to a dump site.
    unloads: bool,
    /// Whether a service follows the last such visit.
    pub is_laden: bool,
}

impl Segment {
    /// Later than any route ends, and still safe to add to.
    pub const NEVER: Time = Time::MAX / 8;
    /// No visit at all.
    pub const EMPTY: Self = Self {
        cost: 0,
        prize: 0,
        duration: 0,
        lateness: 0,
        window: (0, Self::NEVER),
        first_trip: [0; MOST_LOADS],
        last_trip: [0; MOST_LOADS],
        overload: 0,
        breaches: 0,
        unloads: false,
        is_laden: false,
    };
    /// Setting out, which every route does at the moment 0.
    pub const START: Self = Self { window: (0, 0), ..Self::EMPTY };

    /// A service. The `pace` stretches its time, and its cost too if that is its time.
    pub fn serving(service: &Service, pace: f64, cost_is_time: bool) -> Self {
        // Rounded up, so that no shift is overrun; but not for the noise in a product that is whole.
        let paced = |amount: i64| (amount as f64 * pace * (1.0 - 1e-14)).ceil() as i64;
        let duration = paced(service.time);
        let (earliest, latest) =
            (service.window.0, service.window.1.min(service.deadline - duration));
        Self {
            cost: if cost_is_time { duration } else { service.cost },
            prize: service.prize,
            duration,
            lateness: (earliest - latest).max(0),
            window: (earliest, latest.max(earliest)),
            first_trip: service.loads,
            last_trip: service.loads,
            is_laden: true,
            ..Self::EMPTY
        }
    }

    /// A visit to a dump site.
    pub fn unloading(visit: &Service) -> Self {
        Self { cost: visit.cost, duration: visit.time, unloads: true, ..Self::EMPTY }
    }

    /// The same, where it is not allowed.
    pub fn breached(self) -> Self {
        Self { breaches: self.breaches + 1, ..self }
    }

    /// The same, as if it owed no visit to a dump site.
    pub fn emptied(self) -> Self {
        Self { is_laden: false, ..self }
    }

    /// How far its start can be moved.
    pub fn slack(&self) -> Time {
        self.window.1 - self.window.0
    }

    /// What it collects before any dump.
    pub fn loads(&self) -> &Loads {
        &self.first_trip
    }

    /// Whether it has a visit to a dump site.
    pub fn unloads(&self) -> bool {
        self.unloads
    }

    /// This, and `next` after a `leg`.
    #[inline]
    pub fn then(&self, leg: Leg, next: &Self, capacity: &Loads) -> Self {
        let (cost, time, breaches) = leg.amounts();
        let until_next = self.duration - self.lateness + time;
        let waiting = (next.window.0 - until_next - self.window.1).max(0);
        let delay = (self.window.0 + until_next - next.window.1).max(0);
        let across: Loads = from_fn(|kind| self.last_trip[kind] + next.first_trip[kind]);
        let closed = if self.unloads && next.unloads { excess(&across, capacity) } else { 0 };
        Self {
            cost: self.cost + cost + next.cost,
            prize: self.prize + next.prize,
            duration: self.duration + time + waiting + next.duration,
            lateness: self.lateness + delay + next.lateness,
            window: (
                (next.window.0 - until_next).max(self.window.0) - waiting,
                (next.window.1 - until_next).min(self.window.1) + delay,
            ),
            first_trip: if self.unloads { self.first_trip } else { across },
            last_trip: if next.unloads { next.last_trip } else { across },
            overload: self.overload + closed + next.overload,
            breaches: self.breaches + breaches + next.breaches,
            unloads: self.unloads || next.unloads,
            is_laden: next.is_laden || (self.is_laden && !next.unloads),
        }
    }

    /// The same as [`Self::then`] in place, where nothing has a window and `next` does not unload.
    #[inline]
    pub fn append(&mut self, leg: Leg, next: &Self) {
        let (cost, time, breaches) = leg.amounts();
        self.cost += cost + next.cost;
        self.prize += next.prize;
        self.duration += time + next.duration;
        self.breaches += breaches + next.breaches;
        self.is_laden |= next.is_laden;
        self.last_trip = from_fn(|kind| self.last_trip[kind] + next.last_trip[kind]);
        if !self.unloads {
            self.first_trip = self.last_trip;
        }
    }

    /// The lateness of this start of a route, `visit` and `rest` together, without a full merge.
    #[inline]
    pub fn lateness_with(&self, [there, onward]: [Leg; 2], visit: &Self, rest: &Self) -> Time {
        let arrival = self.duration - self.lateness + there.amounts().1;
        let start = arrival.clamp(visit.window.0, visit.window.1);
        let next = start + visit.duration - visit.lateness + onward.amounts().1;
        let delays = (arrival - start).max(0) + (next - rest.window.1).max(0);
        self.lateness + visit.lateness + rest.lateness + delays
    }

    /// Less one of its legs. It holds only where nothing waits and nothing is late.
    pub fn without(&self, leg: Leg) -> Self {
        let (cost, time, breaches) = leg.amounts();
        Self {
            cost: self.cost - cost,
            duration: self.duration - time,
            breaches: self.breaches - breaches,
            ..*self
        }
    }

    /// By how much its trips exceed the `capacity`, if it is a whole route.
    pub fn overload(&self, capacity: &Loads) -> Load {
        let last = if self.unloads { excess(&self.last_trip, capacity) } else { 0 };
        excess(&self.first_trip, capacity) + self.overload + last
    }
}

fn excess(loads: &Loads, capacity: &Loads) -> Load {
    loads.iter().zip(capacity).map(|(load, most)| (load - most).max(0)).sum()
}
