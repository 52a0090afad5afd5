//! A first solution for a mixed fleet: each vehicle in turn keeps taking the best nearby task that
//! its rules allow, as the segments judge it.

mod by_parts;

use std::sync::Arc;

use super::Parts;
use super::trees::Trees;
use crate::mixed::{BLOCKED, Details, Ending, Leg, Segment, Vehicle};
use crate::network::{Dijkstra, Direction, Node};
use crate::subproblem::Duty;
use crate::tasks::WayId;
use crate::{Cost, Error, Halt, Problem, Random, Solution};

/// The tasks that fit, among which the next is chosen, where the nearest need not be the best.
const CHOICES: usize = 8;
/// The steps that a vehicle looks ahead for prizes. Each one more doubles the time taken.
const OUTLOOK: usize = 7;
/// The tasks that do not fit, after which a route gives up looking.
const MOST_MISFITS: usize = 300;
/// The tasks that a route takes beyond its limits, before it is another's turn.
const FORCED_RUN: usize = 5;

/// A route that is being built.
struct Walk {
    duty: Duty,
    so_far: Segment,
}

pub(super) struct Dispatch<'a> {
    problem: &'a Problem,
    details: &'a Details,
    parts: &'a Parts,
    /// The part that is being served.
    part: Option<usize>,
    cap: Cost,
    trees: Trees<'a>,
    starting_at: Vec<Vec<WayId>>,
    is_served: Vec<bool>,
    spare: Vec<usize>,
    walks: Vec<Walk>,
}

impl<'a> Dispatch<'a> {
    pub fn new(
        problem: &'a Problem,
        parts: &'a Parts,
        cap: Option<Cost>,
        random: &mut Random,
    ) -> Self {
        let details = problem.mixed();
        let mut ways: Vec<WayId> = (0..problem.tasks.ways().len() as WayId).collect();
        random.shuffle(&mut ways);
        let mut starting_at = vec![Vec::new(); problem.network.nodes()];
        for way in ways {
            starting_at[problem.tasks.way(way).start as usize].push(way);
        }
        Self {
            problem,
            details,
            cap: cap.unwrap_or(Cost::MAX),
            parts,
            part: None,
            trees: Trees::new(problem),
            starting_at,
            is_served: vec![false; problem.tasks.count()],
            spare: details.pools.clone(),
            walks: Vec::new(),
        }
    }

    /// Keeps to the number of vehicles, if need be by breaking the other rules.
    pub fn run(
        mut self,
        warm_start: &[Duty],
        random: &mut Random,
        halt: &Halt,
    ) -> Result<Solution, Error> {
        let (tasks, mut search) = (&self.problem.tasks, Dijkstra::new(self.starting_at.len()));
        let followed = self.serve_parts(warm_start, &mut search, halt)?;
        for duty in warm_start.iter().skip(followed) {
            self.follow(duty, halt)?;
        }
        let mut openings = self.openings(random);
        openings.retain(|&task| !self.is_bound(task));
        for &task in &openings {
            halt.check()?;
            if !self.is_served[task]
                && let Some(mut walk) = self.open(task, false)
            {
                self.extend(&mut walk, None, &mut search, halt)?;
                self.walks.push(walk);
            }
        }
        for &task in openings.iter().filter(|_| !self.details.are_optional) {
            while !self.is_served[task] {
                self.force(task, &mut search, halt)?;
            }
        }

        let mut solution = Solution::default();
        for mut walk in std::mem::take(&mut self.walks) {
            if let (_, Some(dump)) = self.finished(&walk.duty, &walk.so_far, self.position(&walk)) {
                walk.duty.ways.push(dump);
            }
            let Duty { vehicle, ways } = walk.duty;
            solution.routes.push(Arc::new(self.problem.measured(vehicle, ways, halt)?));
        }
        let unserved = (0..tasks.count()).filter(|&task| !self.is_served[task]);
        Ok(solution.leaving(self.problem, unserved))
    }

    /// Tasks that few vehicles may serve come first, and then the far ones. If not all need be
    /// served, the near ones do.
    fn openings(&mut self, random: &mut Random) -> Vec<usize> {
        let mut tasks: Vec<usize> = (0..self.problem.tasks.count()).collect();
        random.shuffle(&mut tasks);
        tasks.sort_by_cached_key(|&task| {
            let approaches = self.approaches(task);
            let mut vehicles: Vec<_> = approaches.iter().map(|each| each.0).collect();
            vehicles.dedup();
            let nearest = approaches.iter().map(|each| each.2.cost).min().unwrap_or(0);
            if self.details.are_optional { (0, nearest) } else { (vehicles.len(), -nearest) }
        });
        tasks
    }

