//! Rules may be broken at a price, which is steered to keep the search on the edge of feasibility.

use std::ops::{AddAssign, SubAssign};

use super::tour::Tour;
use crate::subproblem::{DEPOT, Subproblem};
use crate::{Cost, Fleet, Load};

/// Each verdict moves a price by this factor, so about half of all verdicts are "feasible".
const STEP: f64 = 1.008;
/// The lowest price of overload, as a multiple of what the capacity of one more route would cost.
/// Any lower, and routes merge into overloads that no small move can undo.
const LEAST_MARKUP: f64 = 3.0;
const HIGHEST_PRICE: f64 = 1e12;

/// What some tours cost, and by how much they break the rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Score {
    pub cost: Cost,
    pub overload: Load,
    pub overtime: Cost,
}

impl Score {
    pub fn of(tour: &Tour, fleet: &Fleet) -> Self {
        let cost = tour.cost + if tour.ways.is_empty() { 0 } else { fleet.fixed_cost };
        Self {
            cost,
            overload: fleet.overload(tour.load),
            overtime: (cost - fleet.max_route_cost).max(0),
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

/// What the search pays for each unit by which it breaks a rule. The default is "not known yet".
#[derive(Clone, Copy, Debug, Default)]
pub struct Penalty {
    /// For each unit of load above the capacity.
    pub per_load: f64,
    /// For each unit of a route's cost above the limit.
    pub per_cost: f64,
}

impl Penalty {
    /// The lowest prices that are safe on `sub`.
    pub(super) fn least(sub: &Subproblem) -> Self {
        let fleet = &sub.fleet;
        let ways = sub.tasks.ways();
        let trip = |start, end| f64::from(sub.distance(DEPOT, start) + sub.distance(end, DEPOT));
        let trips: f64 = ways.iter().map(|way| trip(way.start, way.end)).sum();
        let route = 1.0 + fleet.fixed_cost as f64 + trips / ways.len() as f64;
        Self { per_load: LEAST_MARKUP * route / fleet.capacity.max(1) as f64, per_cost: 1.0 }
    }

    /// These prices if they are known, and otherwise a guess from the `least`.
    pub(super) fn or_guess(self, least: Self) -> Self {
        let price = |known: f64, least: f64| if known > 0.0 { known } else { 2.0 * least };
        Self {
            per_load: price(self.per_load, least.per_load),
            per_cost: price(self.per_cost, least.per_cost),
        }
    }

    pub(super) fn steer(&mut self, score: Score, least: Self) {
        let steered = |price: f64, excess: i64, least: f64| {
            (if excess > 0 { price * STEP } else { price / STEP }).min(HIGHEST_PRICE).max(least)
        };
        self.per_load = steered(self.per_load, score.overload, least.per_load);
        self.per_cost = steered(self.per_cost, score.overtime, least.per_cost);
    }

    pub(super) fn value(&self, score: Score) -> f64 {
        score.cost as f64
            + self.per_load * score.overload as f64
            + self.per_cost * score.overtime as f64
    }
}
