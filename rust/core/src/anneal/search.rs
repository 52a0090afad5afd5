//! Simulated annealing on one subproblem.

use super::exchange::{self, Exchange};
use super::neighbours::Neighbours;
use super::penalty::{Penalty, Steering};
use super::recreate::Recreate;
use super::relink::{Cut, Relink};
use super::rematch::rematched;
use super::ruin::Ruin;
use super::tour::Tour;
use super::tours::Tours;
use crate::subproblem::Subproblem;
use crate::tasks::WayId;
use crate::{Cost, Random};

/// The iterations between two adjustments of the penalty.
pub const BATCH: u64 = 10;
/// The smaller moves tried after each ruin, and how many of a task's neighbours they reach.
const RELINKS: usize = 3;
const EXCHANGES: usize = 4;
const REACH: usize = 11;
/// With fewer tasks than this, the other moves leave nothing for rematching to find.
const FEWEST_REMATCHED: usize = 80;

type Routes = Vec<Vec<WayId>>;

pub struct Search<'a> {
    pub tours: Tours<'a>,
    pub penalty: Penalty,
    /// The best feasible routes seen, and the latest. Both are empty until there are any.
    pub best: Routes,
    pub latest_feasible: Routes,
    best_rank: (Cost, Cost),
    steering: Steering,
    neighbours: Neighbours,
    ruin: Ruin,
    recreate: Recreate<'a>,
    random: &'a mut Random,
    removed: Vec<usize>,
    scratch: Vec<WayId>,
}

impl<'a> Search<'a> {
    /// Starts from `routes`, into which the `missing` tasks are first inserted.
    pub fn new(
        sub: &'a Subproblem,
        routes: &[Vec<WayId>],
        mut missing: Vec<usize>,
        penalty: Penalty,
        random: &'a mut Random,
    ) -> Self {
        let steering = Steering::new(sub);
        let penalty = steering.first(penalty);
        let (mut tours, mut recreate) = (Tours::new(sub, routes), Recreate::new(sub));
        let neighbours = Neighbours::new(sub, random);
        recreate.apply(&mut tours, &mut missing, &neighbours, &penalty, f64::INFINITY, random);
        tours.commit();
        let mut search = Self {
            tours,
            penalty,
            best: Vec::new(),
            latest_feasible: Vec::new(),
            best_rank: (Cost::MAX, Cost::MAX),
            steering,
            neighbours,
            ruin: Ruin::new(sub.tasks.count(), routes.len()),
            recreate,
            random,
            removed: missing,
            scratch: Vec::new(),
        };
        search.record_best();
        search.record_latest();
        search
    }

    /// Runs [`BATCH`] iterations.
    pub fn advance(&mut self, temperature: f64) {
        for _ in 0..BATCH {
            self.ruin_and_recreate(temperature);
            for _ in 0..RELINKS {
                self.relink(temperature);
            }
            for _ in 0..EXCHANGES {
                self.exchange(temperature);
            }
            self.record_best();
        }
        self.record_latest();
        self.penalty = self.steering.after(self.penalty, self.tours.score());
    }

    /// Pairs up the deadheading afresh if one tour serves most of the tasks. It costs too much
    /// time where there are several, whose trade in tasks matters more.
    pub fn rematch(&mut self) {
        let sub = self.tours.sub;
        let is_main = |tour: &Tour| 2 * tour.ways.len() > sub.tasks.count().max(FEWEST_REMATCHED);
        if let Some(main) = self.tours.all().iter().position(is_main)
            && let Some(ways) = rematched(sub, &self.tours.all()[main], self.random)
        {
            self.tours.assign(main, &ways);
            self.tours.commit();
            self.record_best();
            self.record_latest();
        }
    }

    fn ruin_and_recreate(&mut self, temperature: f64) {
        let limit = self.value() + self.allowance(temperature);
        let Self { tours, neighbours, removed, penalty, random, .. } = self;
        let around = neighbours.of(random.below(tours.sub.tasks.count()));
        removed.clear();
        self.ruin.apply(tours, around, removed, random);
        let is_accepted = self.recreate.apply(tours, removed, neighbours, penalty, limit, random);
        self.settle(is_accepted);
    }

    fn relink(&mut self, temperature: f64) {
        let task = self.random.below(self.tours.sub.tasks.count());
        let cuts = [task, self.neighbour(task)].map(|task| {
            let (tour, position) = self.tours.locate(task);
            Cut { tour, gap: position + self.random.below(2) }
        });
        let allowance = self.allowance(temperature);
        let is_promising = |relink: &Relink| {
            let delta = f64::from(relink.gap_delta(&self.tours));
            relink.is_possible()
                && delta <= allowance
                && delta + self.penalty.per_load * relink.overload_delta(&self.tours) as f64
                    <= allowance
        };
        let first = self.random.chance(0.5);
        let relinks = [first, !first].map(|reverses| Relink { cuts, reverses });
        if let Some(relink) = relinks.into_iter().find(is_promising) {
            let limit = self.value() + allowance;
            relink.apply(&mut self.tours, &mut self.scratch);
            self.settle_within(limit);
        }
    }

    fn exchange(&mut self, temperature: f64) {
        let task = self.task_to_trade();
        let neighbour = self.neighbour(task);
        let (tour, start) = self.tours.locate(task);
        if self.tours.tour_of(neighbour) == Some(tour) {
            return;
        }
        let other = self.tours.locate(neighbour);
        let length = 1 + self.random.below(exchange::LONGEST);
        let string = start..(start + length).min(self.tours.all()[tour].ways.len());
        let salt = self.random.below(1 << 16);
        let allowance = self.allowance(temperature);
        let best =
            Exchange::best(&self.tours, (tour, string), other, &self.penalty, salt, allowance);
        if let Some(exchange) = best {
            let limit = self.value() + allowance;
            exchange.apply(&mut self.tours, &mut self.scratch);
            self.settle_within(limit);
        }
    }

    fn neighbour(&mut self, task: usize) -> usize {
        let near = self.neighbours.of(task);
        near[self.random.below(REACH.min(near.len()))].into()
    }

    /// Half of the time, a task of an overloaded tour if there is one.
    fn task_to_trade(&mut self) -> usize {
        let sub = self.tours.sub;
        if self.tours.score().overload > 0
            && self.random.chance(0.5)
            && let Some(tour) = self.tours.all().iter().find(|tour| tour.load > sub.fleet.capacity)
        {
            return sub.tasks.index_of(tour.ways[self.random.below(tour.ways.len())]);
        }
        self.random.below(sub.tasks.count())
    }

    /// Metropolis's rule, drawn before the move, so that a hopeless one can be given up early.
    fn allowance(&mut self, temperature: f64) -> f64 {
        -temperature * f64::from((1.0 - self.random.unit() as f32).max(f32::MIN_POSITIVE).ln())
    }

    fn value(&self) -> f64 {
        self.penalty.value(self.tours.score())
    }

    fn settle_within(&mut self, limit: f64) {
        self.tours.unload();
        self.settle(self.value() <= limit);
    }

    fn settle(&mut self, is_accepted: bool) {
        if is_accepted { self.tours.commit() } else { self.tours.undo() }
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
