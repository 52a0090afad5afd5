//! Greedy reinsertion for a mixed fleet. It only says which segments an insertion joins.

use crate::anneal::dump_placement::cheapest_dump;
use crate::anneal::evaluator::{Evaluator, Sums};
use crate::anneal::insertion::OneWayProbe;
use crate::anneal::neighbours::Neighbours;
use crate::anneal::penalty::{Penalty, Score};
use crate::anneal::tour::Tour;
use crate::anneal::tours::Tours;
use crate::anneal::tuning::{
    CHOOSY_CHANCE, RECREATE_NEARBY, RECREATE_WIDE_CHANCE, RECRUIT_CHANCE, REINSERT_BLINK,
};
use crate::mixed::{BLOCKED, Ending, Segment};
use crate::network::Node;
use crate::subproblem::Subproblem;
use crate::tasks::WayId;
use crate::{Cost, Distance, Random};

#[derive(Clone, Copy)]
struct Place {
    /// None for a new tour.
    tour: Option<usize>,
    vehicle: usize,
    position: usize,
    /// The service, perhaps with a visit to a dump site before it or after it.
    visits: [Option<WayId>; 3],
    whole: Segment,
}

/// The search for one task's best place.
struct Bidding<'a> {
    sub: &'a Subproblem,
    penalty: &'a Penalty,
    is_optional: bool,
    is_ordered: bool,
    best: Option<Place>,
    price: f64,
    /// It breaks ties between gaps.
    salt: usize,
}

/// A tour that is offered a task.
struct Host<'a> {
    index: Option<usize>,
    tour: &'a Tour,
    sums: &'a Sums,
    evaluator: Evaluator<'a>,
    surcharge: f64,
}

pub struct Reinsert {
    /// Whether a service changes what others come to, and does not just add to the totals.
    is_ordered: bool,
    /// Whether the cheapest gap may be no good although another is.
    tries_every_gap: bool,
    /// For each tour: its sums, and the edit of it for which they hold.
    sums: Vec<(u64, Sums)>,
    /// For each type of vehicle, a tour that serves nothing.
    idle: Vec<Tour>,
    idle_sums: Sums,
    /// For each task, the least that serving it can add to the cost.
    least_costs: Vec<f64>,
    /// For each task and type of vehicle, the least that a tour of its own can cost.
    least_alone: Vec<f64>,
    hosts: Vec<usize>,
}

impl Reinsert {
    pub fn new(sub: &Subproblem) -> Self {
        let (details, tasks) = (sub.problem.mixed(), &sub.tasks);
        let types = 0..details.vehicles.len();
        let has_rounds = details.vehicles.iter().any(|each| each.end == Ending::WhereItBegan);
        let is_ordered = sub.has_windows || !tasks.dumps().is_empty();
        let least_cost = |ways: std::ops::Range<WayId>| {
            let costs = ways.flat_map(|way| types.clone().map(move |vehicle| (way, vehicle)));
            let cost = |(way, vehicle)| {
                let (evaluator, own) = (Evaluator::new(sub, vehicle), tasks.way(way));
                let added =
                    evaluator.segment(way).cost - Cost::from(sub.distance(own.start, own.end));
                added as f64 * evaluator.vehicle.running_cost
            };
            costs.map(cost).fold(f64::INFINITY, f64::min)
        };
        Self {
            is_ordered,
            tries_every_gap: is_ordered || has_rounds || details.clock.is_some(),
            sums: Vec::new(),
            idle: types.clone().map(|vehicle| Tour::empty(sub, vehicle)).collect(),
            idle_sums: Sums { before: vec![Segment::START], after: vec![Segment::EMPTY] },
            least_costs: tasks.all().iter().map(|task| least_cost(task.ways.clone())).collect(),
            least_alone: (0..tasks.count())
                .flat_map(|task| types.clone().map(move |vehicle| least_alone(sub, vehicle, task)))
                .collect(),
            hosts: Vec::new(),
        }
    }

