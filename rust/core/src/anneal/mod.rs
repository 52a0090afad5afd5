//! The tuned optimiser: ruin and recreate under simulated annealing, with route exchange.
//!
//! A [`Job`] improves some routes for a bounded time. Routes that hold too many tasks for one
//! small table are improved through a series of windows, each a subproblem around one place.

mod crossover;
mod dump_placement;
mod evaluator;
mod insertion;
mod leanings;
mod mix;
mod moves;
mod neighbours;
mod penalty;
mod search;
#[cfg(test)]
mod tests;
mod tour;
mod tours;
mod tuning;
mod window;

use std::sync::Arc;

pub use penalty::Penalty;
use search::Search;
use window::{Grain, Window};

use crate::fleet::Balance;
use crate::postman::Postman;
use crate::{Cost, Fleet, Halt, Load, Problem, Random, Route, Solution};
use tuning::{
    BATCH, ITERATIONS_PER_DEADHEAD, REPAIR_FEWEST_TASKS, REPAIR_MOST_NODES, WHOLE_SETBACK,
    WINDOW_SETBACK,
};

/// The most tasks that a job with a mate may have: crossover needs them all in one subproblem.
pub const MOST_CROSSED: usize = 2047;

/// One piece of work.
#[derive(Clone)]
pub struct Job {
    /// The routes to improve.
    pub start: Solution,
    /// Other routes for the same tasks. If given, the search starts from a child of the two.
    pub mate: Option<Solution>,
    /// How long to search.
    pub iterations: u64,
    /// Ends the job sooner, this long after it starts or, given a mate, after its table is ready.
    pub seconds: Option<f64>,
    /// The temperature at the start and at whichever end comes first, in units of cost.
    pub temperatures: (f64, f64),
    /// The prices to start with.
    pub penalty: Penalty,
    /// A limit on the cost of each route, besides the problem's own.
    pub max_route_cost: Option<Cost>,
    /// The vehicles that these tasks may have, where the others need the rest.
    pub vehicles: Option<usize>,
    /// The same for each pool of a mixed fleet.
    pub pools: Option<Vec<usize>>,
    /// Given if the aim is a short longest route.
    pub balance: Option<Balance>,
    /// The weight of the surcharges for borders and for changes.
    pub heed: f64,
    /// The chance that two services which follow on at a junction are held together in a window.
    pub coarseness: f64,
    /// The rounds in which each long route's deadheading is paired afresh, at the end.
    pub repairings: usize,
    /// In each of those, the tries at serving each two-way street the other way.
    pub flips: usize,
    /// How many windows the search has opened before, if this job's are to follow on from those.
    pub earlier_windows: Option<u32>,
    /// Fixes the random choices.
    pub seed: u64,
}

/// What came of a [`Job`].
pub struct Outcome {
    /// Where to go on from. It is feasible unless nothing feasible was seen.
    pub last: Solution,
    /// The best feasible routes seen, if any were.
    pub best: Option<Solution>,
    /// The prices to go on with.
    pub penalty: Penalty,
    /// The iterations done.
    pub iterations: u64,
}

impl Outcome {
    fn consider(&mut self, fleet: &Fleet, found: Solution) {
        let is_better = self.best.as_ref().is_none_or(|best| fleet.rank(&found) < fleet.rank(best));
        if is_better && fleet.allows(&found) {
            self.best = Some(found);
        }
    }
}

/// Whether feasible routes have come to cost more than heat explains.
///
/// A high price can end an overload by a ruinous trade, which the next window is too small to undo.
fn is_setback(fleet: &Fleet, before: &Solution, after: &Solution, allowance: f64) -> bool {
    let [(forgone, _, was), (still_forgone, _, is)] = [before, after].map(|each| fleet.rank(each));
    let is_comparable = fleet.balance.is_none() && forgone == still_forgone && fleet.allows(before);
    is_comparable && (is - was) as f64 > allowance
}