    /// Each type and way by which `task` may be served, with the leg to it from the start.
    fn approaches(&mut self, task: usize) -> Vec<(usize, WayId, Leg)> {
        let (tasks, mut found) = (&self.problem.tasks, Vec::new());
        for (index, vehicle) in self.details.vehicles.iter().enumerate() {
            for way in tasks.all()[task].ways.clone().filter(|&way| vehicle.may_serve[way as usize])
            {
                let from = |start| self.trees.get(start, Direction::Outward, tasks.way(way).start);
                found.push((index, way, vehicle.start.map_or(Leg::default(), from)));
            }
        }
        found
    }

    fn has_spare(&self, vehicle: &Vehicle) -> bool {
        self.spare[vehicle.pool] > 0 && self.walks.len() < self.problem.fleet.vehicles
    }

    /// A route that begins with `task`, by the spare vehicle that does that most cheaply.
    fn open(&mut self, task: usize, is_forced: bool) -> Option<Walk> {
        let mut offers = Vec::new();
        for approach in self.approaches(task) {
            if self.has_spare(&self.details.vehicles[approach.0]) {
                offers.push(self.opening(approach));
            }
        }
        let ((excess, is_dead_end, ..), walk) = offers.into_iter().min_by_key(|offer| offer.0)?;
        (is_forced || (excess == 0 && !is_dead_end)).then(|| {
            self.spare[self.details.vehicles[walk.duty.vehicle].pool] -= 1;
            self.is_served[task] = true;
            walk
        })
    }

    /// A route of one service, and its rank: by excess, by being stuck, by cost and then by size.
    fn opening(
        &mut self,
        (vehicle, way, leg): (usize, WayId, Leg),
    ) -> ((i64, bool, Cost, i64), Walk) {
        let own = &self.details.vehicles[vehicle];
        let so_far = Segment::START.then(leg, &self.problem.segment(vehicle, way), &own.capacity);
        let (duty, at) = (Duty { vehicle, ways: vec![way] }, self.problem.tasks.way(way).end);
        // A closed round of one task is no guide, and would take a search for each.
        let is_round = own.end == Ending::WhereItBegan;
        let whole = if is_round { so_far } else { self.finished(&duty, &so_far, at).0 };
        let verdict = own.judge(&whole.emptied());
        let (excess, is_dead_end) =
            (verdict.overload + verdict.overtime, !self.leads_back(own, at));
        ((excess, is_dead_end, verdict.cost, -own.capacity[0]), Walk { duty, so_far })
    }

    /// Takes over an earlier route, if some vehicle is left for it.
    fn follow(&mut self, duty: &Duty, halt: &Halt) -> Result<(), Error> {
        let (tasks, vehicles) = (&self.problem.tasks, &self.details.vehicles);
        let mut choices = std::iter::once(duty.vehicle).chain(0..vehicles.len());
        let Some(vehicle) = choices.find(|&each| self.has_spare(&vehicles[each])) else {
            return Ok(());
        };
        let allowed =
            duty.ways.iter().copied().filter(|&way| vehicles[vehicle].may_serve[way as usize]);
        let ways: Vec<WayId> = allowed.skip_while(|&way| tasks.is_dump(way)).collect();
        if !ways.is_empty() {
            for &way in ways.iter().filter(|&&way| !tasks.is_dump(way)) {
                self.is_served[tasks.index_of(way)] = true;
            }
            self.spare[vehicles[vehicle].pool] -= 1;
            let route = self.problem.measured(vehicle, ways, halt)?;
            let visits = self.problem.stretch(vehicle, &route.ways, route.legs().skip(1));
            let first = route.legs().next().unwrap_or_default();
            let so_far = Segment::START.then(first, &visits, &vehicles[vehicle].capacity);
            self.walks.push(Walk { duty: Duty { vehicle, ways: route.ways }, so_far });
        }
        Ok(())
    }

