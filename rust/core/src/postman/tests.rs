use super::*;
use crate::construction::from_tour;
use crate::network::Direction;
use crate::testing::{self, assert_sound, first_solution, for_seeds};
use crate::{Cost, Fleet, Solution};

/// With routes that end at the depot, elsewhere or anywhere.
fn problem(tasks: usize, random: &mut Random) -> Problem {
    let (network, tasks, fleet) = testing::parts(tasks, random);
    let fleet = Fleet { end: [fleet.end, Some(0), None][random.below(3)], ..fleet };
    Problem::new(network, tasks, fleet, &Halt::default()).unwrap()
}

fn alone(route: Route) -> Solution {
    [route.into()].into_iter().collect()
}

/// The cheapest way of giving each of `sources` one of `sinks`, by trying all.
fn least_pairing(distances: &[Vec<Option<Cost>>], sources: &[Node], sinks: &[Node]) -> Cost {
    let Some((&source, rest)) = sources.split_first() else { return 0 };
    let with = |at: usize| {
        let others = [&sinks[..at], &sinks[at + 1..]].concat();
        distances[source as usize][sinks[at] as usize].unwrap()
            + least_pairing(distances, rest, &others)
    };
    (0..sinks.len()).map(with).min().unwrap()
}

for_seeds! {
    fn a_flow_stays_as_cheap_as_any_pairing_through_every_try(random) {
        let (network, ..) = testing::parts(12, random);
        let (nodes, halt) = (network.nodes(), Halt::default());
        let links: Vec<_> = network.links().map(|link| (link, UNLIMITED)).collect();
        let distances: Vec<_> = (0..nodes as Node).map(|node| network.distances(node, Direction::Outward)).collect();
        let least = |drives: &[(Node, Node)]| {
            let (sinks, sources): (Vec<_>, Vec<_>) = drives.iter().copied().unzip();
            least_pairing(&distances, &sources, &sinks)
        };
        let cost = |flow: &Flow| (0..links.len()).map(|it| Cost::from(flow.on(it)) * links[it].0.cost).sum::<Cost>();
        let mut drives: Vec<_> = (0..5).map(|_| (random.below(nodes) as Node, random.below(nodes) as Node)).collect();
        let mut flow = Flow::new(nodes, &links);
        drives.iter().for_each(|&(from, to)| flow.drive(from, to));
        assert!(flow.solve(&halt).unwrap());
        for at in 0..drives.len() {
            let (before, mut flipped) = (least(&drives), drives.clone());
            assert_eq!(cost(&flow), before);
            flipped[at] = (drives[at].1, drives[at].0);
            let is_taken = flow.try_drives(&[flipped[at]; 2], &halt).unwrap();
            assert_eq!(is_taken, least(&flipped) <= before);
            if is_taken {
                drives = flipped;
            }
        }
        assert_eq!(cost(&flow), least(&drives));
    }

    fn routes_that_are_cut_from_a_tour_keep_to_the_rules(random) {
        let problem = problem(1 + random.below(60), random);
        let solution = from_tour(&problem, 2, random, &Halt::default()).unwrap().unwrap();
        assert_sound(&problem, &solution);
        assert!(problem.fleet.allows(&solution));
    }

    fn repairing_and_merging_lose_no_task_and_never_cost_more(random) {
        let (network, tasks, fleet) = testing::parts(40, random);
        let fleet = Fleet { end: fleet.end.filter(|_| random.chance(0.5)), vehicles: 1, ..fleet };
        let problem = Problem::new(network, tasks, fleet, &Halt::default()).unwrap();
        let [first, second] = [(); 2].map(|()| first_solution(&problem, random).routes.remove(0));
        let postman = Postman::new(&problem);
        let repaired = postman.repaired(&first, 2, random.below(4), random, &Halt::default());
        let merged = postman.merged(&second, &[&repaired], random);
        assert!(repaired.cost <= first.cost && merged.cost <= second.cost);
        assert_sound(&problem, &alone(repaired));
        assert_sound(&problem, &alone(merged));
    }
}
