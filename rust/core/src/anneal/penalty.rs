//! Rules may be broken at a price, which is steered to keep the search on the edge of feasibility.

use std::ops::{AddAssign, SubAssign};

use super::tour::Tour;
use super::tuning::{
    FIRST_MARKUP, HIGHEST_PRICE, LARGEST_STEP, LEAST_LATENESS_PRICE, LEAST_MARKUP,
    MARKUP_WITH_DUMPS, PRIZE_MARKUP, RISE, SWING,
};
use crate::mixed::BLOCKED;
use crate::network::Node;
use crate::subproblem::Subproblem;
use crate::tasks::Way;
use crate::{Cost, FAR, Load};

/// What some tours cost, and by how much they break the rules.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Score {
    /// With the strain, where routes are to be balanced.
    pub cost: Cost,
    /// Without it.
    pub plain_cost: Cost,
    pub overload: Load,
    /// What the tours' own weights add to that, or take from it.
    pub blame: f64,
    pub overtime: Cost,
    /// Of the optional tasks served.
    pub prize: i64,
    /// For borders and for changes. It belongs to no one tour, and only `Tours` counts it.
    pub surcharge: Cost,
    /// The part of that which is for islands.
    pub for_islands: Cost,
    /// A hash of which tour serves each task. While it stays the same, so do the islands.
    pub sharing: u64,
}

impl Score {
    #[inline]
    pub fn of(tour: &Tour, sub: &Subproblem) -> Self {
        if sub.is_mixed() {
            return tour.summary.1;
        }
        let fleet = &sub.fleet;
        let cost = tour.cost + if tour.ways.is_empty() { 0 } else { fleet.fixed_cost };
        let overload = fleet.overload(tour.load);
        Self {
            cost: cost + fleet.strain(cost),
            plain_cost: cost,
            overload,
            blame: (tour.weight - 1.0) * overload as f64,
            overtime: fleet.overtime(cost),
            ..Self::default()
        }
    }

    pub fn is_feasible(self) -> bool {
        self.overload == 0 && self.overtime == 0
    }
}

impl AddAssign for Score {
    fn add_assign(&mut self, other: Self) {
        self.cost += other.cost;
        self.overload += other.overload;
        self.blame += other.blame;
        self.overtime += other.overtime;
        self.plain_cost += other.plain_cost;
        self.prize += other.prize;
    }
}

impl SubAssign for Score {
    fn sub_assign(&mut self, other: Self) {
        self.cost -= other.cost;
        self.overload -= other.overload;
        self.blame -= other.blame;
        self.overtime -= other.overtime;
        self.plain_cost -= other.plain_cost;
        self.prize -= other.prize;
    }
}

/// The limits within which the prices are steered, and the factor by which they move.
pub(super) struct Steering {
    first: Penalty,
    least: Penalty,
    most: f64,
    step: f64,
}

impl Steering {
    /// `first` is the score from which the search starts.
    pub fn new(sub: &Subproblem, first: Score) -> Self {
        let fleet = &sub.fleet;
        let route = 1.0 + if sub.is_mixed() { mixed_route_cost(sub) } else { route_cost(sub) };
        let capacity_price = route / fleet.hold().max(1) as f64;
        let markup = if fleet.unloading.is_some() { MARKUP_WITH_DUMPS } else { LEAST_MARKUP };
        let prices = |per_load, per_cost| Penalty { per_load, per_cost, per_prize: 0.0 };
        let most = HIGHEST_PRICE * route;
        let step = LARGEST_STEP.min(1.0 + (SWING / sub.tasks.count() as f64).powf(1.5));
        if sub.problem.details.as_ref().is_some_and(|details| details.are_optional) {
            // A task can always be dropped, so no rule is ever broken.
            let per_prize =
                PRIZE_MARKUP * (1 + first.plain_cost) as f64 / first.prize.max(1) as f64;
            let fixed = Penalty { per_prize, ..prices(most, most) };
            return Self { first: fixed, least: fixed, most, step };
        }
        let first = prices(FIRST_MARKUP * capacity_price, 2.0);
        let least_per_cost = if sub.has_windows { LEAST_LATENESS_PRICE } else { 1.0 };
        Self { first, least: prices(markup * capacity_price, least_per_cost), most, step }
    }

    /// The prices `known`, or a guess for those that are not.
    pub fn first(&self, known: Penalty) -> Penalty {
        let is_steered = self.first.per_prize == 0.0;
        let price = |known: f64, guess: f64| if known > 0.0 && is_steered { known } else { guess };
        Penalty {
            per_load: price(known.per_load, self.first.per_load),
            per_cost: price(known.per_cost, self.first.per_cost),
            per_prize: self.first.per_prize,
        }
    }

    pub fn after(&self, prices: Penalty, score: Score) -> Penalty {
        let rise = 1.0 + RISE * (self.step - 1.0);
        let steered = |price: f64, excess: i64, least: f64| {
            (if excess > 0 { price * rise } else { price / self.step }).min(self.most).max(least)
        };
        Penalty {
            per_load: steered(prices.per_load, score.overload, self.least.per_load),
            per_cost: steered(prices.per_cost, score.overtime, self.least.per_cost),
            ..prices
        }
    }
}

/// Of a route to a typical task and back, without its service.
fn route_cost(sub: &Subproblem) -> f64 {
    let ways = sub.tasks.ways();
    let trip = |way: &Way| {
        let by = |home| sub.distance(home, way.start) + sub.distance(way.end, home);
        f64::from((0..sub.homes as Node).map(by).fold(FAR, Ord::min))
    };
    let trips: f64 = ways.iter().map(trip).sum();
    sub.fleet.fixed_cost as f64 + trips / ways.len() as f64
}

/// The same, over all types. Where routes start anywhere, the way to another task stands in.
fn mixed_route_cost(sub: &Subproblem) -> f64 {
    let (ways, mut total, mut count) = (sub.tasks.ways(), 0.0, 0.0);
    for (home, vehicle) in sub.problem.mixed().vehicles.iter().enumerate() {
        let base = if vehicle.start.is_some() { home as Node } else { ways[0].start };
        for way in ways {
            let trip = sub.distance(base, way.start) + sub.distance(way.end, home as Node);
            if trip < BLOCKED {
                total += vehicle.fixed_cost as f64 + vehicle.running_cost * f64::from(trip);
                count += 1.0;
            }
        }
    }
    total / f64::max(count, 1.0)
}

/// What the search pays for each unit by which it breaks a rule. The default is "not known yet".
#[derive(Clone, Copy, Debug, Default)]
pub struct Penalty {
    /// For each unit of load above the capacity.
    pub per_load: f64,
    /// For each unit of a route's cost above the limit.
    pub per_cost: f64,
    /// What it gains for each unit of prize. It is not steered.
    pub per_prize: f64,
}

impl Penalty {
    pub(super) fn value(&self, score: Score) -> f64 {
        self.of_rules(score) - self.per_prize * score.prize as f64
    }

    /// The same, without the prizes.
    pub(super) fn of_rules(&self, score: Score) -> f64 {
        (score.cost + score.surcharge) as f64
            + self.per_load * (score.overload as f64 + score.blame)
            + self.per_cost * score.overtime as f64
    }
}
