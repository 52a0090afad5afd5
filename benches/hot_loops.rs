//! Criterion benchmarks of the hot loops, on a grid of streets. Run them with `make microbench`.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use std::sync::Arc;

use carprs_core::anneal::{Job, Penalty};
use carprs_core::construction::Construction;
use carprs_core::network::{Direction, Hierarchy, Link, Network, Node};
use carprs_core::tasks::Tasks;
use carprs_core::{Fleet, Halt, Load, Problem, Random};
use criterion::{Criterion, criterion_group, criterion_main};

/// Every street is required, and a route holds about `route_length` of them.
fn grid(side: Node, route_length: Load) -> Arc<Problem> {
    let mut random = Random::new(1);
    let (mut links, mut tasks) = (Vec::new(), Tasks::default());
    for tail in 0..side * side {
        let east = (tail % side + 1 < side).then_some(tail + 1);
        let north = (tail + side < side * side).then_some(tail + side);
        for head in east.into_iter().chain(north) {
            let cost = 50 + random.below(100) as i64;
            links.extend([Link { tail, head, cost }, Link { tail: head, head: tail, cost }]);
            tasks.push(cost, cost, &[(tail, head), (head, tail)]);
        }
    }
    let network = Arc::new(Network::new((side * side) as usize, links));
    let fleet = Fleet::at(0, 100 * route_length);
    Arc::new(Problem::new(network, tasks, fleet, &Halt::default()).expect("a grid is connected"))
}

fn shortest_paths(criterion: &mut Criterion) {
    let problem = grid(70, 60);
    criterion.bench_function("contract 4,900 nodes", |bencher| {
        bencher.iter(|| <Hierarchy>::new(&problem.network, &Halt::default()));
    });
    let nodes: Vec<Node> = (0..400).map(|node| node / 20 * 70 + node % 20).collect();
    criterion.bench_function("table of 400 nodes", |bencher| {
        bencher
            .iter(|| problem.hierarchy.table(&nodes, &nodes, Direction::Outward, &Halt::default()));
    });
    criterion.bench_function("construct 9,660 tasks", |bencher| {
        bencher.iter(|| {
            Construction::filling(0.9).run(&problem, &mut Random::new(1), &Halt::default())
        });
    });
}

fn annealing(criterion: &mut Criterion) {
    let cases = [("short routes", 14, 8), ("long routes", 14, 60), ("windows", 70, 60)];
    for (name, side, route_length) in cases {
        let (problem, halt) = (grid(side, route_length), Halt::default());
        let start = Construction::filling(0.9).run(&problem, &mut Random::new(1), &halt);
        let job = Job {
            start: start.expect("nothing halts it"),
            mate: None,
            iterations: 5000,
            seconds: None,
            temperatures: (20.0, 20.0),
            penalty: Penalty::default(),
            max_route_cost: None,
            vehicles: None,
            pools: None,
            balance: None,
            heed: 0.0,
            coarseness: 0.0,
            repairings: 0,
            earlier_windows: None,
            flips: 0,
            seed: 1,
        };
        criterion.bench_function(&format!("5,000 iterations, {name}"), |bencher| {
            bencher.iter(|| job.run(&problem, &halt));
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10);
    targets = shortest_paths, annealing
}
criterion_main!(benches);
