//! The working solution of a subproblem, with changes that can be undone.

use std::ops::Range;

use super::dump_placement::Unloader;
use super::evaluator::Evaluator;
use super::leanings::{Home, Leanings, UNSERVED};
use super::penalty::Score;
use super::tour::Tour;
use super::tuning::{LEAST_WEIGHT, WEIGHT_STEP};
use crate::mixed::{Ending, Segment};
use crate::subproblem::{Duty, Subproblem};
use crate::tasks::WayId;
use crate::{Cost, Load};

pub struct Tours<'a> {
    pub sub: &'a Subproblem,
    tours: Vec<Tour>,
    tour_of: Vec<u32>,
    /// As of the last commit: each task's position, and each tour's load at each of its gaps.
    position_of: Vec<u32>,
    loads: Vec<Vec<Load>>,
    leanings: Option<Leanings>,
    score: Score,
    /// The tours changed since the last commit, and what each was before.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    backups: Vec<Tour>,
    committed_score: Score,
    /// For each tour, a number that no other state of it has had.
    edits: Vec<u64>,
    unloader: Unloader,
    scratch: Vec<WayId>,
}

impl<'a> Tours<'a> {
    pub fn new(sub: &'a Subproblem, duties: &[Duty]) -> Self {
        let mut tours = Self {
            sub,
            tours: Vec::new(),
            tour_of: vec![UNSERVED; sub.tasks.count() + sub.tasks.dumps().len()],
            position_of: vec![0; sub.tasks.count() + sub.tasks.dumps().len()],
            loads: Vec::new(),
            leanings: Leanings::new(sub, duties),
            score: Score::default(),
            changed: Vec::new(),
            is_changed: Vec::new(),
            backups: Vec::new(),
            committed_score: Score::default(),
            edits: Vec::new(),
            unloader: Unloader::default(),
            scratch: Vec::new(),
        };
        for duty in duties {
            // A child of two parents may want more vehicles of a type than there are.
            if !sub.is_mixed() || tours.has_free(duty.vehicle) {
                let tour = tours.vacant(duty.vehicle);
                tours.assign(tour, &duty.ways);
            }
        }
        while tours.tours.len() < tours.leanings.as_ref().map_or(0, |own| own.tour_count) {
            tours.add_tour(0);
        }
        tours.unload();
        tours.count_islands();
        tours.commit();
        tours
    }

    pub fn all(&self) -> &[Tour] {
        &self.tours
    }

    pub fn score(&self) -> Score {
        self.score
    }

    pub fn changed(&self) -> &[usize] {
        &self.changed
    }

    pub fn is_changed(&self, tour: usize) -> bool {
        self.is_changed[tour]
    }

    pub fn tour_of(&self, task: usize) -> Option<usize> {
        let tour = self.tour_of[task];
        (tour != UNSERVED).then_some(tour as usize)
    }

    pub fn has_leanings(&self) -> bool {
        self.leanings.is_some()
    }

    pub fn home_of(&self, task: usize) -> Option<Home> {
        self.leanings.as_ref()?.home(task)
    }

    pub fn is_bound(&self, task: usize) -> bool {
        self.home_of(task).is_some_and(Home::is_firm)
    }

    /// What it would add to the surcharges to have the unserved `task` served by `tour`, or else by a new one.
    #[inline]
    pub fn surcharge(&self, task: usize, tour: Option<usize>) -> f64 {
        let Some(leanings) = &self.leanings else { return 0.0 };
        let tour = tour.or_else(|| self.vacated_home(task)).unwrap_or(self.tours.len());
        leanings.change(task, UNSERVED, tour as u32, &self.tour_of) as f64
    }

    /// The tour and the position of a task, which must be served.
    pub fn locate(&self, task: usize) -> (usize, usize) {
        let tour = self.tour_of[task] as usize;
        if self.is_changed[tour] {
            (tour, self.tours[tour].position(self.sub, task))
        } else {
            (tour, self.position_of[task] as usize)
        }
    }

