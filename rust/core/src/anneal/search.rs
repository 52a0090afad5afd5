//! Simulated annealing on one subproblem.

use std::ops::Range;

use super::mix::Mix;
use super::moves::cross_exchange::CrossExchange;
use super::moves::recreate::Recreate;
use super::moves::reinsert::Reinsert;
use super::moves::rematch::rematched;
use super::moves::ruin::Ruin;
use super::moves::trade::Trade;
use super::moves::two_opt::{Cut, TwoOpt};
use super::moves::{refit, relocate, swap_star};
use super::neighbours::Neighbours;
use super::penalty::{Penalty, Steering};
use super::tour::Tour;
use super::tours::Tours;
use super::tuning::{
    BATCH, FOCUS, MOST_OFFERED, REACH, RELOCATE_LONGEST, REMATCH_FEWEST_TASKS, RUIN_FOCUS,
    RUIN_HEAT, SWAP_STAR_GIVEN,
};
use crate::subproblem::{Duty, Subproblem};
use crate::tasks::WayId;
use crate::{Cost, Random};

/// Greedy reinsertion. Vehicles that are all alike need no segments, and are spared their cost.
enum Rebuild<'a> {
    Alike(Recreate<'a>),
    Mixed(Reinsert),
}

pub struct Search<'a> {
    pub tours: Tours<'a>,
    pub penalty: Penalty,
    /// The best feasible routes seen, and the latest. Both are empty until there are any.
    pub best: Vec<Duty>,
    pub latest_feasible: Vec<Duty>,
    best_rank: (i64, Cost, Cost),
    steering: Steering,
    neighbours: Neighbours,
    mix: Mix,
    cross_exchange: CrossExchange,
    ruin: Ruin,
    rebuild: Rebuild<'a>,
    /// Whether tasks may be unserved.
    are_optional: bool,
    random: &'a mut Random,
    removed: Vec<usize>,
    scratch: Vec<WayId>,
}

impl<'a> Search<'a> {
    /// Starts from `duties`, into which the tasks that they lack are first inserted.
    pub fn new(
        sub: &'a Subproblem,
        duties: &[Duty],
        penalty: Penalty,
        random: &'a mut Random,
    ) -> Self {
        let tours = Tours::new(sub, duties);
        let steering = Steering::new(sub, tours.score());
        let penalty = steering.first(penalty);
        let missing =
            (0..sub.tasks.count()).filter(|&task| tours.tour_of(task).is_none()).collect();
        let mut search = Self {
            tours,
            penalty,
            best: Vec::new(),
            latest_feasible: Vec::new(),
            best_rank: (i64::MAX, Cost::MAX, Cost::MAX),
            steering,
            neighbours: Neighbours::new(sub, random),
            mix: Mix::of(sub, duties.len()),
            cross_exchange: CrossExchange::new(),
            ruin: Ruin::new(sub, duties.len()),
            rebuild: if sub.is_mixed() {
                Rebuild::Mixed(Reinsert::new(sub))
            } else {
                Rebuild::Alike(Recreate::new(sub))
            },
            are_optional: sub.problem.details.as_ref().is_some_and(|details| details.are_optional),
            random,
            removed: missing,
            scratch: Vec::new(),
        };
        search.rebuild(f64::INFINITY);
        search.tours.count_islands();
        search.tours.commit();
        search.record_best();
        search.record_latest();
        search
    }

    /// Runs [`BATCH`] iterations.
    pub fn advance(&mut self, temperature: f64) {
        let mix = self.mix;
        for iteration in 0..BATCH {
            if iteration % mix.ruin_every == 0 {
                self.ruin_and_recreate(RUIN_HEAT * temperature);
            }
            (0..mix.cross_exchanges).for_each(|_| self.cross_exchange(temperature));
            let reliefs = if self.tours.score().overload > 0 { mix.reliefs } else { 0 };
            (0..mix.relocations + reliefs).for_each(|_| self.relocate(temperature));
            (0..mix.two_opts).for_each(|_| self.two_opt(temperature));
            (0..mix.swap_stars).for_each(|_| self.swap_star(temperature));
            if self.tours.sub.problem.details.is_some() && iteration % mix.refit_every == 0 {
                self.refit(temperature);
            }
        }
        self.record_latest();
        if !self.tours.sub.is_mixed() {
            self.tours.reweigh();
        }
        self.penalty = self.steering.after(self.penalty, self.tours.score());
    }

