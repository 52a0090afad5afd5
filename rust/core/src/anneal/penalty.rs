//! Rules may be broken at a price, which is steered to keep the search on the edge of feasibility.

use std::ops::{AddAssign, SubAssign};

use super::tour::Tour;
use super::tuning::{
    FIRST_MARKUP, HIGHEST_PRICE, LARGEST_STEP, LEAST_MARKUP, MARKUP_WITH_DUMPS, SWING,
};
use crate::subproblem::{DEPOT, Subproblem};
use crate::{Cost, Fleet, Load};

/// What some tours cost, and by how much they break the rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Score {
    /// With the strain, where routes are to be balanced.
    pub cost: Cost,
    pub overload: Load,
    pub overtime: Cost,
}

impl Score {
    pub fn of(tour: &Tour, fleet: &Fleet) -> Self {
        let cost = tour.cost + if tour.ways.is_empty() { 0 } else { fleet.fixed_cost };
        Self {
            cost: cost + fleet.strain(cost),
            overload: fleet.overload(tour.load),
            overtime: fleet.overtime(cost),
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
        self.overtime += other.overtime;
    }
}

impl SubAssign for Score {
    fn sub_assign(&mut self, other: Self) {
        self.cost -= other.cost;
        self.overload -= other.overload;
        self.overtime -= other.overtime;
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
    pub fn new(sub: &Subproblem) -> Self {
        let (fleet, ways) = (&sub.fleet, sub.tasks.ways());
        let trip = |start, end| f64::from(sub.distance(DEPOT, start) + sub.distance(end, DEPOT));
        let trips: f64 = ways.iter().map(|way| trip(way.start, way.end)).sum();
        let route = 1.0 + fleet.fixed_cost as f64 + trips / ways.len() as f64;
        let capacity_price = route / fleet.hold().max(1) as f64;
        let markup = if fleet.unloading.is_some() { MARKUP_WITH_DUMPS } else { LEAST_MARKUP };
        Self {
            first: Penalty { per_load: FIRST_MARKUP * capacity_price, per_cost: 2.0 },
            least: Penalty { per_load: markup * capacity_price, per_cost: 1.0 },
            most: HIGHEST_PRICE * route,
            step: LARGEST_STEP.min(1.0 + (SWING / sub.tasks.count() as f64).powf(1.5)),
        }
    }

    /// The prices `known`, or a guess for those that are not.
    pub fn first(&self, known: Penalty) -> Penalty {
        let price = |known: f64, guess: f64| if known > 0.0 { known } else { guess };
        Penalty {
            per_load: price(known.per_load, self.first.per_load),
            per_cost: price(known.per_cost, self.first.per_cost),
        }
    }

    pub fn after(&self, prices: Penalty, score: Score) -> Penalty {
        let steered = |price: f64, excess: i64, least: f64| {
            (if excess > 0 { price * self.step } else { price / self.step })
                .min(self.most)
                .max(least)
        };
        Penalty {
            per_load: steered(prices.per_load, score.overload, self.least.per_load),
            per_cost: steered(prices.per_cost, score.overtime, self.least.per_cost),
        }
    }
}

/// What the search pays for each unit by which it breaks a rule. The default is "not known yet".
#[derive(Clone, Copy, Debug, Default)]
pub struct Penalty {
    /// For each unit of load above the capacity.
    pub per_load: f64,
    /// For each unit of a route's cost above the limit.
    pub per_cost: f64,
}

impl Penalty {
    pub(super) fn value(&self, score: Score) -> f64 {
        score.cost as f64
            + self.per_load * score.overload as f64
            + self.per_cost * score.overtime as f64
    }
}
