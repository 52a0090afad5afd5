//! A type of vehicle, and what a route costs when that drives it.

use super::{BLOCKED, Loads, Segment, Time};
use crate::network::Node;
use crate::{Cost, Load};

/// Where a route ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// At this node.
    At(Node),
    /// Where its work does.
    Anywhere,
    /// Where its work began, for a route that starts anywhere.
    WhereItBegan,
}

/// A type of vehicle.
#[derive(Clone, Debug)]
pub struct Vehicle {
    /// The types of one pool share its number of vehicles.
    pub pool: usize,
    /// None is wherever its work begins.
    pub start: Option<Node>,
    /// Where it ends.
    pub end: Ending,
    /// The most that it collects on one trip.
    pub capacity: Loads,
    /// The most time that a route may take.
    pub shift: Time,
    /// The most that a route may cost.
    pub max_cost: Cost,
    /// Its time for a service, as a multiple of the usual.
    pub pace: f64,
    /// Paid once by each route.
    pub fixed_cost: Cost,
    /// Paid for each unit of a route's other costs.
    pub running_cost: f64,
    /// Whether it must unload after its last service.
    pub ends_empty: bool,
    /// The cost that a unit of time is about worth, by which the two are added up as an excess.
    pub time_weight: f64,
    /// For each way, and then for each dump site.
    pub may_serve: Vec<bool>,
}

/// What a whole route comes to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Verdict {
    /// All that it pays.
    pub cost: Cost,
    /// The time from its start to its end.
    pub duration: Time,
    /// Over all trips and all kinds of load.
    pub overload: Load,
    /// Every other excess, in units of cost.
    pub overtime: Cost,
}

impl Vehicle {
    /// Of a segment from [`Segment::START`] to the end of a route.
    #[inline]
    pub fn judge(&self, whole: &Segment) -> Verdict {
        let cost = self.fixed_cost + (whole.cost as f64 * self.running_cost + 0.5) as Cost;
        let duration = whole.duration - whole.lateness;
        let late = whole.lateness + (duration - self.shift).max(0);
        let late = if late > 0 { 1 + (late as f64 * self.time_weight) as Cost } else { 0 };
        let breaches = Cost::from(whole.breaches) + Cost::from(self.ends_empty && whole.is_laden);
        Verdict {
            cost,
            duration,
            overload: whole.overload(&self.capacity),
            overtime: late + (cost - self.max_cost).max(0) + breaches * Cost::from(BLOCKED),
        }
    }

    /// Where a route ends whose visits begin at `first` and end at `last`.
    pub fn last_node(&self, first: Node, last: Node) -> Node {
        match self.end {
            Ending::At(node) => node,
            Ending::Anywhere => last,
            Ending::WhereItBegan => first,
        }
    }
}