    /// Puts each of `tasks` where it costs least; an optional one only where it breaks no rule.
    /// Returns false, with some left out, once the penalised cost is sure to exceed `limit`.
    pub fn apply(
        &mut self,
        tours: &mut Tours,
        tasks: &mut [usize],
        neighbours: &Neighbours,
        penalty: &Penalty,
        limit: f64,
        random: &mut Random,
    ) -> bool {
        let sub = tours.sub;
        let is_optional = sub.problem.mixed().are_optional;
        order(sub, tasks, random);
        if tours.has_leanings() && !is_optional {
            tasks.sort_by_key(|&task| !tours.is_bound(task));
        }
        tours.unload();
        let is_wide = limit.is_infinite() || random.chance(RECREATE_WIDE_CHANCE);
        let is_choosy = sub.has_plenty && random.chance(CHOOSY_CHANCE);
        let may_give_up = !is_optional && sub.tasks.dumps().is_empty();
        let mut still_to_pay: f64 = tasks.iter().map(|&task| self.least_costs[task]).sum();
        // Greed alone never calls out a vehicle that pays only from its second task on.
        let is_recruiting = limit.is_finite() && random.chance(RECRUIT_CHANCE);
        let mut recruit = is_recruiting.then(|| random.below(self.idle.len()));
        for &task in tasks.iter() {
            if may_give_up && penalty.value(tours.score()) + still_to_pay > limit {
                return false;
            }
            let is_ordered = self.is_ordered;
            let worth = penalty.per_prize * first_segment(sub, task).prize as f64;
            let mut bidding = Bidding {
                sub,
                penalty,
                is_optional,
                is_ordered,
                best: None,
                price: if is_choosy { worth } else { f64::INFINITY },
                salt: random.below(1 << 10),
            };
            if let Some(vehicle) =
                recruit.filter(|&own| tours.has_free(own) && may_start_a_tour(tours, task))
            {
                self.offer_idle(tours, vehicle, task, &mut bidding, random);
            }
            let rounds = if bidding.best.is_some() { 0 } else { 2 - usize::from(is_wide) };
            recruit = recruit.filter(|_| bidding.best.is_none());
            for is_wide in [is_wide, true].into_iter().take(rounds) {
                self.choose_hosts(tours, task, (!is_wide).then(|| neighbours.of(task)), random);
                self.offer(tours, task, &mut bidding, random);
                if bidding.best.is_some_and(|best| best.whole.breaches == 0) || is_optional {
                    break;
                }
            }
            if let Some(Place { tour, vehicle, position, visits, whole }) = bidding.best {
                let tour = tour.unwrap_or_else(|| tours.vacant_for(task, vehicle));
                tours.insert_summed(tour, position, visits.into_iter().flatten(), whole);
            } else if !is_optional {
                // Only a passed-over gap can have left it without any place.
                let home = tours.home_of(task).filter(|home| home.is_firm()).and_then(|it| it.tour);
                let is_in_use = |&tour: &usize| !tours.all()[tour].ways.is_empty();
                let tour = home.or((0..tours.all().len()).find(is_in_use)).filter(is_in_use);
                let tour = tour.unwrap_or_else(|| tours.vacant_for(task, tours.any_free_vehicle()));
                tours.insert(tour, 0, sub.tasks.all()[task].ways.start);
            }
            still_to_pay -= self.least_costs[task];
        }
        tours.unload();
        true
    }

    /// The tour that `task` is bound to; or the ruined tours and those of the tasks `nearby`; or all.
    fn choose_hosts(
        &mut self,
        tours: &Tours,
        task: usize,
        nearby: Option<&[u16]>,
        random: &mut Random,
    ) {
        self.hosts.clear();
        if let Some(home) = tours.home_of(task).filter(|home| home.is_firm()) {
            return self.hosts.extend(home.tour.filter(|_| tours.vacated_home(task).is_none()));
        }
        match nearby {
            None => self.hosts.extend(0..tours.all().len()),
            Some(tasks) => {
                self.hosts.extend(tours.changed());
                let served = tasks.iter().filter_map(|&task| tours.tour_of(task.into()));
                for tour in served.take(RECREATE_NEARBY) {
                    if !self.hosts.contains(&tour) {
                        self.hosts.push(tour);
                    }
                }
            }
        }
        self.hosts.retain(|&tour| !tours.all()[tour].ways.is_empty());
        if !self.hosts.is_empty() {
            let first = random.below(self.hosts.len());
            self.hosts.rotate_left(first);
        }
    }