    /// What an unchanged tour has collected when it comes to each of its gaps.
    pub fn loads(&self, tour: usize) -> &[Load] {
        debug_assert!(!self.is_changed[tour]);
        &self.loads[tour]
    }

    /// What its services at `positions` collect.
    pub fn load_of(&self, tour: usize, positions: &Range<usize>) -> Load {
        self.loads(tour)[positions.end] - self.loads(tour)[positions.start]
    }

    /// Whether there is a vehicle for one more tour.
    pub fn may_open(&self) -> bool {
        let vehicles = self.sub.fleet.vehicles;
        self.tours.len() < vehicles
            || self.tours.iter().filter(|tour| !tour.ways.is_empty()).count() < vehicles
    }

    /// The same, in a mixed fleet, for one type.
    pub fn has_free(&self, vehicle: usize) -> bool {
        self.has_free_in(self.sub.problem.mixed().vehicles[vehicle].pool) && self.may_open()
    }

    pub fn has_free_in(&self, pool: usize) -> bool {
        let (vehicles, count) = (&self.sub.problem.mixed().vehicles, self.sub.pools[pool]);
        let is_its = |tour: &&Tour| !tour.ways.is_empty() && vehicles[tour.vehicle].pool == pool;
        count > self.tours.len() || (count > 0 && self.tours.iter().filter(is_its).count() < count)
    }

    pub fn any_free_vehicle(&self) -> usize {
        (0..self.sub.segments.len()).find(|&vehicle| self.has_free(vehicle)).unwrap_or(0)
    }

    pub fn edit_of(&self, tour: usize) -> u64 {
        self.edits[tour]
    }

    /// An empty tour of that type, which is added if there is none.
    pub fn vacant(&mut self, vehicle: usize) -> usize {
        let empty = self.tours.iter().position(|tour| tour.ways.is_empty());
        let tour = empty.unwrap_or_else(|| self.add_tour(vehicle));
        if self.tours[tour].vehicle != vehicle {
            self.reassign(tour, vehicle, &[]);
        }
        tour
    }

    /// The empty tour in which `task` would start a route, now with that type of vehicle.
    pub fn vacant_for(&mut self, task: usize, vehicle: usize) -> usize {
        let Some(home) = self.vacated_home(task) else { return self.vacant(vehicle) };
        self.reassign(home, vehicle, &[]);
        home
    }

    /// The tour that `task` belongs in, if that is empty.
    pub fn vacated_home(&self, task: usize) -> Option<usize> {
        self.home_of(task)?.tour.filter(|&tour| self.tours[tour].ways.is_empty())
    }

    /// Inserts some visits, after which the tour's segments are known to come to `whole`.
    pub fn insert_summed(
        &mut self,
        tour: usize,
        position: usize,
        ways: impl Iterator<Item = WayId> + Clone,
        whole: Segment,
    ) {
        ways.clone().for_each(|way| self.hand_over(way, tour as u32));
        self.edit_knowing(tour, Some(&whole), |tour, sub| {
            ways.enumerate().for_each(|(count, way)| tour.insert(sub, position + count, way));
        });
    }

    /// Makes `tour` serve `ways` with another type of vehicle.
    pub fn reassign(&mut self, tour: usize, vehicle: usize, ways: &[WayId]) {
        self.edit(tour, |tour, sub| tour.reassign(sub, vehicle, ways));
    }

    pub fn insert(&mut self, tour: usize, position: usize, way: WayId) {
        self.hand_over(way, tour as u32);
        self.edit(tour, |tour, sub| tour.insert(sub, position, way));
    }

    /// Takes out the services at `positions`, and adds their tasks to `removed`.
    pub fn remove(&mut self, tour: usize, positions: Range<usize>, removed: &mut Vec<usize>) {
        for position in positions.clone() {
            let way = self.tours[tour].ways[position];
            self.hand_over(way, UNSERVED);
            if !self.sub.tasks.is_dump(way) {
                removed.push(self.sub.tasks.index_of(way));
            }
        }
        self.edit(tour, |tour, sub| tour.remove(sub, positions));
    }

