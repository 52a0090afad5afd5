//! Sequence-based crossover, SBX.

use super::individual::{Individual, Trip};
use crate::subproblem::Subproblem;
use crate::tasks::WayId;
use crate::{Cost, Random};

/// A copy of `first` in which one route keeps its head, and takes a tail from `second`.
pub fn sequence_based(
    sub: &Subproblem,
    first: &Individual,
    second: &Individual,
    random: &mut Random,
) -> Individual {
    let mut trips = first.trips.clone();
    if trips.is_empty() {
        return first.clone();
    }
    let crossed = random.below(trips.len());
    let mut head = std::mem::take(&mut trips[crossed]).ways;
    let mut missing = head.split_off(random.below(head.len() + 1));
    let donor = &second.trips[random.below(second.trips.len())].ways;
    let tail = &donor[random.below(donor.len() + 1)..];

    let is_among = |ways: &[WayId], way| {
        ways.iter().any(|&other| sub.tasks.index_of(other) == sub.tasks.index_of(way))
    };
    let newcomers: Vec<WayId> = tail.iter().copied().filter(|&way| !is_among(&head, way)).collect();
    let duplicates: Vec<WayId> =
        newcomers.iter().copied().filter(|&way| !is_among(&missing, way)).collect();
    missing.retain(|&way| !is_among(&newcomers, way));
    head.extend(newcomers);
    trips[crossed] = Trip::new(sub, head);

    for way in duplicates {
        drop_dearer_copy(sub, &mut trips, way);
    }
    random.shuffle(&mut missing);
    for way in missing {
        insert_without_overload(sub, &mut trips, way);
    }
    Individual::of_trips(sub, trips)
}

fn drop_dearer_copy(sub: &Subproblem, trips: &mut [Trip], way: WayId) {
    let copies = &sub.tasks.served_by(way).ways;
    let without = |(index, trip): (usize, &Trip)| {
        let position = trip.ways.iter().position(|way| copies.contains(way))?;
        let mut ways = trip.ways.clone();
        ways.remove(position);
        Some((index, Trip::new(sub, ways)))
    };
    let options = trips.iter().enumerate().filter_map(without);
    if let Some((index, trip)) = options.min_by_key(|(index, trip)| trip.cost - trips[*index].cost)
    {
        trips[index] = trip;
    }
}

fn insert_without_overload(sub: &Subproblem, trips: &mut Vec<Trip>, way: WayId) {
    if trips.iter().all(|trip| !trip.ways.is_empty()) {
        trips.push(Trip::default());
    }
    let task = sub.tasks.served_by(way);
    let mut best = (Cost::MAX, 0, 0, way);
    for (index, trip) in trips.iter().enumerate() {
        let is_new = trip.ways.is_empty();
        if !is_new && task.demand > 0 && trip.load + task.demand > sub.fleet.capacity {
            continue;
        }
        for position in 0..=trip.ways.len() {
            let (from, to) = trip.gap(sub, position);
            for id in task.ways.clone() {
                let way = sub.tasks.way(id);
                let detour = sub.distance(from, way.start) + sub.distance(way.end, to)
                    - sub.distance(from, to);
                let cost = Cost::from(detour) + if is_new { sub.fleet.fixed_cost } else { 0 };
                best = best.min((cost, index, position, id));
            }
        }
    }
    let (_, index, position, way) = best;
    let mut ways = std::mem::take(&mut trips[index].ways);
    ways.insert(position, way);
    trips[index] = Trip::new(sub, ways);
}
