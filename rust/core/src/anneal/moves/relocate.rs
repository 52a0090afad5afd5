//! A string moves to any gap of any tour that will do.
//!
//! A vehicle that drives along a street anyway serves it for nothing, though none of its own tasks
//! is near. Only a look at every gap finds all such offers, so this move is for small subproblems.

use std::ops::Range;

use super::trade::{Block, Trade, Transfer};
use crate::Random;
use crate::anneal::penalty::Penalty;
use crate::anneal::tours::Tours;
use crate::random::Lottery;

/// Any one of the moves of `string` of tour `giver` whose delta is within `allowance`.
pub fn draw(
    tours: &Tours,
    (giver, string): (usize, Range<usize>),
    penalty: &Penalty,
    allowance: f64,
    random: &mut Random,
) -> Option<Trade> {
    let (sub, ours) = (tours.sub, &tours.all()[giver]);
    let (block, given) = (Block::new(sub, ours, &string), tours.load_of(giver, &string));
    let relief = ours.overload_delta(-given);
    // At best the string replaces deadheading from one of its ends to the other.
    let (start, end) = (ours.gaps[string.start].to.into(), ours.gaps[string.end].from.into());
    let least_detour = -sub.distance(start, end).max(sub.distance(end, start));

    let mut lottery = Lottery::default();
    for (receiver, tour) in tours.all().iter().enumerate() {
        let overload = if receiver == giver { 0.0 } else { tour.overload_delta(given) + relief };
        let besides = penalty.per_load * overload - f64::from(block.saving);
        let most = allowance - besides;
        if most < f64::from(least_detour) || tour.ways.is_empty() {
            continue;
        }
        for (position, &gap) in tour.gaps.iter().enumerate() {
            let is_its_own =
                || receiver == giver && (string.start..=string.end).contains(&position);
            if f64::from(block.probe.detour(gap)) <= most && !is_its_own() {
                lottery.enter((receiver, position, besides), random);
            }
        }
    }
    let (receiver, gap, besides) = lottery.winner?;
    let (detour, is_reversed) = block.detour(tours.all()[receiver].gaps[gap]);
    let transfer = Transfer { tour: giver, string, gap, is_reversed };
    Some(Trade::one_way(transfer, receiver, besides + f64::from(detour)))
}
