//! Greedy reinsertion.

use crate::anneal::dump_placement::cheapest_dump;
use crate::anneal::insertion::Probe;
use crate::anneal::neighbours::Neighbours;
use crate::anneal::penalty::Penalty;
use crate::anneal::tour::{Gap, Tour};
use crate::anneal::tours::Tours;
use crate::anneal::tuning::{LIKELY_SAVING, RECREATE_NEARBY, RECREATE_WIDE_CHANCE};
use crate::fleet::{NO_LIMIT, Unloading};
use crate::subproblem::{DEPOT, Subproblem};
use crate::tasks::WayId;
use crate::{Cost, Distance, Load, Random};

/// Two ways of serving a task, with what pricing them needs close at hand.
struct Offer<'a> {
    ways: [WayId; 2],
    probe: Probe<'a>,
    /// The deadheading and the dump of a tour that serves nothing else.
    alone: Cost,
    /// Where that tour starts.
    home: usize,
}

/// What does not change about a task.
struct Facts {
    offers: std::ops::Range<usize>,
    demand: Load,
    service_cost: Cost,
    /// At best a task replaces deadheading from its start to its end, so this is not positive.
    least_detour: Distance,
    /// What it is taken to add at least, in giving up early.
    least_cost: Cost,
    remoteness: Distance,
}

#[derive(Clone, Copy)]
struct Place {
    /// None for a new tour.
    tour: Option<usize>,
    position: usize,
    offer: usize,
    price: f64,
}

pub struct Recreate<'a> {
    offers: Vec<Offer<'a>>,
    facts: Vec<Facts>,
    shortlist: Shortlist,
}

/// The tours that are worth pricing for one insertion, each once.
#[derive(Default)]
struct Shortlist {
    /// For each tour, the last insertion for which it was offered.
    offered_for: Vec<u64>,
    insertion: u64,
    chosen: Vec<usize>,
}

impl Shortlist {
    fn restart(&mut self, tours: usize) {
        self.insertion += 1;
        self.offered_for.resize(tours, 0);
        self.chosen.resize(tours + 1, 0);
    }

    /// Those of `tours` that have room, and have not been offered since the restart.
    #[inline]
    fn of(
        &mut self,
        tours: impl Iterator<Item = usize>,
        has_room: impl Fn(usize) -> bool,
    ) -> &[usize] {
        let mut count = 0;
        tours.for_each(|tour| {
            let is_new =
                std::mem::replace(&mut self.offered_for[tour], self.insertion) != self.insertion;
            // Always written and seldom kept, which spares a branch that cannot be predicted.
            self.chosen[count] = tour;
            count += usize::from(is_new & has_room(tour));
        });
        &self.chosen[..count]
    }
}

impl<'a> Recreate<'a> {
    pub fn new(sub: &'a Subproblem) -> Self {
        let (mut offers, mut facts) = (Vec::new(), Vec::new());
        for (index, task) in sub.tasks.all().iter().enumerate() {
            let first_offer = offers.len();
            for first in task.ways.clone().step_by(2) {
                let ways = [first, (first + 1).min(task.ways.end - 1)];
                let probe = Probe::new(sub, ways.map(|way| sub.tasks.way(way)));
                let last_dump = match sub.fleet.unloading {
                    Some(rule) if rule.at_end => {
                        cheapest_dump(sub, sub.tasks.way(first).end, DEPOT).0
                    }
                    _ => 0,
                };
                let trip = |&home: &usize| probe.detour(Gap::idle_at(home));
                let home = (0..sub.homes).min_by_key(trip).unwrap_or(0);
                offers.push(Offer {
                    ways,
                    alone: Cost::from(trip(&home)) + last_dump,
                    home,
                    probe,
                });
            }
            let ways = sub.tasks.ways_of(index);
            let span = ways.iter().map(|way| sub.distance(way.start, way.end)).fold(0, Ord::max);
            facts.push(Facts {
                offers: first_offer..offers.len(),
                demand: task.demand,
                service_cost: task.service_cost,
                least_detour: -span,
                least_cost: task.service_cost - (LIKELY_SAVING * f64::from(span)) as Cost,
                remoteness: sub.distance(offers[first_offer].home as u32, ways[0].start),
            });
        }
        Self { offers, facts, shortlist: Shortlist::default() }
    }

    /// Puts each of `tasks` where it costs least. Returns false, with some left out, as soon as the
    /// penalised cost is all but sure to exceed `limit`.
    pub fn apply(
        &mut self,
        tours: &mut Tours,
        tasks: &mut [usize],
        neighbours: &Neighbours,
        penalty: &Penalty,
        limit: f64,
        random: &mut Random,
    ) -> bool {
        self.order(tasks, random);
        if tours.has_leanings() {
            // Their tours are then in use again before another task asks for a vehicle.
            tasks.sort_by_key(|&task| !tours.is_bound(task));
        }
        let is_wide = limit.is_infinite() || random.chance(RECREATE_WIDE_CHANCE);
        let mut still_to_pay: Cost = tasks.iter().map(|&task| self.facts[task].least_cost).sum();
        // Placing the dumps afresh may win back any amount.
        let hopeless = if tours.sub.fleet.unloading.is_some() { f64::INFINITY } else { limit };
        for &task in tasks.iter() {
            if penalty.value(tours.score()) + still_to_pay as f64 > hopeless {
                return false;
            }
            let noise = random.below(1 << 24);
            let nearby = (!is_wide).then(|| neighbours.of(task));
            let place = self.cheapest_place(tours, task, nearby, penalty, noise);
            let offer = &self.offers[place.offer];
            let tour = place.tour.unwrap_or_else(|| tours.vacant_for(task, offer.home));
            let [first, second] = offer.probe.detours(tours.all()[tour].gaps[place.position]);
            let side = usize::from(second < first || (second == first && noise >> 23 == 1));
            tours.insert(tour, place.position, offer.ways[side]);
            still_to_pay -= self.facts[task].least_cost;
        }
        tours.unload();
        true
    }

