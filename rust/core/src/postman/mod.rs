//! The exact part of routing one vehicle: the cheapest deadheading for given directions of service.
//!
//! That is a minimum-cost flow, on one-way streets and on the turn graph alike. It gives a first tour
//! of all the tasks, and it pairs up a long route's deadheading afresh in one move.

mod circuit;
mod flips;
mod flow;
mod homing;
mod joining;
mod orientation;
#[cfg(test)]
mod tests;

use circuit::Circuit;
use flow::{Flow, UNLIMITED};
use homing::Pass;

use crate::network::{Link, Node};
use crate::tasks::WayId;
use crate::{Distance, Error, Halt, Load, Problem, Random, Route};

/// Routes times passes, which is what ordering a tour for its cuts takes.
const MOST_HOMING: Load = 50_000_000;

/// A problem's network, ready for flows.
pub struct Postman<'a> {
    problem: &'a Problem,
    links: Vec<Link>,
    /// For each link, one that leads back at the same cost.
    reverses: Vec<Option<usize>>,
    /// Where a route ends. If that is anywhere, it is a node of its own, to which all others lead.
    end: Node,
    bare: Flow,
}

impl<'a> Postman<'a> {
    /// For a problem without details or dump sites.
    pub fn new(problem: &'a Problem) -> Self {
        let (mut links, nodes) =
            (problem.network.links().collect::<Vec<_>>(), problem.network.nodes());
        let back = |link: &Link| Link { tail: link.head, head: link.tail, ..*link };
        let mut reverses: Vec<_> =
            links.iter().map(|it| links.binary_search(&back(it)).ok()).collect();
        let end = problem.fleet.end.unwrap_or_else(|| {
            links.extend((0..nodes as Node).map(|tail| Link {
                tail,
                head: nodes as Node,
                cost: 0,
            }));
            nodes as Node
        });
        reverses.resize(links.len(), None);
        let open: Vec<_> = links.iter().map(|&link| (link, UNLIMITED)).collect();
        Self { problem, bare: Flow::new(nodes + 1, &open), links, reverses, end }
    }

    /// Whether it can do anything for the problem.
    pub fn suits(problem: &Problem) -> bool {
        problem.details.is_none() && problem.fleet.unloading.is_none()
    }

    /// One route through all the tasks, paired afresh in some `rounds`. It is best cut into routes
    /// wherever it has collected about `room` more.
    pub fn tour(
        &self,
        room: Load,
        rounds: usize,
        random: &mut Random,
        halt: &Halt,
    ) -> Result<Option<Route>, Error> {
        let ways = orientation::chosen(self.problem, random, halt)?;
        let Some(mut circuit) = Circuit::through(self, ways, None, 0, random, halt)? else {
            return Ok(None);
        };
        (0..rounds).try_for_each(|_| circuit.pair_afresh(self, 0, random, halt))?;
        let mut passes = circuit.walk(self, random);
        let load: Load = self.problem.tasks.all().iter().map(|task| task.demand).sum();
        if room > 0 && (load / room).saturating_mul(passes.len() as Load) < MOST_HOMING {
            homing::bring_home(self.problem, &mut passes, room, random, halt)?;
        }
        Ok(Some(self.route(&passes)))
    }

    /// The same tasks, with their deadheading paired afresh in some `rounds`. It is no dearer.
    ///
    /// Each round tries so many `flips` for each two-way street. A halt only ends the rounds.
    pub fn repaired(
        &self,
        route: &Route,
        rounds: usize,
        flips: usize,
        random: &mut Random,
        halt: &Halt,
    ) -> Route {
        let mut circuit = Circuit::of(self, &route.ways);
        _ = (0..rounds).try_for_each(|_| circuit.pair_afresh(self, flips, random, halt));
        self.route(&circuit.walk(self, random))
    }

    /// The first of some routes for the same tasks, with each patch that another does more cheaply.
    pub fn merged(&self, first: &Route, others: &[&Route], random: &mut Random) -> Route {
        let mut circuit = Circuit::of(self, &first.ways);
        others.iter().for_each(|other| circuit.learn_from(&Circuit::of(self, &other.ways), self));
        self.route(&circuit.walk(self, random))
    }

    /// The last is where routes end if that is anywhere.
    fn nodes(&self) -> usize {
        self.problem.network.nodes() + 1
    }

    /// Those of the services, and the one that closes a route.
    fn drives(&self, ways: &[WayId]) -> impl Iterator<Item = (Node, Node)> {
        let services = ways.iter().map(|&way| self.problem.tasks.way(way));
        services.map(|way| (way.start, way.end)).chain([(self.end, self.problem.fleet.start)])
    }

    fn route(&self, passes: &[Pass]) -> Route {
        let ways: Vec<WayId> = passes.iter().filter_map(|pass| pass.1).collect();
        let mut flow = self.bare.clone();
        let cost =
            |path: Vec<usize>| path.iter().map(|&link| self.links[link].cost as Distance).sum();
        let deadheads = self.gaps(&ways).map(|gap| cost(self.path(&mut flow, gap))).collect();
        Route::new(self.problem, ways, deadheads)
    }

    /// Where each deadhead of a route starts and ends.
    fn gaps(&self, ways: &[WayId]) -> impl Iterator<Item = (Node, Node)> {
        let ways = || ways.iter().map(|&way| self.problem.tasks.way(way));
        let origins = [self.problem.fleet.start].into_iter().chain(ways().map(|way| way.end));
        origins.zip(ways().map(|way| way.start).chain([self.end]))
    }

    /// A shortest path, by means of a flow that is still bare.
    fn path(&self, flow: &mut Flow, (from, to): (Node, Node)) -> Vec<usize> {
        if from == to {
            return Vec::new();
        }
        flow.path(&[from], |_| true, |node| node == to).expect("every way leads to every other")
    }
}