    /// Makes `tour` serve `ways`. Tasks that it loses must be assigned to another tour.
    pub fn assign(&mut self, tour: usize, ways: &[WayId]) {
        self.edit(tour, |tour, sub| tour.assign(sub, ways));
        if self.has_leanings() {
            ways.iter().for_each(|&way| self.hand_over(way, tour as u32));
        } else {
            self.claim_tasks(tour);
        }
    }

    /// Moves the visits to dump sites in each changed tour to where they now belong.
    pub fn unload(&mut self) {
        let Some(rule) = self.sub.fleet.unloading else { return };
        let mut ways = std::mem::take(&mut self.scratch);
        for index in 0..self.changed.len() {
            let tour = self.changed[index];
            self.unloader.place(self.sub, rule, &self.tours[tour], &mut ways);
            if ways != self.tours[tour].ways && self.is_no_worse(tour, &ways) {
                self.edit(tour, |tour, sub| tour.assign(sub, &ways));
            }
        }
        self.scratch = ways;
    }

    /// Dumps are placed by cost alone, which in a mixed fleet may break a rule that was kept.
    fn is_no_worse(&mut self, tour: usize, ways: &[WayId]) -> bool {
        let (sub, own) = (self.sub, &self.tours[tour]);
        let Some(details) = &sub.problem.details else { return true };
        let is_round = details.vehicles[own.vehicle].end == Ending::WhereItBegan;
        if !(sub.has_windows || details.clock.is_some() || is_round) {
            return true;
        }
        let (mut placed, evaluator) =
            (Tour::empty(sub, own.vehicle), Evaluator::new(sub, own.vehicle));
        placed.assign(sub, ways);
        let rank = |score: Score| (score.overload > 0, score.overtime, score.cost);
        rank(evaluator.score_of(&placed, &evaluator.whole(&placed))) <= rank(own.summary.1)
    }

    /// As [`Fleet::rank`](crate::Fleet::rank) would rank the routes.
    pub fn rank(&self) -> (i64, Cost, Cost) {
        let costs = self.tours.iter().map(|tour| Score::of(tour, self.sub).plain_cost);
        let longest = self.sub.fleet.balance.and_then(|_| costs.max());
        let Score { plain_cost, surcharge, prize, .. } = self.score;
        let (first, second) = self.sub.fleet.aims(longest, plain_cost, surcharge, self.tours.len());
        (-prize, first, second)
    }

    /// The most that one move is likely to save on islands, which only `count_islands` shows.
    pub fn island_gain(&self) -> f64 {
        self.leanings.as_ref().map_or(0, |own| own.island_price.min(self.score.for_islands)) as f64
    }

    /// Brings their surcharge up to date. That takes a look at every task, so moves leave it out.
    pub fn count_islands(&mut self) {
        let has_changed = self.score.sharing != self.committed_score.sharing;
        if let Some(own) = self.leanings.as_ref().filter(|own| has_changed && own.island_price > 0)
        {
            let used = self.tours.iter().filter(|tour| !tour.ways.is_empty()).count();
            let now = own.island_price * own.pieces(&self.tour_of).saturating_sub(used) as Cost;
            self.score.surcharge += now - std::mem::replace(&mut self.score.for_islands, now);
        }
    }

    /// Makes overload dearer in the tours that have some, and cheaper in the rest.
    ///
    /// Overload that no one move can end is so driven from tour to tour, until it comes to room.
    pub fn reweigh(&mut self) {
        let total: f64 = self.tours.iter().map(|tour| tour.weight).sum();
        let scale = self.tours.len() as f64 / total;
        self.score.blame = 0.0;
        for tour in &mut self.tours {
            let step = if tour.load > tour.capacity { WEIGHT_STEP } else { 1.0 };
            tour.weight = (tour.weight * scale * step).max(LEAST_WEIGHT);
            self.score.blame += Score::of(tour, self.sub).blame;
        }
        self.commit();
    }

