//! Route exchange: a child takes some neighbouring routes of one parent and the rest of the other.

use super::tuning::MOST_DONATED;
use crate::subproblem::Subproblem;
use crate::tasks::WayId;
use crate::{Cost, Random};

type Routes = Vec<Vec<WayId>>;

/// The child's routes, and the tasks that they leave out.
pub fn exchange_routes(
    sub: &Subproblem,
    mut base: Routes,
    mut donor: Routes,
    random: &mut Random,
) -> (Routes, Vec<usize>) {
    let tasks = &sub.tasks;
    let centre = sub.distances_from(tasks.ways_of(random.below(tasks.count()))[0].start);
    donor.sort_by_cached_key(|route| {
        let distances = route.iter().map(|&way| Cost::from(centre[tasks.way(way).start as usize]));
        distances.sum::<Cost>() / route.len() as Cost
    });
    donor.truncate(1 + random.below((donor.len() as f64 * MOST_DONATED) as usize));

    let mut is_donated = vec![false; tasks.count()];
    for &way in donor.iter().flatten() {
        is_donated[tasks.index_of(way)] = true;
    }
    let is_kept = |way: &WayId| !is_donated[tasks.index_of(*way)];
    // The routes that lose the largest share of their tasks make way for the donor's.
    base.sort_by_cached_key(|route| {
        1000 * route.iter().copied().filter(is_kept).count() / route.len()
    });
    let displaced = base.drain(..donor.len().min(base.len())).flatten();
    let missing = displaced.filter(is_kept).map(|way| tasks.index_of(way)).collect();
    for route in &mut base {
        route.retain(is_kept);
    }
    base.extend(donor);
    (base, missing)
}