    fn offer(&mut self, tours: &Tours, task: usize, bidding: &mut Bidding, random: &mut Random) {
        let (sub, demand) = (tours.sub, tours.sub.tasks.all()[task].demand);
        self.sums.resize_with(tours.all().len(), Default::default);
        for &index in &self.hosts {
            let (tour, (edit, sums)) = (&tours.all()[index], &mut self.sums[index]);
            // Most tours are too full to be worth a look.
            let overload = tour.overload_delta(demand);
            let surcharge = tours.surcharge(task, Some(index));
            let least = self.least_costs[task] + surcharge + bidding.penalty.per_load * overload;
            if least >= bidding.price && tour.summary.0.breaches == 0 {
                continue;
            }
            let evaluator = Evaluator::new(sub, tour.vehicle);
            if self.is_ordered && std::mem::replace(edit, tours.edit_of(index)) != *edit {
                evaluator.sum_up(tour, sums);
            }
            let host = Host { index: Some(index), tour, sums, evaluator, surcharge };
            bidding.offer(&host, task, self.tries_every_gap, random);
        }
        if !may_start_a_tour(tours, task) {
            return;
        }
        let first = random.below(self.idle.len());
        let least_alone = &self.least_alone[task * self.idle.len()..];
        for vehicle in (first..self.idle.len()).chain(0..first) {
            if least_alone[vehicle] < bidding.price && tours.has_free(vehicle) {
                self.offer_idle(tours, vehicle, task, bidding, random);
            }
        }
    }

    fn offer_idle(
        &self,
        tours: &Tours,
        vehicle: usize,
        task: usize,
        bidding: &mut Bidding,
        random: &mut Random,
    ) {
        let (evaluator, surcharge) =
            (Evaluator::new(tours.sub, vehicle), tours.surcharge(task, None));
        let (tour, sums) = (&self.idle[vehicle], &self.idle_sums);
        let host = Host { index: None, tour, sums, evaluator, surcharge };
        bidding.offer(&host, task, false, random);
    }
}

impl Bidding<'_> {
    fn offer(&mut self, host: &Host, task: usize, tries_every_gap: bool, random: &mut Random) {
        let (sub, evaluator, gaps) = (self.sub, host.evaluator, &host.tour.gaps);
        let rate = evaluator.vehicle.running_cost;
        let is_round = evaluator.vehicle.end == Ending::WhereItBegan;
        let (tour, demand) = (host.tour, sub.tasks.all()[task].demand);
        let overload = tour.overload_delta(demand);
        let for_load = self.penalty.per_load * overload + host.surcharge;
        for way in sub.tasks.all()[task].ways.clone() {
            let service = evaluator.segment(way);
            if service.breaches > 0 {
                continue;
            }
            let probe = OneWayProbe::new(sub, sub.tasks.way(way));
            // No excess falls by an insertion, so its own cost is the least that its price can be.
            let is_promising = |detour: Distance, price: f64| {
                rate * (service.cost + Cost::from(detour)) as f64 + for_load < price
            };
            if sub.has_windows && !is_round && host.tour.summary.0.breaches == 0 {
                let per_time = self.penalty.per_cost * evaluator.vehicle.time_weight;
                let own = sub.tasks.way(way);
                for (position, &gap) in gaps.iter().enumerate() {
                    let detour = probe.detour(gap);
                    if !is_promising(detour, self.price) {
                        continue;
                    }
                    let legs = [
                        evaluator.leg(gap.from.into(), own.start),
                        evaluator.leg(own.end, gap.to.into()),
                    ];
                    let (before, after) = (&host.sums.before[position], &host.sums.after[position]);
                    let delay =
                        before.lateness_with(legs, service, after) - tour.summary.0.lateness;
                    if is_promising(detour, self.price - per_time * delay as f64)
                        && !random.chance(REINSERT_BLINK)
                    {
                        self.try_gap(host, way, position, false);
                    }
                }
                continue;
            }
            let (least, cheapest) = probe.cheapest(gaps, self.salt);
            let is_broken = host.tour.summary.0.breaches > 0;
            if !(is_promising(least, self.price) || is_round || is_broken) {
                continue;
            }
            // Passing the best gap over now and then finds orders that greed alone never does.
            let blinks = gaps.len() > 1 && random.chance(REINSERT_BLINK);
            let score = self.try_gap(host, way, cheapest, blinks);
            let is_harmless = score.overtime <= host.tour.summary.1.overtime
                && (score.overload <= host.tour.summary.1.overload || sub.tasks.dumps().is_empty());
            if blinks || is_round || (tries_every_gap && !is_harmless) || is_broken {
                for (position, &gap) in gaps.iter().enumerate().filter(|each| each.0 != cheapest) {
                    let is_an_end = is_round && (position == 0 || position == gaps.len() - 1);
                    if is_an_end || is_promising(probe.detour(gap), self.price) {
                        self.try_gap(host, way, position, false);
                    }
                }
            }
        }
    }

    /// Bids for `way` alone and, if the vehicle would need it, with a visit to a dump site.
    fn try_gap(&mut self, host: &Host, way: WayId, position: usize, is_passed_over: bool) -> Score {
        let (sub, gap) = (self.sub, host.tour.gaps[position]);
        let (whole, score) = self.outcome(host, position, [None, Some(way), None]);
        if is_passed_over {
            return score;
        }
        self.bid(host, position, [None, Some(way), None], whole, score);
        let is_unfinished = whole.is_laden && host.evaluator.vehicle.ends_empty;
        if !sub.tasks.dumps().is_empty()
            && (score.overload > host.tour.summary.1.overload || is_unfinished)
        {
            let own = sub.tasks.way(way);
            let before = (position > 0).then(|| cheapest_dump(sub, gap.from.into(), own.start).1);
            let after = Some(cheapest_dump(sub, own.end, gap.to.into()).1);
            for visits in [[None, Some(way), after], [before, Some(way), None]] {
                let (whole, score) = self.outcome(host, position, visits);
                self.bid(host, position, visits, whole, score);
            }
        }
        score
    }

    #[inline]
    fn outcome(
        &self,
        host: &Host,
        position: usize,
        visits: [Option<WayId>; 3],
    ) -> (Segment, Score) {
        let (Host { tour, evaluator, sums, .. }, tasks) = (host, &self.sub.tasks);
        let (from, to): (Node, Node) =
            (tour.gaps[position].from.into(), tour.gaps[position].to.into());
        let (mut so_far, rest) = if self.is_ordered {
            (sums.before[position], &sums.after[position])
        } else {
            (tour.summary.0.without(evaluator.leg(from, to)), &Segment::EMPTY)
        };
        let (mut first, mut at) = ((position > 0).then(|| tour.gaps[0].to.into()), from);
        for way in visits.into_iter().flatten() {
            so_far = evaluator.visiting(&so_far, at, way);
            (first, at) = (first.or(Some(tasks.way(way).start)), tasks.way(way).end);
        }
        let whole = evaluator.joined(&so_far, at, to, rest);
        let last =
            if position == tour.ways.len() { at } else { tour.gaps[tour.ways.len()].from.into() };
        (whole, evaluator.score(&whole, first.unwrap_or(at), last))
    }

    fn bid(
        &mut self,
        host: &Host,
        position: usize,
        visits: [Option<WayId>; 3],
        whole: Segment,
        score: Score,
    ) {
        let price = self.penalty.of_rules(score) - self.penalty.of_rules(host.tour.summary.1)
            + host.surcharge;
        if price < self.price && (score.is_feasible() || !self.is_optional) {
            let (tour, vehicle) = (host.index, host.tour.vehicle);
            (self.best, self.price) =
                (Some(Place { tour, vehicle, position, visits, whole }), price);
        }
    }
}