    /// At random, largest first, farthest first or nearest first, in the ratio 4 : 4 : 2 : 1.
    fn order(&self, tasks: &mut [usize], random: &mut Random) {
        random.shuffle(tasks);
        match random.below(11) {
            0..4 => {}
            4..8 => tasks.sort_unstable_by_key(|&task| -self.facts[task].demand),
            8..10 => tasks.sort_unstable_by_key(|&task| -self.facts[task].remoteness),
            _ => tasks.sort_unstable_by_key(|&task| self.facts[task].remoteness),
        }
    }

    /// Looks in the tours of the tasks `nearby`, or else in all. `noise` breaks the ties.
    fn cheapest_place(
        &mut self,
        tours: &Tours,
        task: usize,
        nearby: Option<&[u16]>,
        penalty: &Penalty,
        noise: usize,
    ) -> Place {
        let (facts, fleet) = (&self.facts[task], &tours.sub.fleet);
        let mut best = Place { tour: None, position: 0, offer: 0, price: f64::INFINITY };
        let minds_length = fleet.max_route_cost < NO_LIMIT || fleet.balance.is_some();
        // What it costs, besides the detour itself, to add the task to a route that cost `before`.
        let lengthening = |before: Cost, detour: Cost| {
            if !minds_length {
                return 0.0;
            }
            let after = before + facts.service_cost + detour;
            penalty.per_cost * (fleet.overtime(after) - fleet.overtime(before)) as f64
                + (fleet.strain(after) - fleet.strain(before)) as f64
        };
        let for_load = |tour: &Tour| penalty.per_load * tour.overload_delta(facts.demand);
        for offer in facts.offers.clone() {
            self.shortlist.restart(tours.all().len());
            let Offer { probe, alone, .. } = &self.offers[offer];
            let home = tours.home_of(task).and_then(|home| home.tour);
            let price = (fleet.fixed_cost + alone) as f64
                + lengthening(0, fleet.fixed_cost + alone)
                + tours.surcharge(task, None);
            if price < best.price && tours.may_open() {
                best = Place { tour: None, position: 0, offer, price };
            }
            let consider = |index: usize, best: &mut Place| {
                let tour = &tours.all()[index];
                let (for_load, surcharge) = (for_load(tour), tours.surcharge(task, Some(index)));
                let least = for_load + surcharge + f64::from(facts.least_detour);
                if least < best.price && !tour.ways.is_empty() {
                    let (for_load, (detour, position)) = match fleet.unloading {
                        None => (for_load, probe.cheapest(&tour.gaps, noise)),
                        Some(rule) => cheapest_trip(
                            tours.sub,
                            rule,
                            tour,
                            probe,
                            facts.demand,
                            penalty,
                            noise,
                        ),
                    };
                    let longer = lengthening(fleet.fixed_cost + tour.cost, detour.into());
                    let price = for_load + surcharge + f64::from(detour) + longer;
                    if price < best.price {
                        *best = Place { tour: Some(index), position, offer, price };
                    }
                }
            };
            // The ruined tours have room, so their prices rule out most of the others unseen.
            let ruined = tours.changed();
            let (late, early) = ruined.split_at(((noise >> 10 & 0xfff) * ruined.len()) >> 12);
            let first = home.iter().chain(early).chain(late).copied();
            self.shortlist.of(first, |_| true).iter().for_each(|&tour| consider(tour, &mut best));
            // A surcharge may be negative, and so make up for any overload.
            let most = if tours.has_leanings() {
                f64::INFINITY
            } else {
                best.price - f64::from(facts.least_detour)
            };
            let has_room = |tour: usize| for_load(&tours.all()[tour]) < most;
            let others = match (nearby, ruined.first()) {
                (Some(tasks), Some(&priced)) => {
                    let host = |&task: &u16| tours.tour_of(task.into()).unwrap_or(priced);
                    self.shortlist.of(tasks.iter().take(RECREATE_NEARBY).map(host), has_room)
                }
                _ => self.shortlist.of(0..tours.all().len(), has_room),
            };
            others.iter().for_each(|&tour| consider(tour, &mut best));
        }
        best
    }
}

/// The surcharge, the detour and the gap of the best place in any trip of `tour`.
///
/// Overfilling a trip moves or adds a dump, and the price of overload stands in for that cost.
fn cheapest_trip(
    sub: &Subproblem,
    rule: Unloading,
    tour: &Tour,
    probe: &Probe,
    demand: Load,
    penalty: &Penalty,
    noise: usize,
) -> (f64, (Distance, usize)) {
    let places = tour.trips(sub).map(|(gaps, load)| {
        let (detour, position) = probe.cheapest(&tour.gaps[gaps.clone()], noise);
        let is_after_last_dump = rule.at_end && gaps == (tour.ways.len()..tour.gaps.len());
        let surcharge = if is_after_last_dump {
            cheapest_dump(sub, tour.gaps[gaps.start].from.into(), DEPOT).0 as f64
        } else if load <= rule.capacity {
            penalty.per_load * (load + demand - rule.capacity).max(0) as f64
        } else {
            // It has lost the dump in its middle, and will get one back whatever is added.
            0.0
        };
        (surcharge, (detour, gaps.start + position))
    });
    let price = |place: &(f64, (Distance, usize))| place.0 + f64::from(place.1.0);
    places.min_by(|a, b| price(a).total_cmp(&price(b))).expect("a tour has at least one trip")
}
