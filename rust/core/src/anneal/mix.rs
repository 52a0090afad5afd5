//! How often each move is tried, which follows from the shape of the subproblem.

use super::tuning::{CROSS_SPAN, REFIT_EVERY, REHOME_EVERY, SMALL_SUBPROBLEM, SWAP_STAR_SPAN};
use crate::subproblem::Subproblem;

/// The tries of each move in an iteration.
#[derive(Clone, Copy)]
pub struct Mix {
    /// One iteration in this many starts with a ruin.
    pub ruin_every: u64,
    pub refit_every: u64,
    pub cross_exchanges: usize,
    pub relocations: usize,
    /// Further relocations, while a tour is overloaded.
    pub reliefs: usize,
    pub two_opts: usize,
    pub swap_stars: usize,
    pub swap_star_span: usize,
}

impl Mix {
    pub fn of(sub: &Subproblem, tours: usize) -> Self {
        let tasks = sub.tasks.count();
        let usual = Self {
            ruin_every: 1,
            refit_every: if sub.is_mixed() { REFIT_EVERY } else { REHOME_EVERY },
            cross_exchanges: 2,
            relocations: (SMALL_SUBPROBLEM / tasks).min(2),
            reliefs: 0,
            two_opts: 3,
            swap_stars: 2,
            swap_star_span: SWAP_STAR_SPAN,
        };
        if sub.has_windows {
            // The other moves are priced without the clock, and so are mostly refused.
            Self { cross_exchanges: 1, relocations: 0, swap_stars: 0, ..usual }
        } else if sub.fleet.unloading.is_some() {
            // Every move that is made has the dumps placed afresh, so free ones are not cheap.
            Self { cross_exchanges: 0, relocations: 0, swap_stars: 4, ..usual }
        } else if tasks <= SMALL_SUBPROBLEM
            && 2 * tasks >= 3 * sub.points()
            && tasks <= tours * CROSS_SPAN
        {
            // Short tours meet at most junctions, and what is hard is to pack them.
            Self { ruin_every: 5, cross_exchanges: 3, swap_stars: 1, ..usual }
        } else if sub.is_mixed() {
            usual
        } else {
            // Without segments a trade is priced exactly, and so is cheap beside a ruin.
            let swap_star_span =
                if sub.problem.tasks.count() > SMALL_SUBPROBLEM { 3 } else { SWAP_STAR_SPAN };
            Self { reliefs: 1, two_opts: 4, swap_stars: 5, swap_star_span, ..usual }
        }
    }
}
