//! Random problems for mixed fleets, and a slow but plain way of driving their routes.

use std::sync::Arc;

use super::*;
use crate::network::Link;
use crate::{Fleet, Random, Solution, testing};

/// Any mix of types, times, windows, loads, dump sites and prizes.
pub fn problem(tasks: usize, random: &mut Random) -> Arc<Problem> {
    let (network, mut tasks, fleet) = testing::parts(tasks, random);
    let [has_clock, has_windows, has_dumps, are_optional] = [(); 4].map(|()| random.chance(0.4));
    let nodes = network.nodes();
    if has_dumps {
        let site = random.below(nodes) as Node;
        tasks.push_dump((site, site), 3);
    }
    let mut services = Vec::new();
    for way in 0..tasks.dumps().end {
        let (task, opens) = (tasks.served_by(way), random.below(100) as Time);
        let is_bound = has_windows && !tasks.is_dump(way) && random.chance(0.5);
        services.push(Service {
            cost: task.service_cost,
            time: if has_clock { random.below(9) as Time } else { task.service_cost },
            loads: [task.demand, task.demand % 3, 0, 0],
            window: if is_bound { (opens, opens + 150) } else { (0, Segment::NEVER) },
            deadline: if is_bound && random.chance(0.3) { 300 } else { Segment::NEVER },
            prize: 1 + task.demand,
        });
    }
    let vehicles: Vec<_> = (0..1 + random.below(3))
        .map(|pool| vehicle(pool, nodes, services.len(), has_dumps, random))
        .collect();
    let graph = network.graph(Direction::Outward);
    let links = (0..nodes as Node).flat_map(|tail| {
        graph
            .steps(tail)
            .iter()
            .map(move |step| (Link { tail, head: step.0, cost: step.1 }, step.1 % 7))
    });
    let details = Details {
        pools: vehicles.iter().map(|_| 1 + random.below(4)).collect(),
        vehicles,
        services,
        clock: has_clock.then(|| Clock::new(nodes, links, &Halt::default()).unwrap()),
        copies: 1,
        are_optional,
        has_windows,
        all_legs: OnceLock::new(),
    };
    let fleet = Fleet::at(fleet.start, 60);
    let fleet = if has_dumps { fleet.unloading(true) } else { fleet };
    Arc::new(Problem::with_details(network, tasks, fleet, Some(details), &Halt::default()).unwrap())
}

fn vehicle(
    pool: usize,
    nodes: usize,
    ways: usize,
    ends_empty: bool,
    random: &mut Random,
) -> Vehicle {
    let [start, end] = [(); 2].map(|()| random.chance(0.7).then(|| random.below(nodes) as Node));
    let is_round = start.is_none() && random.chance(0.5);
    Vehicle {
        pool,
        start,
        end: if is_round { Ending::WhereItBegan } else { end.map_or(Ending::Anywhere, Ending::At) },
        capacity: [10 + random.below(50) as i64, 8, 0, 0],
        shift: 200 + random.below(400) as Time,
        max_cost: 1000,
        pace: 1.0 + random.below(2) as f64,
        fixed_cost: random.below(9) as Cost,
        running_cost: 1.0 + random.below(2) as f64,
        ends_empty,
        time_weight: 1.0,
        may_serve: vec![true; ways],
    }
}

/// A route's cost and duration, and whether it keeps to the rules, one visit after the other.
pub fn driven(problem: &Problem, route: &Route) -> (Cost, Time, bool) {
    let (details, tasks) = (problem.mixed(), &problem.tasks);
    let vehicle = &details.vehicles[route.vehicle];
    let leg = |from: Node, to: Node| {
        let network = details.clock.as_ref().map_or(&*problem.network, |clock| &clock.network);
        let weight = network.distances(from, Direction::Outward)[to as usize].unwrap();
        if details.clock.is_some() { (weight >> 32, weight % (1 << 32)) } else { (weight, weight) }
    };
    let first = tasks.way(route.ways[0]).start;
    let (mut at, mut cost, mut now) = (vehicle.start.unwrap_or(first), 0, 0);
    let (mut loads, mut is_sound) = ([0; MOST_LOADS], true);
    for &way in &route.ways {
        let (service, (length, time)) =
            (&details.services[way as usize], leg(at, tasks.way(way).start));
        let pace = if tasks.is_dump(way) { 1 } else { vehicle.pace as i64 };
        let began = (now + time).max(service.window.0);
        (at, now) = (tasks.way(way).end, began + pace * service.time);
        cost += length + service.cost * if details.clock.is_some() { 1 } else { pace };
        for (kind, load) in loads.iter_mut().enumerate() {
            *load = if tasks.is_dump(way) { 0 } else { *load + service.loads[kind] };
            is_sound &= *load <= vehicle.capacity[kind];
        }
        is_sound &= began <= service.window.1 && now <= service.deadline;
    }
    let (length, time) = leg(at, vehicle.last_node(first, at));
    let cost = vehicle.fixed_cost + vehicle.running_cost as Cost * (cost + length);
    is_sound &= !vehicle.ends_empty || tasks.is_dump(route.ways[route.ways.len() - 1]);
    (cost, now + time, is_sound && now + time <= vehicle.shift && cost <= vehicle.max_cost)
}

/// Panics unless every task is served or left once, by a vehicle that exists, at the stated figures.
pub fn assert_sound(problem: &Problem, solution: &Solution) {
    let (details, tasks) = (problem.mixed(), &problem.tasks);
    let served = solution.ways().filter(|&way| !tasks.is_dump(way)).map(|way| tasks.index_of(way));
    let mut all: Vec<_> =
        served.chain(solution.unserved.iter().map(|&task| task as usize)).collect();
    all.sort_unstable();
    assert_eq!(all, (0..tasks.count()).collect::<Vec<_>>());
    assert!(details.are_optional || solution.unserved.is_empty());
    for (pool, &count) in details.pools.iter().enumerate() {
        assert!(solution.routes.iter().filter(|route| route.vehicle == pool).count() <= count);
    }
    for route in &solution.routes {
        let (cost, duration, is_sound) = driven(problem, route);
        assert_eq!((route.cost, route.excess == 0), (cost, is_sound));
        assert!(!is_sound || route.duration == duration);
    }
}
