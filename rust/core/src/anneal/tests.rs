use std::ops::Range;

use super::moves::cross_exchange::CrossExchange;
use super::moves::recreate::Recreate;
use super::moves::ruin::Ruin;
use super::moves::trade::Trade;
use super::moves::two_opt::{Cut, TwoOpt};
use super::moves::{relocate, rematch, swap_star};
use super::neighbours::Neighbours;
use super::penalty::Score;
use super::tour::Tour;
use super::tours::Tours;
use super::*;
use crate::construction::Construction;
use crate::districts::{Contacts, Territory, Tie};
use crate::subproblem::{Duty, Subproblem};
use crate::testing::{self, assert_sound, first_solution, for_seeds};
use crate::{Cost, Fleet, mixed};

/// Weights are the only part of a price that is not a whole number.
const ROUNDING: f64 = 1e-6;
const PENALTY: Penalty = Penalty { per_load: 3.0, per_cost: 2.0, per_prize: 0.0 };

fn duties(routes: &[Vec<u32>]) -> Vec<Duty> {
    routes.iter().cloned().map(Duty::from).collect()
}

fn subproblem(random: &mut Random) -> (Subproblem, Vec<Vec<u32>>) {
    let problem = testing::problem(5 + random.below(40), random);
    let solution = first_solution(&problem, random);
    let mut sub = Subproblem::covering(&problem, &solution, &Halt::default()).unwrap();
    if random.chance(0.5) {
        sub.fleet.max_route_cost = solution.makespan() * 3 / 4;
    }
    let routes = sub.import(&solution);
    (sub, routes)
}

/// The running score and every tour must equal what is worked out from scratch.
fn assert_consistent(tours: &Tours) {
    let (sub, mut routes, mut score) = (tours.sub, Vec::new(), Score::default());
    tours.save(&mut routes);
    for (index, (tour, Duty { vehicle, ways })) in tours.all().iter().zip(&routes).enumerate() {
        let mut fresh = Tour::empty(sub, *vehicle);
        fresh.assign(sub, ways);
        fresh.weight = tour.weight;
        assert_eq!(tour, &fresh);
        assert!(ways.iter().all(|&way| tours.tour_of(sub.tasks.index_of(way)) == Some(index)));
        score += Score::of(&fresh, sub);
    }
    let solution = sub.solution(&routes);
    assert_sound(&sub.problem, &solution);
    assert!((tours.score().blame - score.blame).abs() < ROUNDING);
    assert_eq!(tours.score(), Score { blame: tours.score().blame, ..score });
}

/// Commits, and checks what is kept for the moves to look up.
fn commit(tours: &mut Tours) {
    tours.commit();
    let tasks = &tours.sub.tasks;
    for (index, tour) in tours.all().iter().enumerate() {
        assert_eq!(tours.load_of(index, &(0..tour.ways.len())), tour.load);
        for (position, &way) in tour.ways.iter().enumerate() {
            assert_eq!(tours.locate(tasks.index_of(way)), (index, position));
            assert_eq!(
                tours.load_of(index, &(position..position + 1)),
                tasks.served_by(way).demand
            );
        }
    }
}

/// Makes 30 trades from `find`, which is given two tours, and checks each against its delta.
fn assert_trades_exact(
    random: &mut Random,
    mut find: impl FnMut(&Tours, [usize; 2], &mut Random) -> Option<Trade>,
) {
    let (mut sub, routes) = subproblem(random);
    // A delta leaves out what the search only checks afterwards.
    sub.fleet = Fleet::at(0, sub.fleet.capacity);
    let mut tours = Tours::new(&sub, &duties(&routes));
    for _ in 0..30 {
        let pair = [0, 1].map(|_| random.below(routes.len()));
        if pair.iter().all(|&tour| !tours.all()[tour].ways.is_empty())
            && let Some(trade) = find(&tours, pair, random)
        {
            let before = PENALTY.value(tours.score());
            trade.apply(&mut tours, &mut Vec::new());
            assert!((PENALTY.value(tours.score()) - before - trade.delta).abs() < ROUNDING);
            assert_consistent(&tours);
            commit(&mut tours);
            tours.reweigh();
        }
    }
}

fn some_string(tours: &Tours, tour: usize, random: &mut Random) -> (usize, Range<usize>) {
    let size = tours.all()[tour].ways.len();
    let start = random.below(size);
    (tour, start..size.min(start + 1 + random.below(3)))
}

fn job(start: Solution, seed: usize) -> Job {
    Job {
        start,
        mate: None,
        iterations: 1500,
        seconds: None,
        temperatures: (5.0, 0.2),
        penalty: Penalty::default(),
        max_route_cost: None,
        vehicles: None,
        pools: None,
        balance: None,
        heed: 1.0,
        coarseness: 0.3,
        repairings: 1,
        earlier_windows: None,
        flips: 2,
        seed: seed as u64,
    }
}

