//! The moves that only a mixed fleet has: a tour changes its vehicle, or its visits to dump sites.

use crate::Random;
use crate::anneal::evaluator::Evaluator;
use crate::anneal::tours::Tours;
use crate::anneal::tuning::ROTATION_CHANCE;
use crate::network::Node;
use crate::subproblem::Subproblem;
use crate::tasks::WayId;

/// Gives a random tour another type of vehicle: a free one, or else that of a tour it swaps with.
pub fn change_vehicle(tours: &mut Tours, scratch: &mut Vec<WayId>, random: &mut Random) {
    let (sub, count) = (tours.sub, tours.all().len());
    let vehicles = &sub.problem.mixed().vehicles;
    let (tour, wanted) = (random.below(count), random.below(vehicles.len()));
    let own = tours.all()[tour].vehicle;
    if tours.all()[tour].ways.is_empty() {
        return;
    }
    let rotates = may_rotate(sub) && random.chance(ROTATION_CHANCE);
    let mut hand_over = |tours: &mut Tours, tour: usize, vehicle: usize| {
        scratch.clone_from(&tours.all()[tour].ways);
        if sub.is_mixed() {
            let evaluator = Evaluator::new(sub, vehicle);
            scratch.iter_mut().for_each(|way| *way = evaluator.own_way(*way));
        }
        if rotates {
            let first = best_opening(sub, vehicle, scratch);
            scratch.rotate_left(first);
        }
        tours.reassign(tour, vehicle, scratch);
    };
    let pool = vehicles[wanted].pool;
    let is_free = pool == vehicles[own].pool || tours.has_free_in(pool);
    if !is_free || (pool != vehicles[own].pool && random.chance(0.5)) {
        let first = random.below(count);
        let is_partner = |&other: &usize| {
            let theirs = &tours.all()[other];
            other != tour && !theirs.ways.is_empty() && vehicles[theirs.vehicle].pool == pool
        };
        match (first..count).chain(0..first).find(is_partner) {
            Some(partner) => hand_over(tours, partner, own),
            None if !is_free => return,
            None => {}
        }
    }
    hand_over(tours, tour, wanted);
}

/// Whether a tour keeps its loads and its punctuality if it begins with another of its services.
pub fn may_rotate(sub: &Subproblem) -> bool {
    !sub.has_windows && sub.tasks.dumps().is_empty()
}

/// Where best to cut `ways`, taken as a ring, for the way from a vehicle's start and to its end.
fn best_opening(sub: &Subproblem, vehicle: usize, ways: &[WayId]) -> usize {
    let detour = |&first: &usize| {
        let last = ways[(first + ways.len() - 1) % ways.len()];
        let (from, to) = (sub.tasks.way(last).end, sub.tasks.way(ways[first]).start);
        sub.distance(from, vehicle as Node) + sub.distance(vehicle as Node, to)
            - sub.distance(from, to)
    };
    (0..ways.len()).min_by_key(detour).unwrap_or(0)
}

/// Adds, drops or moves a visit to a dump site. Placing those by cost alone may miss a window.
pub fn change_dumps(tours: &mut Tours, scratch: &mut Vec<WayId>, random: &mut Random) {
    let (tasks, tour) = (&tours.sub.tasks, random.below(tours.all().len()));
    scratch.clone_from(&tours.all()[tour].ways);
    let visits: Vec<usize> = (0..scratch.len()).filter(|&at| tasks.is_dump(scratch[at])).collect();
    let mut position = random.below(scratch.len() + 1);
    if !visits.is_empty() && random.chance(0.7) {
        let dropped = visits[random.below(visits.len())];
        scratch.remove(dropped);
        position = (dropped + random.below(5)).saturating_sub(2).min(scratch.len());
    }
    if position > 0 && random.chance(0.7) {
        scratch.insert(position, tasks.dumps().start + random.below(tasks.dumps().len()) as WayId);
    }
    tours.assign(tour, scratch);
}