fn may_start_a_tour(tours: &Tours, task: usize) -> bool {
    !tours.is_bound(task) || tours.vacated_home(task).is_some()
}

fn least_alone(sub: &Subproblem, vehicle: usize, task: usize) -> f64 {
    let (evaluator, home) = (Evaluator::new(sub, vehicle), vehicle as Node);
    let trip = |way: WayId| {
        let ends = sub.tasks.way(way);
        let driving = [sub.distance(home, ends.start), sub.distance(ends.end, home)];
        let known = driving.into_iter().filter(|&leg| leg < BLOCKED).sum::<Distance>();
        evaluator.segment(way).cost + Cost::from(known)
    };
    let least = sub.tasks.all()[task].ways.clone().map(trip).min().unwrap_or(0);
    evaluator.vehicle.fixed_cost as f64 + evaluator.vehicle.running_cost * least as f64 - 1.0
}

fn first_segment(sub: &Subproblem, task: usize) -> &Segment {
    &sub.segments[0][sub.tasks.all()[task].ways.start as usize]
}

/// At random, largest first, most urgent first or richest first.
fn order(sub: &Subproblem, tasks: &mut [usize], random: &mut Random) {
    let own = |task: usize| first_segment(sub, task);
    random.shuffle(tasks);
    match random.below(10) {
        0..3 => tasks.sort_by_key(|&task| -sub.tasks.all()[task].demand),
        3..5 if sub.has_windows => tasks.sort_by_key(|&task| own(task).slack()),
        5..8 if sub.problem.mixed().are_optional => {
            tasks.sort_by_key(|&task| {
                (1024.0 * own(task).duration as f64 / own(task).prize as f64) as i64
            });
        }
        _ => {}
    }
}