for_seeds! {
    fn ruin_recreate_and_undo_keep_the_score_exact(random) {
        let (sub, routes) = subproblem(random);
        let (mut tours, mut recreate) = (Tours::new(&sub, &duties(&routes)), Recreate::new(&sub));
        let (neighbours, ruin) = (Neighbours::new(&sub, random), Ruin::new(&sub, routes.len()));
        for _ in 0..20 {
            let (before, mut removed) = (tours.all().to_vec(), Vec::new());
            let limit = PENALTY.value(tours.score()) + 5.0;
            ruin.apply(&mut tours, neighbours.of(random.below(sub.tasks.count())), &mut removed, random);
            assert!(!removed.is_empty());
            if recreate.apply(&mut tours, &mut removed, &neighbours, &PENALTY, limit, random) {
                assert!(removed.iter().all(|&task| tours.tour_of(task).is_some()));
                commit(&mut tours);
                tours.reweigh();
            } else {
                tours.undo();
                assert_eq!(tours.all()[..before.len()], before);
            }
            assert_consistent(&tours);
        }
    }

    fn a_task_goes_to_the_cheapest_of_all_places(random) {
        let (sub, routes) = subproblem(random);
        let (mut tours, mut removed) = (Tours::new(&sub, &duties(&routes)), Vec::new());
        tours.remove(random.below(routes.len()), 0..1, &mut removed);
        tours.vacant(0);
        tours.commit();
        let mut least = f64::INFINITY;
        for tour in 0..tours.all().len() {
            for position in 0..tours.all()[tour].gaps.len() {
                for way in sub.tasks.all()[removed[0]].ways.clone() {
                    tours.insert(tour, position, way);
                    least = least.min(PENALTY.value(tours.score()));
                    tours.undo();
                }
            }
        }
        let neighbours = Neighbours::new(&sub, random);
        Recreate::new(&sub).apply(&mut tours, &mut removed, &neighbours, &PENALTY, f64::INFINITY, random);
        assert_eq!(PENALTY.value(tours.score()), least);
    }

    fn two_opt_deltas_equal_a_full_recomputation(random) {
        let (sub, routes) = subproblem(random);
        let mut tours = Tours::new(&sub, &duties(&routes));
        for _ in 0..30 {
            let cuts = [0, 1].map(|_| {
                let tour = random.below(tours.all().len());
                Cut { tour, gap: random.below(tours.all()[tour].gaps.len()) }
            });
            let two_opt = TwoOpt { cuts, reverses: random.chance(0.5) };
            if !two_opt.is_possible() {
                continue;
            }
            let driving = |tours: &Tours| tours.all().iter().map(|tour| tour.cost).sum::<Cost>();
            let cost = driving(&tours) + Cost::from(two_opt.gap_delta(&tours));
            let weighted = |tours: &Tours| tours.score().overload as f64 + tours.score().blame;
            let overload = weighted(&tours) + two_opt.overload_delta(&tours);
            two_opt.apply(&mut tours, &mut Vec::new());
            assert_consistent(&tours);
            assert!((weighted(&tours) - overload).abs() < ROUNDING);
            commit(&mut tours);
            tours.reweigh();
            let all_turn_round = (0..sub.tasks.ways().len() as u32).all(|way| sub.tasks.turns_round(way));
            if !two_opt.reverses || (sub.problem.is_symmetric && all_turn_round) {
                assert_eq!(driving(&tours), cost);
            }
        }
    }

    fn swap_star_deltas_equal_a_full_recomputation(random) {
        assert_trades_exact(random, |tours, [a, b], random| {
            let string = some_string(tours, a, random);
            (a != b).then(|| swap_star::best(tours, string, (b, 0), 5, &PENALTY, 0, 1e9).unwrap())
        });
    }

    fn cross_exchange_deltas_equal_a_full_recomputation(random) {
        assert_trades_exact(random, |tours, pair, random| {
            let sizes = pair.map(|tour| tours.all()[tour].ways.len());
            if pair[0] == pair[1] || sizes == [1, 1] {
                return None;
            }
            let places = [0, 1].map(|side| (pair[side], random.below(sizes[side])));
            Some(CrossExchange::new().draw(tours, places, &PENALTY, 1e9, random).unwrap())
        });
    }

    fn relocation_deltas_equal_a_full_recomputation(random) {
        assert_trades_exact(random, |tours, [a, _], random| {
            let string = some_string(tours, a, random);
            relocate::draw(tours, string, &PENALTY, 20.0, random).inspect(|trade| assert!(trade.delta <= 20.0))
        });
    }

    fn a_task_is_relocated_if_any_place_is_within_the_allowance(random) {
        let (mut sub, routes) = subproblem(random);
        sub.fleet = Fleet::at(0, sub.fleet.capacity);
        let (mut tours, mut removed) = (Tours::new(&sub, &duties(&routes)), Vec::new());
        let (before, mut least) = (PENALTY.value(tours.score()), f64::INFINITY);
        for (tour, route) in routes.iter().enumerate() {
            let positions = if tour == 0 { 1..route.len() } else { 0..route.len() + 1 };
            for position in positions {
                for way in sub.tasks.served_by(routes[0][0]).ways.clone() {
                    tours.remove(0, 0..1, &mut removed);
                    tours.insert(tour, position, way);
                    least = least.min(PENALTY.value(tours.score()) - before);
                    tours.undo();
                }
            }
        }
        let mut delta = |allowance| relocate::draw(&tours, (0, 0..1), &PENALTY, allowance, random).map(|trade| trade.delta);
        assert_eq!((delta(least), delta(least - 0.5)), (Some(least), None));
    }

    fn a_rematched_tour_serves_the_same_tasks_for_less(random) {
        let (sub, routes) = subproblem(random);
        let mut ways = routes.concat();
        random.shuffle(&mut ways);
        let mut tours = Tours::new(&sub, &duties(&[ways]));
        let before = tours.score().cost;
        match rematch::rematched(&sub, &tours.all()[0], random) {
            Some(ways) => {
                tours.assign(0, &ways);
                assert_consistent(&tours);
                assert!(tours.score().cost < before);
            }
            None => {
                let turns_round = |&way: &u32| sub.tasks.turns_round(way);
                let is_two_way = sub.problem.is_symmetric && routes.concat().iter().all(turns_round);
                assert!(!is_two_way || sub.points() < 12);
            }
        }
    }

    fn a_window_holds_the_rest_together_and_loses_nothing(random) {
        let problem = testing::problem(60, random);
        let solution = first_solution(&problem, random);
        let window = Window::new(&problem, problem.fleet, None, &solution, Grain { size: 12, coarseness: random.unit() / 2.0, turn: random.below(99) as u32 }, random, &Halt::default()).unwrap();
        assert!(window.sub.tasks.count() <= 24);
        let routes = window.sub.duties(&window.inside);
        assert_eq!(window.close(&routes).cost(), solution.cost());
        let mut search = Search::new(&window.sub, &routes, PENALTY, random);
        (0..20).for_each(|_| search.advance(5.0));
        assert_sound(&problem, &window.close(&search.latest_feasible));
    }

    fn dumps_are_placed_as_cheaply_as_by_trying_every_choice(random) {
        let problem = testing::problem_with_dumps(6, random);
        let solution = first_solution(&problem, random);
        let sub = Subproblem::covering(&problem, &solution, &Halt::default()).unwrap();
        let (services, rule) = (sub.import(&solution).concat(), sub.fleet.unloading.unwrap());
        let choices = sub.tasks.dumps().len() + 1;
        let cost_of = |mut choice: usize| {
            let mut ways = Vec::new();
            for &way in &services {
                ways.push(way);
                ways.extend(sub.tasks.dumps().nth(choice % choices));
                choice /= choices;
            }
            let mut tour = Tour::empty(&sub, 0);
            tour.assign(&sub, &ways);
            let ends_well = !rule.at_end || sub.tasks.is_dump(ways[ways.len() - 1]);
            (ends_well && tour.trips(&sub).all(|trip| trip.1 <= rule.capacity)).then_some(tour.cost)
        };
        let least = (0..choices.pow(6)).filter_map(cost_of).min();
        assert_eq!(Some(Tours::new(&sub, &[Duty::from(services.clone())]).all()[0].cost), least);
    }

    fn a_window_on_routes_with_dumps_keeps_every_trip_within_a_load(random) {
        let problem = testing::problem_with_dumps(60, random);
        let solution = first_solution(&problem, random);
        assert_sound(&problem, &solution);
        let window = Window::new(&problem, problem.fleet, None, &solution, Grain::fine(8), random, &Halt::default()).unwrap();
        let routes = window.sub.duties(&window.inside);
        let mut search = Search::new(&window.sub, &routes, PENALTY, random);
        assert!(window.close(&search.best).cost() <= solution.cost());
        (0..20).for_each(|_| search.advance(5.0));
        assert_sound(&problem, &window.close(&search.latest_feasible));
        assert_eq!(window.sub.solution(&search.latest_feasible).cost(), search.tours.score().cost);
    }

    fn every_move_keeps_a_mixed_fleets_score_exact(random) {
        let problem = mixed::testing::problem(5 + random.below(25), random);
        let solution = first_solution(&problem, random);
        let size = [8, 400][random.below(2)];
        let window = Window::new(&problem, problem.fleet, None, &solution, Grain::fine(size), random, &Halt::default()).unwrap();
        let duties = window.sub.duties(&window.inside);
        let (mut search, mut now) = (Search::new(&window.sub, &duties, Penalty::default(), random), Vec::new());
        for _ in 0..20 {
            search.advance(5.0);
            search.tours.save(&mut now);
            let (inside, score) = (window.sub.solution(&now), search.tours.score());
            assert_eq!((inside.cost(), inside.excess()), (score.cost, score.overload + score.overtime));
            mixed::testing::assert_sound(&problem, &window.close(&now));
        }
    }

    fn every_move_keeps_the_surcharges_exact_and_bound_tasks_together(random) {
        let (network, tasks, fleet) = testing::parts(40, random);
        let pairs: Vec<_> = (0..80).map(|_| (random.below(40) as u32, random.below(40) as u32, 2 * random.below(5) as Cost)).collect();
        let ties = (0..40).map(|task| (task < 6).then_some(Tie { label: task % 2, is_firm: true })).collect();
        // A window takes what it holds together for one piece, so only a whole one counts exactly.
        let size = [10, 400][random.below(2)];
        let territory = Territory { contacts: Some(Contacts::new(40, pairs)), island_price: Some(50 * Cost::from(size == 400)), ties, change_price: 0 };
        let problem = Arc::new(Problem::new(network, tasks, fleet, &Halt::default()).unwrap().with_territory(territory));
        let (solution, fleet) = (first_solution(&problem, random), Fleet { heed: 1.0, ..fleet });
        let grain = Grain::fine(size);
        let window = Window::new(&problem, fleet, None, &solution, grain, random, &Halt::default()).unwrap();
        let (duties, mut now) = (window.sub.duties(&window.inside), Vec::new());
        let mut search = Search::new(&window.sub, &duties, PENALTY, random);
        let elsewhere = solution.surcharge() - search.tours.score().surcharge;
        for _ in 0..20 {
            search.advance(5.0);
            search.tours.save(&mut now);
            let whole = window.close(&now);
            assert_sound(&problem, &whole);
            assert_eq!(whole.surcharge(), elsewhere + search.tours.score().surcharge);
            for route in &whole.routes {
                let bound: Vec<_> = problem.tasks.served(&route.ways).filter(|&task| task < 6).collect();
                assert!(bound.is_empty() || (bound.len() == 3 && bound.iter().all(|task| task % 2 == bound[0] % 2)));
            }
        }
    }

    fn a_job_is_sound_repeatable_and_never_worse(random) {
        let problem = testing::problem(30, random);
        let job = job(first_solution(&problem, random), random.below(99));
        let outcome = job.run(&problem, &Halt::default());
        let best = outcome.best.unwrap();
        assert_sound(&problem, &best);
        assert!(problem.fleet.allows(&best) && problem.fleet.allows(&outcome.last));
        assert!(best.cost() <= job.start.cost().min(outcome.last.cost()));
        assert_eq!(job.run(&problem, &Halt::default()).last, outcome.last);
    }

    fn without_heat_a_job_ends_no_dearer_than_it_began(random) {
        let problem = testing::problem(30, random);
        let mut start = first_solution(&problem, random);
        for seed in 0..4 {
            let cold = Job { temperatures: (1e-9, 1e-9), iterations: 200, ..job(start, seed) };
            start = cold.run(&problem, &Halt::default()).last;
            assert!(start.cost() <= cold.start.cost());
        }
    }

    fn a_child_serves_every_task_once(random) {
        let problem = testing::problem(30, random);
        let mate = Some(first_solution(&problem, random));
        let job = Job { mate, ..job(first_solution(&problem, random), random.below(99)) };
        assert_sound(&problem, &job.run(&problem, &Halt::default()).last);
    }

    fn the_tightest_cap_on_routes_can_be_kept(random) {
        let problem = testing::problem(30, random);
        let alone = |task| problem.tasks.ways_of(task).iter().map(|way| problem.trip_cost(way)).min();
        let cap = (0..problem.tasks.count()).filter_map(alone).max().unwrap();
        let capped = Construction { max_route_cost: Some(cap), ..Construction::filling(1.0) };
        let start = capped.run(&problem, random, &Halt::default()).unwrap();
        let job = Job { max_route_cost: Some(cap), ..job(start, 1) };
        let best = job.run(&problem, &Halt::default()).best.unwrap();
        assert_sound(&problem, &best);
        assert_eq!(best.makespan(), cap);
    }
}
