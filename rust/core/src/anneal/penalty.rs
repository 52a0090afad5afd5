//! Rules may be broken at a price, which is steered to keep the search on the edge of feasibility.

use std::ops::{AddAssign, SubAssign};

use super::tour::Tour;
use crate::subproblem::{DEPOT, Subproblem};
use crate::{Cost, Fleet, Load};

/// Each verdict moves a price up or down, so about half of all verdicts are "feasible". The swings
/// shake the routes as heat does, and fewer tasks can follow faster ones: a step is about 7% for 90
/// tasks, and 0.7% for 400.
const SWING: f64 = 15.0;
const LARGEST_STEP: f64 = 1.15;
/// The first and the lowest price of overload, as multiples of what the capacity of one more route
/// would cost.
const FIRST_MARKUP: f64 = 6.0;
const LEAST_MARKUP: f64 = 0.3;
/// With dump sites nothing is ever overloaded, so the price sinks to this and stays there.
const MARKUP_WITH_DUMPS: f64 = 3.0;
/// The highest price of one unit of excess, in routes. Where the rules cannot be met, a price
/// without a bound would take the rest of the search to come down.
const MOST_ROUTES: f64 = 1000.0;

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
            most: MOST_ROUTES * route,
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
