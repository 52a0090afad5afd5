//! The time that the cheapest path takes. Of equally cheap paths, the quickest is driven.
//!
//! A link's cost and its time are the high and the low half of one weight, so that any search for
//! shortest paths finds both.

use super::{BLOCKED, Leg};
use crate::network::{Hierarchy, Link, Network};
use crate::{Cost, Distance, Error, Halt};

/// The network again, with such weights.
pub struct Clock {
    /// For single searches.
    pub network: Network,
    /// For tables.
    pub hierarchy: Hierarchy<Cost>,
}

impl Clock {
    const TIME_BITS: u32 = 32;

    /// From links, each with its time. Times and costs along any path must be below [`BLOCKED`].
    pub fn new(
        nodes: usize,
        links: impl Iterator<Item = (Link, i64)>,
        halt: &Halt,
    ) -> Result<Self, Error> {
        let weighted =
            links.map(|(link, time)| Link { cost: link.cost << Self::TIME_BITS | time, ..link });
        let network = Network::new(nodes, weighted.collect());
        Ok(Self { hierarchy: Hierarchy::new(&network, halt)?, network })
    }

    /// What a sum of weights stands for.
    pub fn leg(weight: Cost) -> Leg {
        let cost = weight >> Self::TIME_BITS;
        if cost >= BLOCKED.into() {
            return Leg::NONE;
        }
        Leg { cost: cost as Distance, time: (weight - (cost << Self::TIME_BITS)) as Distance }
    }
}
