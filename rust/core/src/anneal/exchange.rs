//! Two tours trade a string of services each, and put what they get where it suits them best.
//!
//! This is SWAP* (Vidal, 2022) on strings. Where vehicles are nearly full, the loads rule out most
//! trades before any distance is looked up, so the few that pack better are found quickly.

use std::ops::Range;

use super::penalty::Penalty;
use super::scan::Probe;
use super::tour::{Gap, Tour};
use super::tours::Tours;
use crate::subproblem::Subproblem;
use crate::tasks::{Way, WayId};
use crate::{Distance, Load};

/// The most services in a string.
pub const LONGEST: usize = 3;
/// How far along the other tour a string is looked for, either way.
const SPAN: usize = 5;

/// A string that leaves its tour, and where it goes in the other.
#[derive(Clone, Debug)]
struct Transfer {
    tour: usize,
    string: Range<usize>,
    /// A gap of the other tour as it is now. The first gap of its own string means "in its place".
    gap: usize,
    is_reversed: bool,
}

/// A trade between two tours. The second string may be empty.
#[derive(Clone, Debug)]
pub struct Exchange {
    transfers: [Transfer; 2],
    /// The change in deadheading, plus that in the penalty for overload.
    #[cfg_attr(not(test), allow(dead_code, reason = "the search recomputes it"))]
    pub delta: f64,
}

/// A string seen from outside.
struct Block<'a> {
    probe: Probe<'a>,
    /// The gap that is left without it, and the deadheading that leaving saves.
    hole: Gap,
    saving: Distance,
}

impl<'a> Block<'a> {
    fn new(sub: &'a Subproblem, tour: &Tour, string: &Range<usize>) -> Self {
        let (before, after) = (tour.gaps[string.start], tour.gaps[string.end]);
        let forward = Way { start: before.to.into(), end: after.from.into(), task: 0, reverse: 0 };
        let turns_round = |&way: &WayId| sub.tasks.turns_round(way);
        let ways = &tour.ways[string.clone()];
        let is_reversible =
            (sub.problem.is_symmetric || ways.len() == 1) && ways.iter().all(turns_round);
        let backward = if is_reversible {
            Way { start: forward.end, end: forward.start, ..forward }
        } else {
            forward
        };
        let hole = Gap::new(sub, before.from.into(), after.to.into());
        Self {
            probe: Probe::new(sub, [&forward, &backward]),
            hole,
            saving: before.cost + after.cost - hole.cost,
        }
    }

    /// The detour, gap and direction of the better of two places in `tour`: the `hole` left by
    /// `string`, and the best gap of the whole tour, unless that one goes with the string.
    fn place(
        &self,
        tour: &Tour,
        string: &Range<usize>,
        hole: Gap,
        best: (Distance, usize),
    ) -> (Distance, usize, bool) {
        let in_place = self.probe.detour(hole);
        let is_gone = (string.start..=string.end).contains(&best.1);
        let (position, gap) = if is_gone || in_place <= best.0 {
            (string.start, hole)
        } else {
            (best.1, tour.gaps[best.1])
        };
        let [forward, backward] = self.probe.detours(gap);
        (forward.min(backward), position, backward < forward)
    }
}

impl Exchange {
    /// The best trade of `string` of tour `a` for a string of tour `b` near `position`, if its
    /// delta is below `allowance`.
    pub fn best(
        tours: &Tours,
        (a, string): (usize, Range<usize>),
        (b, position): (usize, usize),
        penalty: &Penalty,
        salt: usize,
        allowance: f64,
    ) -> Option<Self> {
        let (sub, ours, theirs) = (tours.sub, &tours.all()[a], &tours.all()[b]);
        let demand = |&way: &WayId| sub.tasks.served_by(way).demand;
        let given: Load = ours.ways[string.clone()].iter().map(demand).sum();
        let over = |load: Load| sub.fleet.overload(load);
        let overload = over(ours.load) + over(theirs.load);
        let surcharge = |taken: Load| {
            let after = over(ours.load - given + taken) + over(theirs.load + given - taken);
            penalty.per_load * (after - overload) as f64
        };
        let block = Block::new(sub, ours, &string);
        let best_gap = block.probe.cheapest(&theirs.gaps, salt);
        let transfer =
            |tour, string, (_, gap, is_reversed)| Transfer { tour, string, gap, is_reversed };

        let mut best = None;
        let mut least = allowance;
        let relocation = surcharge(0) + f64::from(best_gap.0 - block.saving);
        if relocation < least {
            let gap = best_gap.1;
            let place = block.place(theirs, &(gap..gap), theirs.gaps[gap], best_gap);
            let transfers = [
                transfer(a, string.clone(), place),
                transfer(b, gap..gap, (0, string.start, false)),
            ];
            (least, best) = (relocation, Some(Self { transfers, delta: relocation }));
        }
        // A trade that must win back more penalty than this from distances is not worth pricing.
        let most_surcharge = allowance + f64::from(block.saving.max(0));
        for start in position.saturating_sub(SPAN)..theirs.ways.len().min(position + SPAN) {
            let mut taken = 0;
            for end in start + 1..=(start + LONGEST).min(theirs.ways.len()) {
                taken += demand(&theirs.ways[end - 1]);
                let surcharge = surcharge(taken);
                if surcharge > most_surcharge {
                    continue;
                }
                let other = Block::new(sub, theirs, &(start..end));
                let there = block.place(theirs, &(start..end), other.hole, best_gap);
                let here =
                    other.place(ours, &string, block.hole, other.probe.cheapest(&ours.gaps, salt));
                let delta = surcharge + f64::from(there.0) + f64::from(here.0)
                    - f64::from(block.saving)
                    - f64::from(other.saving);
                if delta < least {
                    let transfers =
                        [transfer(a, string.clone(), there), transfer(b, start..end, here)];
                    (least, best) = (delta, Some(Self { transfers, delta }));
                }
            }
        }
        best
    }

    /// Makes the move. `scratch` only saves allocating.
    pub fn apply(&self, tours: &mut Tours, scratch: &mut Vec<WayId>) {
        let [first, second] = &self.transfers;
        scratch.clear();
        write_after_trade(tours, first, second, scratch);
        let first_length = scratch.len();
        write_after_trade(tours, second, first, scratch);
        tours.assign(first.tour, &scratch[..first_length]);
        tours.assign(second.tour, &scratch[first_length..]);
    }
}

fn write_after_trade(tours: &Tours, given: &Transfer, taken: &Transfer, out: &mut Vec<WayId>) {
    let own = &tours.all()[given.tour].ways;
    let string = &tours.all()[taken.tour].ways[taken.string.clone()];
    for position in 0..=own.len() {
        if position == taken.gap && taken.is_reversed {
            out.extend(tours.sub.tasks.backwards(string));
        } else if position == taken.gap {
            out.extend(string);
        }
        if position < own.len() && !given.string.contains(&position) {
            out.push(own[position]);
        }
    }
}
