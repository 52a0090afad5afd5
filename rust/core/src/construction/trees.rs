//! A mixed fleet's legs to and from a few nodes, such as its yards.

use rustc_hash::FxHashMap;

use crate::mixed::{BLOCKED, Clock, Leg};
use crate::network::{Direction, Network, Node};
use crate::{Cost, Distance, Problem};

/// The distances from some nodes and to them, each searched for once.
pub struct Trees<'a> {
    pub network: &'a Network,
    has_clock: bool,
    known: FxHashMap<(Node, bool), Vec<Leg>>,
}

impl<'a> Trees<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let clock = problem.mixed().clock.as_ref();
        let network = clock.map_or(&*problem.network, |clock| &clock.network);
        Self { network, has_clock: clock.is_some(), known: FxHashMap::default() }
    }

    pub fn leg_of(&self, weight: Cost) -> Leg {
        let cost = weight.min(BLOCKED.into()) as Distance;
        if self.has_clock { Clock::leg(weight) } else { Leg { cost, time: cost } }
    }

    pub fn get(&mut self, root: Node, direction: Direction, node: Node) -> Leg {
        let key = (root, direction == Direction::Outward);
        if !self.known.contains_key(&key) {
            let weights = self.network.distances(root, direction).into_iter();
            let legs = weights.map(|weight| weight.map_or(Leg::NONE, |weight| self.leg_of(weight)));
            self.known.insert(key, legs.collect());
        }
        self.known[&key][node as usize]
    }
}