impl Job {
    /// Searches until the job is done or `halt` is due.
    pub fn run(&self, problem: &Arc<Problem>, halt: &Halt) -> Outcome {
        let mut fleet = problem.fleet.capped(self.max_route_cost);
        let load: Load = self.start.routes.iter().map(|route| route.load).sum();
        (fleet.vehicles, fleet.balance) = (self.vehicles.unwrap_or(fleet.vehicles), self.balance);
        fleet.heed = self.heed;
        if fleet.needs_only_one_for(load) && problem.details.is_none() {
            fleet.vehicles = self.start.routes.len();
        }
        let pools = self.pools.as_deref();
        let mut random = Random::new(self.seed);
        let is_own_best = self.mate.is_none() && fleet.allows(&self.start);
        let mut outcome = Outcome {
            last: self.start.clone(),
            best: is_own_best.then(|| self.start.clone()),
            penalty: self.penalty,
            iterations: 0,
        };
        if self.start.routes.is_empty() && self.start.unserved.is_empty() {
            return outcome;
        }
        if self.mate.is_some() {
            if let Ok(all) = Window::new(
                problem,
                fleet,
                pools,
                &self.start,
                Grain::fine(MOST_CROSSED),
                &mut random,
                halt,
            ) {
                self.search(&all, &mut outcome, &mut random, &halt.within(self.seconds));
            }
            return outcome;
        }
        let (whole_halt, halt) = (halt, halt.within(self.seconds));
        let mut grain = Grain::suiting(problem, &self.start, self.coarseness);
        grain.turn = self.earlier_windows.unwrap_or_else(|| random.below(1 << 16) as u32);
        while outcome.iterations < self.iterations
            && !halt.is_due()
            && let Ok(window) =
                Window::new(problem, fleet, pools, &outcome.last, grain, &mut random, &halt)
        {
            self.search(&window, &mut outcome, &mut random, &halt);
            grain.turn = grain.turn.wrapping_add(1);
        }
        if let Some(last) = self.repaired(problem, &outcome.last, &mut random, whole_halt) {
            outcome.consider(&fleet, last.clone());
            outcome.last = last;
        }
        outcome
    }

    /// None if no route is long enough to repay a flow on the whole network.
    fn repaired(
        &self,
        problem: &Problem,
        solution: &Solution,
        random: &mut Random,
        halt: &Halt,
    ) -> Option<Solution> {
        let fewest = REPAIR_FEWEST_TASKS.max(problem.network.nodes() / REPAIR_MOST_NODES);
        let is_long = |route: &Arc<Route>| route.ways.len() >= fewest;
        if self.repairings == 0
            || halt.is_due()
            || !Postman::suits(problem)
            || !solution.routes.iter().any(is_long)
        {
            return None;
        }
        let (postman, mut solution) = (Postman::new(problem), solution.clone());
        for route in solution.routes.iter_mut().filter(|route| is_long(route)) {
            *route = Arc::new(postman.repaired(route, self.repairings, self.flips, random, halt));
        }
        Some(solution)
    }

    fn search(&self, window: &Window, outcome: &mut Outcome, random: &mut Random, halt: &Halt) {
        let sub = &window.sub;
        let duties = match (&self.mate, sub.duties(&window.inside)) {
            (Some(mate), own) => crossover::exchange_routes(sub, own, sub.duties(mate), random),
            (None, own) => own,
        };
        let mut search = Search::new(sub, &duties, outcome.penalty, random);

        let most = if window.is_whole {
            u64::MAX
        } else {
            ITERATIONS_PER_DEADHEAD * sub.tasks.count() as u64
        };
        let length = most.min(self.iterations - outcome.iterations);
        let end = outcome.iterations + length;
        // A search that ends on an overload loses its latest work, so it may run over a little.
        let grace = end.saturating_add(length / 8);
        let deadline =
            |search: &Search| if search.tours.score().is_feasible() { end } else { grace };
        while outcome.iterations < deadline(&search) && !halt.is_due() {
            search.advance(self.temperature(outcome.iterations, halt));
            outcome.iterations += BATCH;
        }

        search.rematch();

        outcome.penalty = search.penalty;
        if search.latest_feasible.is_empty() {
            search.tours.save(&mut search.latest_feasible);
        }
        let mut last = window.close(&search.latest_feasible);
        if !search.best.is_empty() {
            let best = window.close(&search.best);
            let setback = if window.is_whole { WHOLE_SETBACK } else { WINDOW_SETBACK };
            let allowance = setback * self.temperature(outcome.iterations, halt);
            if self.mate.is_none() && is_setback(&sub.fleet, &outcome.last, &last, allowance) {
                last = best.clone();
            }
            outcome.consider(&sub.fleet, best);
        }
        outcome.last = last;
    }

    fn temperature(&self, iterations: u64, halt: &Halt) -> f64 {
        let by_clock = self.seconds.and_then(|seconds| Some(1.0 - halt.seconds_left()? / seconds));
        let progress = (iterations as f64 / self.iterations as f64).max(by_clock.unwrap_or(0.0));
        let (hot, cold) = self.temperatures;
        hot * (cold / hot).powf(progress.min(1.0))
    }
}
