//! Where a tour unloads. For a given order of services the best places follow by dynamic
//! programming, so the moves never have to choose them, and no trip is ever overloaded.

use std::collections::VecDeque;

use super::tour::Tour;
use crate::fleet::Unloading;
use crate::mixed::{Loads, MOST_LOADS};
use crate::network::Node;
use crate::subproblem::Subproblem;
use crate::tasks::WayId;
use crate::{Cost, Load};

/// The dump site that is cheapest to visit between two points, and what the visit adds.
pub fn cheapest_dump(sub: &Subproblem, from: Node, to: Node) -> (Cost, WayId) {
    let by_way_of = |dump| {
        let site = sub.tasks.way(dump);
        let detour =
            sub.distance(from, site.start) + sub.distance(site.end, to) - sub.distance(from, to);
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
    /// In a mixed fleet, all that is collected before each service.
    loads: Vec<Loads>,
}

impl Unloader {
    /// Sets `ways` to the services of `tour`, with the cheapest visits to dump sites among them.
    pub fn place(&mut self, sub: &Subproblem, rule: Unloading, tour: &Tour, ways: &mut Vec<WayId>) {
        let Self { departures, open, loads } = self;
        ways.clear();
        ways.extend(tour.ways.iter().filter(|&&way| !sub.tasks.is_dump(way)));
        departures.clear();
        open.clear();
        let (mut collected, mut at) = (0, tour.vehicle as Node);
        let own = sub.problem.details.as_ref().map(|details| &details.vehicles[tour.vehicle]);
        if let Some(own) = own {
            collect_loads(sub, tour.vehicle, &own.capacity, ways, loads);
        }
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
            let is_too_much = |first: usize| match own {
                None => collected - departures[first].collected > rule.capacity,
                Some(own) => (0..MOST_LOADS).any(|kind| {
                    loads[position + 1][kind] - loads[first][kind] > own.capacity[kind]
                }),
            };
            while open.len() > 1 && is_too_much(open[0]) {
                open.pop_front();
            }
            at = sub.tasks.way(way).end;
        }

        let Some(mut position) = open.front().copied() else { return };
        if rule.at_end {
            ways.push(cheapest_dump(sub, at, tour.vehicle as Node).1);
        }
        while let Some((dump, earlier)) = departures[position].after {
            ways.insert(position, dump);
            position = earlier;
        }
    }
}

/// Whole trips that are held together count as too much for any vehicle, so they stay whole.
fn collect_loads(
    sub: &Subproblem,
    vehicle: usize,
    capacity: &Loads,
    ways: &[WayId],
    loads: &mut Vec<Loads>,
) {
    let mut total = [0; MOST_LOADS];
    loads.clear();
    loads.push(total);
    for &way in ways {
        let own = &sub.segments[vehicle][way as usize];
        let added = if own.unloads() { capacity.map(|most| most + 1) } else { *own.loads() };
        total = std::array::from_fn(|kind| total[kind] + added[kind]);
        loads.push(total);
    }
}
