//! Cutting one long tour into routes, at the cheapest places (Ulusoy, 1985).

use crate::{Cost, Distance, Problem, Route};

/// Routes that keep to the limits, unless a task does not. A tour that keeps to them stays whole.
pub fn split(problem: &Problem, tour: &Route) -> Vec<Route> {
    let (fleet, room) = (&problem.fleet, problem.fleet.capacity);
    let (tasks, ways) = (&problem.tasks, &tour.ways);
    let there = |at: usize| problem.from_start[tasks.way(ways[at]).start as usize];
    let home = |at: usize| problem.to_end[tasks.way(ways[at]).end as usize];
    // For each position, the least cost of what comes before it, and where the last route began.
    let mut cheapest = vec![(Cost::MAX, 0); ways.len() + 1];
    cheapest[0].0 = 0;
    let fits_one = tour.load <= room && tour.cost <= fleet.max_route_cost;
    for first in 0..if fits_one { 1 } else { ways.len() } {
        let (mut load, mut cost) = (0, fleet.fixed_cost + Cost::from(there(first)));
        for last in first..ways.len() {
            let task = tasks.served_by(ways[last]);
            (load, cost) = (load + task.demand, cost + task.service_cost);
            let whole = cost + Cost::from(home(last));
            if last > first && !fits_one && (load > room || whole > fleet.max_route_cost) {
                break;
            }
            cheapest[last + 1] = cheapest[last + 1].min((cheapest[first].0 + whole, first));
            cost += Cost::from(tour.deadheads[last + 1]);
        }
    }
    let (mut routes, mut end) = (Vec::new(), ways.len());
    while end > 0 {
        let start = cheapest[end].1;
        let inner = tour.deadheads[start + 1..end].iter().copied();
        let deadheads: Vec<Distance> =
            [there(start)].into_iter().chain(inner).chain([home(end - 1)]).collect();
        routes.push(Route::new(problem, ways[start..end].to_vec(), deadheads));
        end = start;
    }
    routes
}
