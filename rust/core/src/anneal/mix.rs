//! How often each move is tried, which follows from the shape of the subproblem.

use super::cross;
use crate::subproblem::Subproblem;

/// Relocations look at every gap, and pay only up to this many tasks.
const SMALL: usize = 200;

/// The tries of each move in an iteration.
#[derive(Clone, Copy)]
pub struct Mix {
    /// One iteration in this many starts with a ruin.
    pub ruin_every: u64,
    pub crosses: usize,
    pub relocations: usize,
    pub relinks: usize,
    pub exchanges: usize,
}

impl Mix {
    pub fn of(sub: &Subproblem, tours: usize) -> Self {
        let tasks = sub.tasks.count();
        let relocations = (SMALL / tasks).min(2);
        let usual = Self { ruin_every: 1, crosses: 2, relocations, relinks: 3, exchanges: 2 };
        if sub.fleet.unloading.is_some() {
            // Every move that is made has the dumps placed afresh, so free ones are not cheap.
            Self { crosses: 0, relocations: 0, exchanges: 4, ..usual }
        } else if tasks <= SMALL && 2 * tasks >= 3 * sub.points() && tasks <= tours * cross::SPAN {
            // Short tours meet at most junctions, and what is hard is to pack them.
            Self { ruin_every: 5, crosses: 3, exchanges: 1, ..usual }
        } else {
            usual
        }
    }
}
