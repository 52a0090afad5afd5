//! Where a tour unloads. For a given order of services the best places follow by dynamic
//! programming, so the moves never have to choose them, and no trip is ever overloaded.

use std::collections::VecDeque;

use super::tour::Tour;
use crate::fleet::Unloading;
use crate::network::Node;
use crate::subproblem::{DEPOT, Subproblem};
use crate::tasks::WayId;
use crate::{Cost, Load};

/// The dump site that is cheapest to visit between two points, and what the visit adds.
pub fn cheapest_dump(sub: &Subproblem, from: Node, to: Node) -> (Cost, WayId) {
    let by_way_of = |dump| {
        let site = sub.tasks.way(dump).start;
        let detour = sub.distance(from, site) + sub.distance(site, to) - sub.distance(from, to);
        (Cost::from(detour) + sub.tasks.served_by(dump).service_cost, dump)
    };
    sub.tasks.dumps().map(by_way_of).min().expect("a fleet that unloads has a dump site")
}

/// Setting out empty just before a service.
#[derive(Clone, Copy)]
struct Departure {
    /// What the dumps up to here cost, at the least.
    cost: Cost,
    collected: Load,
    /// The dump just before it, and the service with which the trip before that began.
    after: Option<(WayId, usize)>,
}

/// Memory that is kept from one tour to the next.
#[derive(Default)]
pub struct Unloader {
    departures: Vec<Departure>,
    /// The departures still within one load, by rising cost.
    open: VecDeque<usize>,
}

impl Unloader {
    /// Sets `ways` to the services of `tour`, with the cheapest visits to dump sites among them.
    pub fn place(&mut self, sub: &Subproblem, rule: Unloading, tour: &Tour, ways: &mut Vec<WayId>) {
        let Self { departures, open } = self;
        ways.clear();
        ways.extend(tour.ways.iter().filter(|&&way| !sub.tasks.is_dump(way)));
        departures.clear();
        open.clear();
        let (mut collected, mut at) = (0, DEPOT);
        for (position, &way) in ways.iter().enumerate() {
            let mut departure = Departure { cost: 0, collected, after: None };
            if let Some(&first) = open.front() {
                let (cost, dump) = cheapest_dump(sub, at, sub.tasks.way(way).start);
                departure.cost = departures[first].cost + cost;
                departure.after = Some((dump, first));
            }
            while open.back().is_some_and(|&last| departures[last].cost > departure.cost) {
                open.pop_back();
            }
            open.push_back(position);
            departures.push(departure);
            collected += sub.tasks.served_by(way).demand;
            while open.len() > 1 && collected - departures[open[0]].collected > rule.capacity {
                open.pop_front();
            }
            at = sub.tasks.way(way).end;
        }

        let Some(mut position) = open.front().copied() else { return };
        if rule.at_end {
            ways.push(cheapest_dump(sub, at, DEPOT).1);
        }
        while let Some((dump, earlier)) = departures[position].after {
            ways.insert(position, dump);
            position = earlier;
        }
    }
}
