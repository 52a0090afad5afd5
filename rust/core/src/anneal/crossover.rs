//! Route exchange: a child takes some neighbouring routes of one parent and the rest of the other.

use super::tuning::MOST_DONATED;
use crate::subproblem::{Duty, Subproblem};
use crate::tasks::WayId;
use crate::{Cost, Random};

/// The child's routes.
pub fn exchange_routes(
    sub: &Subproblem,
    mut base: Vec<Duty>,
    mut donor: Vec<Duty>,
    random: &mut Random,
) -> Vec<Duty> {
    let tasks = &sub.tasks;
    for duty in base.iter_mut().chain(&mut donor) {
        duty.ways.retain(|&way| !tasks.is_dump(way));
    }
    let centre = sub.distances_from(tasks.ways_of(random.below(tasks.count()))[0].start);
    donor.sort_by_cached_key(|Duty { ways: route, .. }| {
        let distances = route.iter().map(|&way| Cost::from(centre[tasks.way(way).start as usize]));
        distances.sum::<Cost>() / route.len() as Cost
    });
    donor.truncate(1 + random.below((donor.len() as f64 * MOST_DONATED) as usize));

    let mut is_donated = vec![false; tasks.count()];
    for &way in donor.iter().flat_map(|duty| &duty.ways) {
        is_donated[tasks.index_of(way)] = true;
    }
    let is_kept = |way: &WayId| !is_donated[tasks.index_of(*way)];
    // The routes that lose the largest share of their tasks make way for the donor's.
    base.sort_by_cached_key(|Duty { ways: route, .. }| {
        1000 * route.iter().copied().filter(is_kept).count() / route.len()
    });
    base.drain(..donor.len().min(base.len()));
    for duty in &mut base {
        duty.ways.retain(is_kept);
    }
    base.extend(donor);
    base
}
