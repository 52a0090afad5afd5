//! Merge-Split: pool the tasks of two routes, order them afresh, and cut the order optimally.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::individual::Trip;
use super::path_scanning::{Rule, scan};
use crate::Cost;
use crate::subproblem::{DEPOT, Subproblem};
use crate::tasks::WayId;

/// The memory is emptied when it has held about this many tasks, which bounds its size.
const MOST_REMEMBERED: usize = 1 << 20;

/// The routes that each of the five rules gives.
pub type Results = [Vec<Trip>; 5];

/// Remembers results by their set of tasks, since a population shares most of its routes.
#[derive(Default)]
pub struct MergeSplit {
    known: Mutex<HashMap<Vec<usize>, Arc<Results>>>,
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
        let order = |rule: Rule| scan(sub, &tasks, |way, load| rule.rank(sub, way, load)).concat();
        let results = Arc::new(Rule::ALL.map(|rule| split(sub, &order(rule))));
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
    // For each prefix, its least cost and where its last route starts.
    let mut best = vec![(Cost::MAX, 0); order.len() + 1];
    best[0].0 = 0;
    for first in 0..order.len() {
        let (mut at, mut load, mut cost) = (DEPOT, 0, best[first].0 + sub.fleet.fixed_cost);
        for last in first..order.len() {
            let (way, task) = (sub.tasks.way(order[last]), sub.tasks.served_by(order[last]));
            load += task.demand;
            if load > sub.fleet.capacity && last > first {
                break;
            }
            cost += Cost::from(sub.distance(at, way.start)) + task.service_cost;
            at = way.end;
            best[last + 1] = best[last + 1].min((cost + Cost::from(sub.distance(at, DEPOT)), first));
        }
    }
    let (mut trips, mut end) = (Vec::new(), order.len());
    while end > 0 {
        let start = best[end].1;
        trips.push(Trip::new(sub, order[start..end].to_vec()));
        end = start;
    }
    trips
}