    /// Gets nearer to serving `task`, which no vehicle had room for.
    fn force(&mut self, task: usize, search: &mut Dijkstra, halt: &Halt) -> Result<(), Error> {
        halt.check()?;
        let ways = self.problem.tasks.all()[task].ways.clone();
        let way_for = |walk: &Walk| {
            let own = &self.details.vehicles[walk.duty.vehicle];
            ways.clone().find(|&way| own.may_serve[way as usize])
        };
        let hosts = self.walks.iter().enumerate();
        let host = hosts.min_by_key(|(_, walk)| (way_for(walk).is_none(), walk.so_far.cost));
        let host = host.map(|(index, walk)| (index, way_for(walk).unwrap_or(ways.start)));
        if let Some(walk) = self.open(task, true) {
            self.walks.push(walk);
            return Ok(());
        }
        let (index, way) = host.ok_or(Error::OutOfReach(task))?;
        let mut walk = self.walks.swap_remove(index);
        let before = walk.duty.ways.len();
        self.extend(&mut walk, Some(FORCED_RUN), search, halt)?;
        if walk.duty.ways.len() == before {
            self.visit(&mut walk, way, Leg::default());
        }
        self.walks.push(walk);
        Ok(())
    }

    /// Serves more for as long as the rules allow, or else a `forced` number whatever they say.
    fn extend(
        &mut self,
        walk: &mut Walk,
        forced: Option<usize>,
        search: &mut Dijkstra,
        halt: &Halt,
    ) -> Result<(), Error> {
        for _ in 0..forced.unwrap_or(usize::MAX) {
            halt.check()?;
            let at = self.position(walk);
            let Some((dump, way, leg)) = self.next(walk, at, forced.is_some(), search) else {
                break;
            };
            if let Some((dump, leg)) = dump {
                self.visit(walk, dump, leg);
            }
            self.visit(walk, way, leg);
        }
        Ok(())
    }

    /// The next service and the leg to it, after the visit to a dump site that it may need first.
    #[allow(clippy::type_complexity, reason = "it is unpacked at once")]
    fn next(
        &mut self,
        walk: &Walk,
        at: Node,
        is_forced: bool,
        search: &mut Dijkstra,
    ) -> Option<(Option<(WayId, Leg)>, WayId, Leg)> {
        let (tasks, vehicle) = (&self.problem.tasks, walk.duty.vehicle);
        let own = &self.details.vehicles[vehicle];
        let has_choice = self.details.are_optional || self.details.has_windows;
        let (mut offers, mut misfits) = (Vec::new(), 0);
        for (node, weight) in search.search(self.trees.network.graph(Direction::Outward), at) {
            for index in 0..self.starting_at[node as usize].len() {
                let way = self.starting_at[node as usize][index];
                let task = tasks.index_of(way);
                let is_for_another = match self.part {
                    Some(part) => self.parts.of(task) != Some(part),
                    None => self.is_bound(task),
                };
                if self.is_served[task] || is_for_another || !own.may_serve[way as usize] {
                    continue;
                }
                let (service, mut leg) =
                    (self.problem.segment(vehicle, way), self.trees.leg_of(weight));
                let (mut after, mut dump) = (walk.so_far.then(leg, &service, &own.capacity), None);
                if after.overload(&own.capacity) > walk.so_far.overload(&own.capacity)
                    && let Some((site, there, onward)) = self.nearest_dump(own, at, node)
                {
                    let emptied = walk.so_far.then(
                        there,
                        &self.problem.segment(vehicle, site),
                        &own.capacity,
                    );
                    (after, dump, leg) = (
                        emptied.then(onward, &service, &own.capacity),
                        Some((site, there)),
                        onward,
                    );
                }
                let end = tasks.way(way).end;
                let verdict = own.judge(&self.finished(&walk.duty, &after, end).0);
                if is_forced
                    || (verdict.overload + verdict.overtime == 0 && verdict.cost <= self.cap)
                {
                    let spent = (after.duration - walk.so_far.duration) as f64;
                    let effort = if self.details.are_optional {
                        self.is_served[tasks.index_of(way)] = true;
                        let so_far = (after.duration - walk.so_far.duration, service.prize);
                        let effort = self.best_outlook(own, end, so_far, OUTLOOK);
                        self.is_served[tasks.index_of(way)] = false;
                        effort
                    } else {
                        spent - service.duration as f64
                    };
                    offers.push((!self.leads_back(own, end), effort, (dump, way, leg)));
                } else {
                    misfits += 1;
                }
            }
            let usable = offers.iter().filter(|offer| !offer.0).count();
            let is_idle = offers.iter().any(|offer| !offer.0 && offer.1 <= 0.0);
            if usable >= if has_choice { CHOICES } else { 2 } || is_idle || misfits > MOST_MISFITS {
                break;
            }
        }
        let best = offers.into_iter().min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        best.map(|offer| offer.2)
    }

