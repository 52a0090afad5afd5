//! Strings of services that change places: what SWAP*, CROSS and relocation share.

use std::ops::Range;

use crate::Distance;
use crate::anneal::insertion::Probe;
use crate::anneal::tour::{Gap, Tour};
use crate::anneal::tours::Tours;
use crate::subproblem::Subproblem;
use crate::tasks::{Way, WayId};

/// A string that leaves its tour, and where it goes in the other.
#[derive(Clone, Debug)]
pub struct Transfer {
    pub tour: usize,
    pub string: Range<usize>,
    /// A gap of the other tour as it is now. The first gap of its own string means "in its place".
    pub gap: usize,
    pub is_reversed: bool,
}

/// Two tours each give the other a string, or one moves a string within itself.
#[derive(Clone, Debug)]
pub struct Trade {
    pub transfers: [Transfer; 2],
    /// The change in deadheading, plus that in the penalty for overload.
    #[cfg_attr(not(test), allow(dead_code, reason = "the search recomputes it"))]
    pub delta: f64,
}

impl Trade {
    /// The trade in which the tour `receiver` gives nothing back. It may be the string's own.
    pub fn one_way(transfer: Transfer, receiver: usize, delta: f64) -> Self {
        let (string, gap) = (transfer.gap..transfer.gap, transfer.string.start);
        let nothing = Transfer { tour: receiver, string, gap, is_reversed: false };
        Self { transfers: [transfer, nothing], delta }
    }

    /// Makes the move. `scratch` only saves allocating.
    pub fn apply(&self, tours: &mut Tours, scratch: &mut Vec<WayId>) {
        let [first, second] = &self.transfers;
        scratch.clear();
        if first.tour == second.tour {
            write_after_trade(tours, first, first, scratch);
            return tours.assign(first.tour, scratch);
        }
        write_after_trade(tours, first, second, scratch);
        let first_length = scratch.len();
        write_after_trade(tours, second, first, scratch);
        tours.assign(first.tour, &scratch[..first_length]);
        tours.assign(second.tour, &scratch[first_length..]);
    }
}

fn write_after_trade(tours: &Tours, given: &Transfer, taken: &Transfer, out: &mut Vec<WayId>) {
    let (own, Range { start, end }) = (&tours.all()[given.tour].ways, given.string.clone());
    let string = &tours.all()[taken.tour].ways[taken.string.clone()];
    let (early, late) = (taken.gap.min(start), taken.gap.max(end));
    out.extend(&own[..early]);
    out.extend(&own[end..late]);
    if taken.is_reversed {
        out.extend(tours.sub.tasks.backwards(string));
    } else {
        out.extend(string);
    }
    out.extend(&own[early..start]);
    out.extend(&own[late..]);
}

/// A string seen from outside.
pub struct Block<'a> {
    pub probe: Probe<'a>,
    /// The gap that is left without it, and the deadheading that leaving saves.
    pub hole: Gap,
    pub saving: Distance,
}

impl<'a> Block<'a> {
    pub fn new(sub: &'a Subproblem, tour: &Tour, string: &Range<usize>) -> Self {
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

    /// The deadheading that serving it in `gap` adds, and whether it is then reversed.
    pub fn detour(&self, gap: Gap) -> (Distance, bool) {
        let [forward, backward] = self.probe.detours(gap);
        (forward.min(backward), backward < forward)
    }
}
