//! Two tours trade a string of services each, and put what they get where it suits them best.
//!
//! This is SWAP* (Vidal, 2022) on strings. Where vehicles are nearly full, the loads rule out most
//! trades before any distance is looked up, so the few that pack better are found quickly.

use std::ops::Range;

use super::trade::{Block, Trade, Transfer};
use crate::anneal::penalty::Penalty;
use crate::anneal::tour::{Gap, Tour};
use crate::anneal::tours::Tours;
use crate::anneal::tuning::{SWAP_STAR_GAPS, SWAP_STAR_LONGEST};
use crate::{Distance, Load};

/// The best trade of `string` of tour `a` for a string of tour `b` within `span` of `position`,
/// or for nothing, if its delta is below `allowance`.
pub fn best(
    tours: &Tours,
    (a, string): (usize, Range<usize>),
    (b, position): (usize, usize),
    span: usize,
    penalty: &Penalty,
    salt: usize,
    allowance: f64,
) -> Option<Trade> {
    let (sub, ours, theirs) = (tours.sub, &tours.all()[a], &tours.all()[b]);
    let (given, loads) = (tours.load_of(a, &string), tours.loads(b));
    let surcharge = |taken: Load| {
        penalty.per_load
            * (ours.overload_delta(taken - given) + theirs.overload_delta(given - taken))
    };
    let block = Block::new(sub, ours, &string);
    let best_gap = cheapest_near(&block, theirs, position, salt);
    let transfer =
        |tour, string, (_, gap, is_reversed)| Transfer { tour, string, gap, is_reversed };

    let mut best = None;
    let mut least = allowance;
    let relocation = surcharge(0) + f64::from(best_gap.0 - block.saving);
    if relocation < least {
        let gap = best_gap.1;
        let there = place(&block, theirs, &(gap..gap), theirs.gaps[gap], best_gap);
        best = Some(Trade::one_way(transfer(a, string.clone(), there), b, relocation));
        least = relocation;
    }
    // A trade that must win back more penalty than this from distances is not worth pricing.
    let most_surcharge = allowance + f64::from(block.saving.max(0));
    for start in position.saturating_sub(span)..theirs.ways.len().min(position + span) {
        for end in start + 1..=(start + SWAP_STAR_LONGEST).min(theirs.ways.len()) {
            let surcharge = surcharge(loads[end] - loads[start]);
            if surcharge > most_surcharge {
                continue;
            }
            let other = Block::new(sub, theirs, &(start..end));
            let there = place(&block, theirs, &(start..end), other.hole, best_gap);
            // The string that comes back seldom shortens the tour that takes it.
            let so_far = there.0 - block.saving - other.saving;
            if surcharge + f64::from(so_far + other.probe.detour(block.hole).min(0)) >= least {
                continue;
            }
            let here = place(
                &other,
                ours,
                &string,
                block.hole,
                cheapest_near(&other, ours, string.start, salt),
            );
            let delta = surcharge + f64::from(there.0) + f64::from(here.0)
                - f64::from(block.saving)
                - f64::from(other.saving);
            if delta < least {
                let transfers = [transfer(a, string.clone(), there), transfer(b, start..end, here)];
                (least, best) = (delta, Some(Trade { transfers, delta }));
            }
        }
    }
    best
}

/// The least detour for `block` among the gaps around `position`, and its gap.
fn cheapest_near(block: &Block, tour: &Tour, position: usize, salt: usize) -> (Distance, usize) {
    let count = tour.gaps.len().min(SWAP_STAR_GAPS);
    let first = position.saturating_sub(count / 2).min(tour.gaps.len() - count);
    let (detour, gap) = block.probe.cheapest(&tour.gaps[first..][..count], salt);
    (detour, first + gap)
}

/// The detour, gap and direction of the better of two places for `block` in `tour`: the `hole`
/// left by `string`, and the best gap near it, unless that one goes with the string.
fn place(
    block: &Block,
    tour: &Tour,
    string: &Range<usize>,
    hole: Gap,
    best: (Distance, usize),
) -> (Distance, usize, bool) {
    let is_gone = (string.start..=string.end).contains(&best.1);
    let (position, gap) = if is_gone || block.probe.detour(hole) <= best.0 {
        (string.start, hole)
    } else {
        (best.1, tour.gaps[best.1])
    };
    let (detour, is_reversed) = block.detour(gap);
    (detour, position, is_reversed)
}