    /// The least time for each unit of prize, over all walks that go on from `node` for some steps.
    /// Without looking ahead, a vehicle strands itself among streets that it has served.
    fn best_outlook(
        &mut self,
        vehicle: &Vehicle,
        node: Node,
        (time, prize): (i64, i64),
        steps: usize,
    ) -> f64 {
        if steps == 0 {
            return time as f64 / prize as f64;
        }
        let (tasks, mut best) = (&self.problem.tasks, f64::INFINITY);
        for &(next, weight) in self.trees.network.graph(Direction::Outward).steps(node) {
            let is_open = |&&way: &&WayId| {
                tasks.way(way).end == next
                    && !self.is_served[tasks.index_of(way)]
                    && vehicle.may_serve[way as usize]
            };
            let outlook = match self.starting_at[node as usize].iter().find(is_open) {
                Some(&way) => {
                    let service = &self.details.services[way as usize];
                    self.is_served[tasks.index_of(way)] = true;
                    let outlook = self.best_outlook(
                        vehicle,
                        next,
                        (time + service.time, prize + service.prize),
                        steps - 1,
                    );
                    self.is_served[tasks.index_of(way)] = false;
                    outlook
                }
                None => {
                    let driven = i64::from(self.trees.leg_of(weight).time);
                    self.best_outlook(vehicle, next, (time + driven, prize), steps - 1)
                }
            };
            best = best.min(outlook);
        }
        if best.is_finite() { best } else { time as f64 / prize as f64 }
    }

    /// Whether a vehicle at `node` is not yet in a dead end, which only its last task may lead to.
    fn leads_back(&mut self, vehicle: &Vehicle, node: Node) -> bool {
        let Some(home) = vehicle.start else { return true };
        // Where a yard keeps its turn rules, nothing leads to the node that routes set out from.
        let onward = self.problem.network.graph(Direction::Outward).steps(home);
        let mut near = std::iter::once(home).chain(onward.iter().map(|step| step.0));
        near.any(|near| self.trees.get(near, Direction::Inward, node).cost < BLOCKED)
    }

    /// The dump site that is cheapest to visit between two nodes, and the legs to it and from it.
    fn nearest_dump(
        &mut self,
        vehicle: &Vehicle,
        from: Node,
        to: Node,
    ) -> Option<(WayId, Leg, Leg)> {
        let tasks = &self.problem.tasks;
        let visits = tasks.dumps().filter(|&dump| vehicle.may_serve[dump as usize]).map(|dump| {
            let site = tasks.way(dump);
            (
                dump,
                self.trees.get(site.start, Direction::Inward, from),
                self.trees.get(site.end, Direction::Outward, to),
            )
        });
        visits.min_by_key(|(dump, there, onward)| {
            Cost::from(there.cost + onward.cost) + tasks.served_by(*dump).service_cost
        })
    }

    /// The whole of a route that ends after `so_far`, and the last dump if one is due.
    fn finished(&mut self, duty: &Duty, so_far: &Segment, at: Node) -> (Segment, Option<WayId>) {
        let (problem, own) = (self.problem, &self.details.vehicles[duty.vehicle]);
        let first = problem.tasks.way(duty.ways[0]).start;
        let home_from = |trees: &mut Trees, so_far: &Segment, at: Node| {
            let leg = match own.end {
                Ending::Anywhere => Leg::default(),
                _ => trees.get(own.last_node(first, at), Direction::Inward, at),
            };
            so_far.then(leg, &Segment::EMPTY, &own.capacity)
        };
        let sites = problem.tasks.dumps().filter(|_| own.ends_empty && so_far.is_laden);
        let unloaded = sites.map(|dump| {
            let site = problem.tasks.way(dump);
            let there = self.trees.get(site.start, Direction::Inward, at);
            let emptied = so_far.then(there, &problem.segment(duty.vehicle, dump), &own.capacity);
            (home_from(&mut self.trees, &emptied, site.end), Some(dump))
        });
        let best = unloaded.min_by_key(|(whole, _)| (whole.breaches, whole.cost));
        best.unwrap_or_else(|| (home_from(&mut self.trees, so_far, at), None))
    }

    fn position(&self, walk: &Walk) -> Node {
        self.problem.tasks.way(walk.duty.ways[walk.duty.ways.len() - 1]).end
    }

    fn visit(&mut self, walk: &mut Walk, way: WayId, leg: Leg) {
        let (tasks, vehicle) = (&self.problem.tasks, walk.duty.vehicle);
        let capacity = &self.details.vehicles[vehicle].capacity;
        walk.so_far = walk.so_far.then(leg, &self.problem.segment(vehicle, way), capacity);
        walk.duty.ways.push(way);
        if !tasks.is_dump(way) {
            self.is_served[tasks.index_of(way)] = true;
        }
    }
}