    /// Keeps the changes.
    pub fn commit(&mut self) {
        let tasks = &self.sub.tasks;
        for tour in self.changed.drain(..) {
            self.is_changed[tour] = false;
            let (loads, mut load) = (&mut self.loads[tour], 0);
            loads.truncate(1);
            loads.extend(self.tours[tour].ways.iter().zip(0..).map(|(&way, position)| {
                self.position_of[tasks.index_of(way)] = position;
                load += tasks.served_by(way).demand;
                load
            }));
        }
        self.committed_score = self.score;
    }

    /// Goes back to the last commit.
    pub fn undo(&mut self) {
        if self.sub.is_mixed() {
            // A task that was unserved before must be so again.
            for &tour in &self.changed {
                self.edits[tour] += 1;
                for &way in &self.tours[tour].ways {
                    self.tour_of[self.sub.tasks.index_of(way)] = UNSERVED;
                }
            }
        }
        while let Some(tour) = self.changed.pop() {
            let (own, backup) = (&mut self.tours[tour], &mut self.backups[tour]);
            own.swap(self.sub, backup);
            self.is_changed[tour] = false;
            self.claim_tasks(tour);
        }
        self.score = self.committed_score;
    }

    /// Copies the routes into `duties`, reusing its memory.
    pub fn save(&self, duties: &mut Vec<Duty>) {
        // With no tour at all, an empty one still shows that something was saved.
        duties.resize(self.tours.len().max(1), Duty::default());
        for (duty, tour) in duties.iter_mut().zip(&self.tours) {
            duty.vehicle = tour.vehicle;
            duty.ways.clone_from(&tour.ways);
        }
    }

    fn add_tour(&mut self, vehicle: usize) -> usize {
        self.tours.push(Tour::empty(self.sub, vehicle));
        self.backups.push(Tour::empty(self.sub, vehicle));
        self.is_changed.push(false);
        self.loads.push(vec![0]);
        self.edits.push(1);
        self.tours.len() - 1
    }

    fn edit(&mut self, tour: usize, change: impl FnOnce(&mut Tour, &Subproblem)) {
        self.edit_knowing(tour, None, change);
    }

    #[inline]
    fn edit_knowing(
        &mut self,
        tour: usize,
        whole: Option<&Segment>,
        change: impl FnOnce(&mut Tour, &Subproblem),
    ) {
        let (sub, own) = (self.sub, &mut self.tours[tour]);
        if !self.is_changed[tour] {
            self.is_changed[tour] = true;
            self.changed.push(tour);
            self.backups[tour].copy(sub, own);
        }
        self.score -= Score::of(own, sub);
        change(own, sub);
        if sub.is_mixed() {
            summarise(own, sub, whole);
            self.edits[tour] += 1;
        }
        self.score += Score::of(own, sub);
    }

    #[inline]
    fn hand_over(&mut self, way: WayId, tour: u32) {
        let task = self.sub.tasks.index_of(way);
        let before = std::mem::replace(&mut self.tour_of[task], tour);
        if let Some(own) = self.leanings.as_ref().filter(|_| before != tour) {
            self.score.surcharge += own.change(task, before, tour, &self.tour_of);
            let hash = |tour: u32| {
                ((task as u64) << 32 | u64::from(tour))
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    .rotate_left(31)
                    .wrapping_mul(0xbf58_476d_1ce4_e5b9)
            };
            self.score.sharing ^= hash(before) ^ hash(tour);
        }
    }

    fn claim_tasks(&mut self, tour: usize) {
        for &way in &self.tours[tour].ways {
            self.tour_of[self.sub.tasks.index_of(way)] = tour as u32;
        }
    }
}

#[inline(never)]
fn summarise(tour: &mut Tour, sub: &Subproblem, whole: Option<&Segment>) {
    let evaluator = Evaluator::new(sub, tour.vehicle);
    let whole = whole.copied().unwrap_or_else(|| evaluator.whole(tour));
    tour.summary = (whole, evaluator.score_of(tour, &whole));
}
