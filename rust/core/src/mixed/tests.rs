use super::*;
use crate::testing::{first_solution, for_seeds};

for_seeds! {
    fn a_first_solution_comes_to_what_driving_it_does(random) {
        let problem = testing::problem(5 + random.below(25), random);
        testing::assert_sound(&problem, &first_solution(&problem, random));
    }

    fn a_route_comes_to_the_same_wherever_two_segments_are_merged(random) {
        let problem = testing::problem(12, random);
        let mut ways: Vec<WayId> = (0..problem.tasks.dumps().end).collect();
        random.shuffle(&mut ways);
        ways.truncate(2 + random.below(8));
        let route = problem.measured(0, ways, &Halt::default()).unwrap();
        let (cost, _, is_sound) = testing::driven(&problem, &route);
        assert_eq!((route.cost, route.excess == 0), (cost, is_sound));

        let (ways, legs) = (&route.ways, route.legs().collect::<Vec<_>>());
        let part = |from: usize, to: usize| problem.stretch(0, &ways[from..to], legs[from + 1..].iter().copied());
        let vehicle = &problem.mixed().vehicles[0];
        let verdict = |visits: &Segment| vehicle.judge(&Segment::START.then(legs[0], visits, &vehicle.capacity));
        for (cut, &leg) in legs.iter().enumerate().take(ways.len()).skip(1) {
            let merged = part(0, cut).then(leg, &part(cut, ways.len()), &vehicle.capacity);
            assert_eq!(verdict(&merged), verdict(&part(0, ways.len())));
        }
    }
}
