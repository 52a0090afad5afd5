//! Merge-Split: pool the tasks of two routes, order them afresh, and cut the order optimally.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::individual::Trip;
use super::path_scanning::{Rule, scan};
use crate::subproblem::{DEPOT, Subproblem};
use crate::tasks::WayId;
use crate::{Cost, Load};

/// The memory is emptied when it has held about this many tasks, which bounds its size.
const MOST_REMEMBERED: usize = 1 << 20;

/// The routes that each of the five rules gives.
pub type Results = [Vec<Trip>; 5];

/// Remembers results by their set of tasks, since a population shares most of its routes.
#[derive(Default)]
pub struct MergeSplit {
    known: Mutex<FxHashMap<Vec<usize>, Arc<Results>>>,
}

impl MergeSplit {
    pub fn of(&self, sub: &Subproblem, first: &Trip, second: &Trip) -> Arc<Results> {
        let ways = first.ways.iter().chain(&second.ways);
        let mut tasks: Vec<usize> = ways.map(|&way| sub.tasks.index_of(way)).collect();
        tasks.sort_unstable();
        let known = || self.known.lock().expect("nothing panics while holding the lock");
        if let Some(results) = known().get(&tasks) {
            return Arc::clone(results);
        }
        let scanned = |rule: Rule| scan(sub, &tasks, |way, load| rule.rank(sub, way, load));
        let results = Arc::new(Rule::ALL.map(|rule| split(sub, &scanned(rule).order)));
        let mut known = known();
        if known.len() * tasks.len() > MOST_REMEMBERED {
            known.clear();
        }
        known.insert(tasks, Arc::clone(&results));
        results
    }
}

/// The cheapest cutting of `order` into routes within capacity (Ulusoy, 1985).
pub fn split(sub: &Subproblem, order: &[WayId]) -> Vec<Trip> {
    // With running sums, a route's cost is a part that its first task fixes plus one that its last
    // does. For each task: the load before it, and its part as the first, with all before it served.
    let mut openings: Vec<(Load, Cost)> = Vec::with_capacity(order.len());
    let mut route_starts = Vec::with_capacity(order.len());
    let (mut at, mut load, mut along, mut least, mut earliest) = (DEPOT, 0, 0, 0, 0);
    for (last, &id) in order.iter().enumerate() {
        let (way, task) = (sub.tasks.way(id), sub.tasks.served_by(id));
        along += Cost::from(sub.distance(at, way.start));
        let setting_out = sub.fleet.fixed_cost + Cost::from(sub.distance(DEPOT, way.start));
        openings.push((load, least + setting_out - along));
        (at, load, along) = (way.end, load + task.demand, along + task.service_cost);
        while earliest < last && load - openings[earliest].0 > sub.fleet.capacity {
            earliest += 1;
        }
        let first = (earliest..=last).min_by_key(|&first| openings[first].1).unwrap_or(last);
        least = openings[first].1 + along + Cost::from(sub.distance(at, DEPOT));
        route_starts.push(first);
    }
    let (mut trips, mut end) = (Vec::new(), order.len());
    while end > 0 {
        let start = route_starts[end - 1];
        trips.push(Trip::new(sub, order[start..end].to_vec()));
        end = start;
    }
    trips
}
