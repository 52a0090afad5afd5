//! Random problems, and slow but plain ways of reckoning with them.

use std::sync::Arc;

use crate::construction::Construction;
use crate::network::{Direction, Link, Network, Node};
use crate::tasks::Tasks;
use crate::{Cost, Fleet, Halt, Problem, Random, Solution};

/// A test that runs once for each of some fixed seeds.
macro_rules! for_seeds {
    ($(fn $name:ident($random:ident) $body:block)*) => {
        proptest::proptest! {
            #![proptest_config(proptest::test_runner::Config {
                cases: 48,
                rng_seed: proptest::test_runner::RngSeed::Fixed(1),
                failure_persistence: None,
                ..Default::default()
            })]
            $(#[test] fn $name(seed: u64) { let $random = &mut $crate::Random::new(seed); $body })*
        }
    };
}
pub(crate) use for_seeds;

/// A connected multigraph with loops, free links and vertex tasks. Half have one-way streets.
pub fn problem(tasks: usize, random: &mut Random) -> Arc<Problem> {
    let (network, tasks, fleet) = parts(tasks, random);
    Arc::new(Problem::new(network, tasks, fleet, &Halt::default()).unwrap())
}

/// The same, with dump sites, and routes that may end elsewhere or anywhere.
pub fn problem_with_dumps(tasks: usize, random: &mut Random) -> Arc<Problem> {
    let (network, mut tasks, fleet) = parts(tasks, random);
    for _ in 0..=random.below(3) {
        let site = random.below(network.nodes()) as Node;
        tasks.push_dump((site, site), random.below(9) as Cost);
    }
    let end = [fleet.end, Some(0), None][random.below(3)];
    let fleet =
        Fleet { end, capacity: 10 + fleet.capacity / 8, ..fleet }.unloading(random.chance(0.5));
    Arc::new(Problem::new(network, tasks, fleet, &Halt::default()).unwrap())
}

pub fn parts(tasks: usize, random: &mut Random) -> (Arc<Network>, Tasks, Fleet) {
    let nodes = 2 + random.below(tasks);
    let one_way_share = if random.chance(0.5) { 0.0 } else { 0.3 };
    let (mut links, mut list) = (Vec::new(), Tasks::default());
    for street in 0..nodes + tasks {
        let is_task = street >= nodes;
        let tail = if is_task { random.below(nodes) } else { street };
        let head = (tail + if is_task { random.below(4) } else { 1 }) % nodes;
        let mut ends = vec![(tail as Node, head as Node)];
        if tail != head && !random.chance(one_way_share) {
            ends.push((head as Node, tail as Node));
        }
        let cost = random.below(20) as Cost;
        links.extend(ends.iter().map(|&(tail, head)| Link { tail, head, cost }));
        if is_task {
            list.push(random.below(10) as i64, cost + random.below(3) as Cost, &ends);
        }
    }
    let fleet = Fleet::at(random.below(nodes) as Node, 10 + random.below(100) as i64);
    let fleet = Fleet { fixed_cost: 7 * random.below(2) as Cost, ..fleet };
    (Arc::new(Network::new(nodes, links)), list, fleet)
}

pub fn first_solution(problem: &Problem, random: &mut Random) -> Solution {
    Construction::filling(0.9).run(problem, random, &Halt::default()).unwrap()
}

/// Panics unless every task is served once and every stated figure is right.
pub fn assert_sound(problem: &Problem, solution: &Solution) {
    let served = solution.ways().filter(|&way| !problem.tasks.is_dump(way));
    let mut served: Vec<usize> = served.map(|way| problem.tasks.index_of(way)).collect();
    served.sort_unstable();
    assert_eq!(served, (0..problem.tasks.count()).collect::<Vec<_>>());
    let distance =
        |from, to: Node| problem.network.distances(from, Direction::Outward)[to as usize];
    for route in &solution.routes {
        let (mut at, mut cost, mut load) = (problem.fleet.start, problem.fleet.fixed_cost, 0);
        for &way in &route.ways {
            let (way, task) = (problem.tasks.way(way), problem.tasks.served_by(way));
            cost += distance(at, way.start).unwrap() + task.service_cost;
            load += task.demand;
            at = way.end;
        }
        let home = problem.fleet.end.map_or(0, |end| distance(at, end).unwrap());
        assert_eq!((route.cost, route.load), (cost + home, load));
        if let Some(rule) = problem.fleet.unloading {
            let trips: Vec<_> = route.ways.split(|&way| problem.tasks.is_dump(way)).collect();
            let demand = |&way| problem.tasks.served_by(way).demand;
            assert!(trips.iter().all(|trip| trip.iter().map(demand).sum::<i64>() <= rule.capacity));
            assert!(!rule.at_end || trips[trips.len() - 1].is_empty());
        }
    }
}
