//! The rules that hold for every route.

use crate::network::Node;
use crate::{Cost, Load, Solution};

/// Above any cost or load, and still safe to add to.
pub const NO_LIMIT: i64 = i64::MAX / 2;

/// The vehicles, which are all alike.
#[derive(Clone, Copy, Debug)]
pub struct Fleet {
    /// Where a route starts.
    pub start: Node,
    /// Where a route ends. None is wherever its work does.
    pub end: Option<Node>,
    /// The most that a route may collect. Where vehicles can unload, it is [`NO_LIMIT`].
    pub capacity: Load,
    /// Paid once by each route that serves anything.
    pub fixed_cost: Cost,
    /// The most that a route may cost.
    pub max_route_cost: Cost,
    /// The most routes that there may be.
    pub vehicles: usize,
    /// Given if the problem has dump sites.
    pub unloading: Option<Unloading>,
    /// Given if the aim is a short longest route, and not a low total.
    pub balance: Option<Balance>,
    /// The weight of the [`Territory`](crate::districts::Territory)'s surcharges, beside the costs.
    pub heed: f64,
}

/// When a vehicle must visit a dump site.
#[derive(Clone, Copy, Debug)]
pub struct Unloading {
    /// The most that it may collect between two visits.
    pub capacity: Load,
    /// Whether it must unload once more before its route ends.
    pub at_end: bool,
}

/// A soft limit on the cost of a route. Its price is convex, so it evens the routes out.
#[derive(Clone, Copy, Debug)]
pub struct Balance {
    /// The cost up to which a route pays nothing.
    pub target: Cost,
    /// Paid for the first unit above the target.
    pub price: f64,
    /// The excess at which the mean price has doubled.
    pub scale: f64,
}

impl Balance {
    /// Keeps sums over all routes from overflowing.
    const HIGHEST_STRAIN: f64 = 1e15;

    /// What a route that costs `cost` pays on top.
    pub fn strain(&self, cost: Cost) -> Cost {
        let excess = (cost - self.target).max(0) as f64;
        (self.price * excess * (1.0 + excess / self.scale)).min(Self::HIGHEST_STRAIN) as Cost
    }
}

impl Fleet {
    /// Vehicles that return to `depot`, and are limited only in what they carry.
    pub fn at(depot: Node, capacity: Load) -> Self {
        Self {
            start: depot,
            end: Some(depot),
            capacity,
            fixed_cost: 0,
            max_route_cost: NO_LIMIT,
            vehicles: usize::MAX,
            unloading: None,
            balance: None,
            heed: 0.0,
        }
    }

    /// The same vehicles, emptied at dump sites whenever they need to be.
    pub fn unloading(self, at_end: bool) -> Self {
        let unloading = Some(Unloading { capacity: self.capacity, at_end });
        Self { capacity: NO_LIMIT, unloading, ..self }
    }

    /// The same, with routes that cost at most `cap` if one is given.
    pub fn capped(self, cap: Option<Cost>) -> Self {
        Self { max_route_cost: self.max_route_cost.min(cap.unwrap_or(Cost::MAX)), ..self }
    }

    /// The most that a vehicle holds at any time.
    pub fn hold(&self) -> Load {
        self.unloading.map_or(self.capacity, |unloading| unloading.capacity)
    }

    /// Whether routes end where they start.
    pub fn returns(&self) -> bool {
        self.end == Some(self.start)
    }

    /// Whether one vehicle can collect `load` at least as well as several.
    pub fn needs_only_one_for(&self, load: Load) -> bool {
        load <= self.hold()
            && self.returns()
            && self.max_route_cost == NO_LIMIT
            && self.balance.is_none()
    }

    /// How far `load` is above the capacity.
    pub fn overload(&self, load: Load) -> Load {
        (load - self.capacity).max(0)
    }

    /// How far `cost` is above the limit on a route.
    pub fn overtime(&self, cost: Cost) -> Cost {
        (cost - self.max_route_cost).max(0)
    }

    /// What a route that costs `cost` pays for being longer than its share.
    pub fn strain(&self, cost: Cost) -> Cost {
        self.balance.map_or(0, |balance| balance.strain(cost))
    }

    /// Whether every route keeps to the rules.
    pub fn allows(&self, solution: &Solution) -> bool {
        solution.routes.iter().all(|route| route.excess == 0 && route.cost <= self.max_route_cost)
    }

    /// Of two solutions that keep to the rules, the better has the lower rank.
    pub fn rank(&self, solution: &Solution) -> (i64, Cost, Cost) {
        let surcharge = (self.heed * solution.surcharge() as f64) as Cost;
        let longest = self.balance.map(|_| solution.makespan());
        let (first, second) = self.aims(longest, solution.cost(), surcharge, solution.routes.len());
        (solution.forgone, first, second)
    }

    /// What is to be low, first and then. The longest route bears an even share of the surcharge.
    pub fn aims(
        &self,
        longest: Option<Cost>,
        total: Cost,
        surcharge: Cost,
        routes: usize,
    ) -> (Cost, Cost) {
        let share = surcharge as f64 / self.heed.max(1.0) / routes.max(1) as f64;
        (longest.map_or(0, |longest| longest + share as Cost), total + surcharge)
    }
}