    /// Pairs up the deadheading afresh if one tour serves most of the tasks. It costs too much
    /// time where there are several, whose trade in tasks matters more.
    pub fn rematch(&mut self) {
        let sub = self.tours.sub;
        let is_main =
            |tour: &Tour| 2 * tour.ways.len() > sub.tasks.count().max(REMATCH_FEWEST_TASKS);
        if let Some(main) = self.tours.all().iter().position(is_main)
            && let Some(ways) = rematched(sub, &self.tours.all()[main], self.random)
        {
            self.tours.assign(main, &ways);
            self.settle(true);
            self.record_latest();
        }
    }

    fn ruin_and_recreate(&mut self, temperature: f64) {
        let limit = self.value() + self.allowance(temperature);
        let before = self.tours.score();
        let centre = self.task_to_move(RUIN_FOCUS);
        let Self { tours, neighbours, removed, random, .. } = self;
        let around = neighbours.of(centre);
        removed.clear();
        if self.are_optional {
            let unserved = around.iter().map(|&task| usize::from(task));
            removed
                .extend(unserved.filter(|&task| tours.tour_of(task).is_none()).take(MOST_OFFERED));
        }
        self.ruin.apply(tours, around, removed, random);
        let is_whole = self.rebuild(limit + self.tours.island_gain());
        let is_within = is_whole && self.is_within(limit);
        // More prize is better at any cost, but not at that of the districts.
        let after = self.tours.score();
        let is_richer = after.prize > before.prize
            && after.is_feasible()
            && (after.surcharge <= before.surcharge || self.tours.sub.fleet.heed < 1.0);
        if is_richer && !is_within {
            self.tours.count_islands();
        }
        self.settle(is_within || (is_whole && is_richer));
    }

    /// Inserts the removed tasks, unless it gives up at `limit`.
    fn rebuild(&mut self, limit: f64) -> bool {
        let Self { tours, neighbours, removed, penalty, random, .. } = self;
        match &mut self.rebuild {
            Rebuild::Alike(move_) => {
                move_.apply(tours, removed, neighbours, penalty, limit, random)
            }
            Rebuild::Mixed(move_) => {
                move_.apply(tours, removed, neighbours, penalty, limit, random)
            }
        }
    }

    fn refit(&mut self, temperature: f64) {
        let sub = self.tours.sub;
        if self.tours.all().is_empty() {
            return;
        }
        if sub.homes > 1 || refit::may_rotate(sub) {
            let limit = self.value() + self.allowance(temperature);
            refit::change_vehicle(&mut self.tours, &mut self.scratch, self.random);
            self.settle_within(limit);
        }
        if !sub.tasks.dumps().is_empty() {
            let limit = self.value() + self.allowance(temperature);
            refit::change_dumps(&mut self.tours, &mut self.scratch, self.random);
            self.settle(self.value() <= limit);
        }
    }

    fn is_served(&self, task: usize) -> bool {
        !self.are_optional || self.tours.tour_of(task).is_some()
    }

    fn two_opt(&mut self, temperature: f64) {
        let task = self.random.below(self.tours.sub.tasks.count());
        let tasks = [task, self.neighbour(task)];
        if !tasks.iter().all(|&task| self.is_served(task)) {
            return;
        }
        let cuts = tasks.map(|task| {
            let (tour, position) = self.tours.locate(task);
            Cut { tour, gap: position + self.random.below(2) }
        });
        let allowance = self.allowance(temperature);
        let is_promising = |two_opt: &TwoOpt| {
            let delta = f64::from(two_opt.gap_delta(&self.tours));
            two_opt.is_possible()
                && delta <= allowance
                && delta + self.penalty.per_load * two_opt.overload_delta(&self.tours) <= allowance
        };
        let first = self.random.chance(0.5);
        let two_opts = [first, !first].map(|reverses| TwoOpt { cuts, reverses });
        if let Some(two_opt) = two_opts.into_iter().find(is_promising) {
            let limit = self.value() + allowance;
            two_opt.apply(&mut self.tours, &mut self.scratch);
            self.settle_within(limit);
        }
    }

