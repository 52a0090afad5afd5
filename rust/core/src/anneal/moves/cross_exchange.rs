//! Two tours swap what they serve between two places where they meet (CROSS exchange: Taillard
//! and others, 1997).
//!
//! Where both pass the same two junctions the swap is free, however long the strings are. So this
//! move tries other ways of packing the same driving into vehicles, which no greedy insertion does.

use std::ops::Range;

use super::trade::{Trade, Transfer};
use crate::anneal::penalty::Penalty;
use crate::anneal::tour::Gap;
use crate::anneal::tours::Tours;
use crate::anneal::tuning::CROSS_SPAN;
use crate::random::Lottery;
use crate::subproblem::Subproblem;
use crate::{Cost, Distance, Load, Random};

/// Consecutive gaps of a tour, perhaps seen backwards.
struct Side {
    positions: Range<usize>,
    is_backwards: bool,
    gaps: [Gap; CROSS_SPAN],
    /// The difference of two is the load collected between their gaps.
    loads: [Load; CROSS_SPAN],
}

impl Side {
    fn around(tours: &Tours, (tour, position): (usize, usize), is_backwards: bool) -> Self {
        let all = &tours.all()[tour].gaps;
        let count = all.len().min(CROSS_SPAN);
        let first = position.saturating_sub(count / 2).min(all.len() - count);
        let (mut gaps, mut loads) = ([Gap::idle_at(0); CROSS_SPAN], [0; CROSS_SPAN]);
        gaps[..count].copy_from_slice(&all[first..][..count]);
        loads[..count].copy_from_slice(&tours.loads(tour)[first..][..count]);
        if is_backwards {
            gaps[..count].reverse();
            loads[..count].reverse();
            for (gap, load) in gaps.iter_mut().zip(&mut loads).take(count) {
                (gap.from, gap.to, *load) = (gap.to, gap.from, -*load);
            }
        }
        Self { positions: first..first + count, is_backwards, gaps, loads }
    }

    fn gaps(&self) -> &[Gap] {
        &self.gaps[..self.positions.len()]
    }

    /// The positions in the tour of the services between two of the gaps.
    fn string(&self, first: usize, last: usize) -> Range<usize> {
        let Range { start, end } = self.positions;
        if self.is_backwards {
            end - 1 - last..end - 1 - first
        } else {
            start + first..start + last
        }
    }
}

/// A gap of each side, and the deadheading that changing sides there adds.
#[derive(Clone, Copy, Default)]
struct Meeting {
    gaps: [u8; 2],
    detour: Distance,
}

/// Finds swaps, and keeps the memory for that.
pub struct CrossExchange {
    meetings: [Meeting; CROSS_SPAN * CROSS_SPAN],
}

impl CrossExchange {
    pub fn new() -> Self {
        Self { meetings: [Meeting::default(); CROSS_SPAN * CROSS_SPAN] }
    }

    /// Any one of the swaps near `places`, each a tour and a position, whose delta is within
    /// `allowance`. The delta is only an estimate if a string that is one-way gets reversed.
    pub fn draw(
        &mut self,
        tours: &Tours,
        places: [(usize, usize); 2],
        penalty: &Penalty,
        allowance: f64,
        random: &mut Random,
    ) -> Option<Trade> {
        let sub = tours.sub;
        let [a, b] = places.map(|place| &tours.all()[place.0]);
        let is_reversed = sub.problem.is_symmetric && random.chance(0.5);
        let ours = Side::around(tours, places[0], false);
        let theirs = Side::around(tours, places[1], is_reversed);
        let surcharge = |gained: Load| {
            penalty.per_load * (a.overload_delta(gained) + b.overload_delta(-gained))
        };
        // The best that can be is that one of the two ends just full.
        let least = surcharge(a.capacity - a.load).min(surcharge(b.load - b.capacity)).min(0.0);
        let most_detour = (allowance - least) as Distance;

        let (meetings, mut lottery) =
            (self.meet(sub, &ours, &theirs, most_detour), Lottery::default());
        for (index, first) in meetings.iter().enumerate() {
            let [i, j] = first.gaps.map(usize::from);
            for second in &meetings[index + 1..] {
                let [k, l] = second.gaps.map(usize::from);
                let detour = Cost::from(first.detour) + Cost::from(second.detour);
                if (k > i) & (l > j) & (detour <= most_detour.into()) {
                    let gained =
                        theirs.loads[l] - theirs.loads[j] - (ours.loads[k] - ours.loads[i]);
                    let delta = detour as f64 + surcharge(gained);
                    let is_everything = (k - i, l - j) == (a.ways.len(), b.ways.len());
                    if delta <= allowance && !is_everything {
                        lottery.enter(([i, j, k, l], delta), random);
                    }
                }
            }
        }
        let ([i, j, k, l], delta) = lottery.winner?;
        let strings = [ours.string(i, k), theirs.string(j, l)];
        let transfers = [0, 1].map(|side| Transfer {
            tour: places[side].0,
            string: strings[side].clone(),
            gap: strings[1 - side].start,
            is_reversed,
        });
        Some(Trade { transfers, delta })
    }

    /// The meetings whose detour is at most `most`, in order of our gaps.
    fn meet(&mut self, sub: &Subproblem, ours: &Side, theirs: &Side, most: Distance) -> &[Meeting] {
        let mut count = 0;
        for (i, our) in ours.gaps().iter().enumerate() {
            let from = sub.row_from(our.from.into());
            let to = sub.row_to(our.to.into());
            for (j, their) in theirs.gaps().iter().enumerate() {
                let joined = from[usize::from(their.to)] + to[usize::from(their.from)];
                let detour = joined - (our.cost + their.cost);
                // Always written and seldom kept, which spares a branch that cannot be predicted.
                self.meetings[count % (CROSS_SPAN * CROSS_SPAN)] =
                    Meeting { gaps: [i as u8, j as u8], detour };
                count += usize::from(detour <= most);
            }
        }
        &self.meetings[..count]
    }
}
