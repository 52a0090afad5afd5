//! The working solution of a subproblem, with changes that can be undone.

use std::ops::Range;

use super::dump_placement::Unloader;
use super::penalty::Score;
use super::tour::Tour;
use crate::Cost;
use crate::subproblem::Subproblem;
use crate::tasks::WayId;

const UNSERVED: u32 = u32::MAX;

pub struct Tours<'a> {
    pub sub: &'a Subproblem,
    tours: Vec<Tour>,
    tour_of: Vec<u32>,
    score: Score,
    /// The tours changed since the last commit, and what each was before.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    backups: Vec<Tour>,
    committed_score: Score,
    unloader: Unloader,
    scratch: Vec<WayId>,
}

impl<'a> Tours<'a> {
    pub fn new(sub: &'a Subproblem, routes: &[Vec<WayId>]) -> Self {
        let mut tours = Self {
            sub,
            tours: Vec::new(),
            tour_of: vec![UNSERVED; sub.tasks.count() + sub.tasks.dumps().len()],
            score: Score::default(),
            changed: Vec::new(),
            is_changed: Vec::new(),
            backups: Vec::new(),
            committed_score: Score::default(),
            unloader: Unloader::default(),
            scratch: Vec::new(),
        };
        for route in routes {
            let tour = tours.vacant();
            tours.assign(tour, route);
        }
        tours.unload();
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

    /// The tour and the position of a task, which must be served.
    pub fn locate(&self, task: usize) -> (usize, usize) {
        let tour = self.tour_of[task] as usize;
        (tour, self.tours[tour].position(self.sub, task))
    }

    /// Whether there is a vehicle for one more tour.
    pub fn may_open(&self) -> bool {
        let vehicles = self.sub.fleet.vehicles;
        self.tours.len() < vehicles
            || self.tours.iter().filter(|tour| !tour.ways.is_empty()).count() < vehicles
    }

    /// An empty tour, which is added if there is none.
    pub fn vacant(&mut self) -> usize {
        self.tours.iter().position(|tour| tour.ways.is_empty()).unwrap_or_else(|| {
            self.tours.push(Tour::empty());
            self.backups.push(Tour::empty());
            self.is_changed.push(false);
            self.tours.len() - 1
        })
    }

    pub fn insert(&mut self, tour: usize, position: usize, way: WayId) {
        self.tour_of[self.sub.tasks.index_of(way)] = tour as u32;
        self.edit(tour, |tour, sub| tour.insert(sub, position, way));
    }

    /// Takes out the services at `positions`, and adds their tasks to `removed`.
    pub fn remove(&mut self, tour: usize, positions: Range<usize>, removed: &mut Vec<usize>) {
        for &way in &self.tours[tour].ways[positions.clone()] {
            let task = self.sub.tasks.index_of(way);
            self.tour_of[task] = UNSERVED;
            if !self.sub.tasks.is_dump(way) {
                removed.push(task);
            }
        }
        self.edit(tour, |tour, sub| tour.remove(sub, positions));
    }

    /// Makes `tour` serve `ways`. Tasks that it loses must be assigned to another tour.
    pub fn assign(&mut self, tour: usize, ways: &[WayId]) {
        self.edit(tour, |tour, sub| tour.assign(sub, ways));
        self.claim_tasks(tour);
    }

    /// Moves the visits to dump sites in each changed tour to where they now belong.
    pub fn unload(&mut self) {
        let Some(rule) = self.sub.fleet.unloading else { return };
        let mut ways = std::mem::take(&mut self.scratch);
        for index in 0..self.changed.len() {
            let tour = self.changed[index];
            self.unloader.place(self.sub, rule, &self.tours[tour], &mut ways);
            if ways != self.tours[tour].ways {
                self.edit(tour, |tour, sub| tour.assign(sub, &ways));
            }
        }
        self.scratch = ways;
    }

    /// As [`Fleet::rank`](crate::Fleet::rank) would rank the routes.
    pub fn rank(&self) -> (Cost, Cost) {
        let fleet = &self.sub.fleet;
        if fleet.balance.is_none() {
            return (0, self.score.cost);
        }
        let used = self.tours.iter().filter(|tour| !tour.ways.is_empty());
        let costs = used.map(|tour| tour.cost + fleet.fixed_cost);
        costs.fold((0, 0), |(longest, total), cost| (longest.max(cost), total + cost))
    }

    /// Keeps the changes.
    pub fn commit(&mut self) {
        for tour in self.changed.drain(..) {
            self.is_changed[tour] = false;
        }
        self.committed_score = self.score;
    }

    /// Goes back to the last commit.
    pub fn undo(&mut self) {
        while let Some(tour) = self.changed.pop() {
            std::mem::swap(&mut self.tours[tour], &mut self.backups[tour]);
            self.is_changed[tour] = false;
            self.claim_tasks(tour);
        }
        self.score = self.committed_score;
    }

    /// Copies the routes into `routes`, reusing its memory.
    pub fn save(&self, routes: &mut Vec<Vec<WayId>>) {
        routes.resize(self.tours.len(), Vec::new());
        for (route, tour) in routes.iter_mut().zip(&self.tours) {
            route.clone_from(&tour.ways);
        }
    }

    fn edit(&mut self, tour: usize, change: impl FnOnce(&mut Tour, &Subproblem)) {
        if !self.is_changed[tour] {
            self.is_changed[tour] = true;
            self.changed.push(tour);
            self.backups[tour].copy(&self.tours[tour]);
        }
        self.score -= Score::of(&self.tours[tour], &self.sub.fleet);
        change(&mut self.tours[tour], self.sub);
        self.score += Score::of(&self.tours[tour], &self.sub.fleet);
    }

    fn claim_tasks(&mut self, tour: usize) {
        for &way in &self.tours[tour].ways {
            self.tour_of[self.sub.tasks.index_of(way)] = tour as u32;
        }
    }
}