    fn swap_star(&mut self, temperature: f64) {
        let Some([ours, theirs]) = self.places_to_trade() else { return };
        let length = 1 + self.random.below(SWAP_STAR_GIVEN);
        let (string, salt) = (self.string_at(ours, length), self.random.below(1 << 16));
        let allowance = self.allowance(temperature);
        let span = self.mix.swap_star_span;
        let trade =
            swap_star::best(&self.tours, string, theirs, span, &self.penalty, salt, allowance);
        self.attempt(trade, allowance);
    }

    fn cross_exchange(&mut self, temperature: f64) {
        let Some(places) = self.places_to_trade() else { return };
        let allowance = self.allowance(temperature);
        let trade =
            self.cross_exchange.draw(&self.tours, places, &self.penalty, allowance, self.random);
        self.attempt(trade, allowance);
    }

    fn relocate(&mut self, temperature: f64) {
        let task = self.task_to_move(FOCUS);
        if !self.is_served(task) {
            return;
        }
        let longest = if self.random.chance(0.5) { 1 } else { RELOCATE_LONGEST };
        let length = 1 + self.random.below(longest);
        let string = self.string_at(self.tours.locate(task), length);
        let allowance = self.allowance(temperature);
        let trade = relocate::draw(&self.tours, string, &self.penalty, allowance, self.random);
        self.attempt(trade, allowance);
    }

    /// A trade's delta leaves some rules out, so it is judged again once it is made.
    fn attempt(&mut self, trade: Option<Trade>, allowance: f64) {
        if let Some(trade) = trade {
            let limit = self.value() + allowance;
            trade.apply(&mut self.tours, &mut self.scratch);
            self.settle_within(limit);
        }
    }

    fn string_at(&self, (tour, start): (usize, usize), length: usize) -> (usize, Range<usize>) {
        (tour, start..(start + length).min(self.tours.all()[tour].ways.len()))
    }

    fn neighbour(&mut self, task: usize) -> usize {
        let near = self.neighbours.of(task);
        near.get(1 + self.random.below(REACH)).map_or(task, |&other| other.into())
    }

    /// The tours and positions of a task and of a neighbour, unless one tour serves both.
    fn places_to_trade(&mut self) -> Option<[(usize, usize); 2]> {
        let task = self.task_to_move(FOCUS);
        let other = self.neighbour(task);
        let differ = self.tours.tour_of(task) != self.tours.tour_of(other);
        (differ && self.is_served(task) && self.is_served(other))
            .then(|| [task, other].map(|task| self.tours.locate(task)))
    }

    /// Any task or, with the chance `focus`, one of an overloaded tour.
    fn task_to_move(&mut self, focus: f64) -> usize {
        let (sub, tours) = (self.tours.sub, self.tours.all());
        if self.tours.score().overload > 0 && self.random.chance(focus) {
            let (late, early) = tours.split_at(self.random.below(tours.len()));
            if let Some(tour) = early.iter().chain(late).find(|tour| tour.load > tour.capacity) {
                return sub.tasks.index_of(tour.ways[self.random.below(tour.ways.len())]);
            }
        }
        self.random.below(sub.tasks.count())
    }

    /// Metropolis's rule, drawn before the move, so that a hopeless one can be given up early.
    fn allowance(&mut self, temperature: f64) -> f64 {
        temperature * self.random.exponential()
    }

    fn value(&self) -> f64 {
        self.penalty.value(self.tours.score())
    }

    fn settle_within(&mut self, limit: f64) {
        self.tours.unload();
        let is_within = self.is_within(limit);
        self.settle(is_within);
    }

    fn is_within(&mut self, limit: f64) -> bool {
        if self.tours.has_leanings() && self.value() <= limit + self.tours.island_gain() {
            self.tours.count_islands();
        }
        self.value() <= limit
    }

    fn settle(&mut self, is_accepted: bool) {
        if is_accepted {
            self.tours.commit();
            self.record_best();
        } else {
            self.tours.undo();
        }
    }

    fn record_best(&mut self) {
        let rank = self.tours.rank();
        if self.tours.score().is_feasible() && rank < self.best_rank {
            self.best_rank = rank;
            self.tours.save(&mut self.best);
        }
    }

    fn record_latest(&mut self) {
        if self.tours.score().is_feasible() {
            self.tours.save(&mut self.latest_feasible);
        }
    }
}
