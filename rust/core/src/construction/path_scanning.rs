//! Choosing what a route serves next.

use std::cmp::Reverse;

use super::Parts;
use super::walk::{Position, Walk};
use crate::network::{Dijkstra, Direction, Node};
use crate::tasks::WayId;
use crate::{Cost, Distance, Error, Halt, Load, Problem, Random, Route};

/// A trip ends once it has passed this many services that it has no room for.
const PATIENCE: usize = 20;

pub struct Scan<'a> {
    problem: &'a Problem,
    parts: &'a Parts,
    halt: &'a Halt,
    max_route_cost: Cost,
    remoteness: &'a [Distance],
    starting_at: Vec<Vec<WayId>>,
    is_served: Vec<bool>,
    dijkstra: Dijkstra,
}

impl<'a> Scan<'a> {
    pub fn new(
        problem: &'a Problem,
        parts: &'a Parts,
        max_route_cost: Cost,
        random: &mut Random,
        halt: &'a Halt,
    ) -> Self {
        let remoteness =
            if problem.fleet.end.is_some() { &problem.to_end } else { &problem.from_start };
        let mut starting_at = vec![Vec::new(); problem.network.nodes()];
        for (id, way) in problem.tasks.ways().iter().enumerate() {
            starting_at[way.start as usize].push(id as WayId);
        }
        for ways in &mut starting_at {
            random.shuffle(ways);
            // Heading away from the depot first leaves no far task stranded.
            ways.sort_by_key(|&way| Reverse(remoteness[problem.tasks.way(way).end as usize]));
        }
        let is_served = vec![false; problem.tasks.count()];
        let dijkstra = Dijkstra::new(problem.network.nodes());
        Self { problem, parts, halt, max_route_cost, remoteness, starting_at, is_served, dijkstra }
    }

    pub fn remoteness(&self, node: Node) -> Distance {
        self.remoteness[node as usize]
    }

    pub fn is_served(&self, way: WayId) -> bool {
        self.is_served[self.problem.tasks.index_of(way)]
    }

    /// A route that opens with `first`, and is filled to `hold` on each trip.
    pub fn route_from(&mut self, first: WayId, hold: Load) -> Result<Route, Error> {
        let mut walk = Walk::new(self.problem, hold, self.max_route_cost);
        let mut next = Some((first, self.deadhead(walk.position.at, first)));
        while let Some((way, deadhead)) = next {
            self.serve(&mut walk, way, deadhead)?;
            next = self.nearest(walk.position).or_else(|| self.nearest_after_unloading(&mut walk));
        }
        Ok(walk.finish().expect("it serves its first way"))
    }

    /// A route through those of `ways` that still fit, and through all the `size` tasks of `part`.
    pub fn route_along(
        &mut self,
        ways: &[WayId],
        part: usize,
        mut size: usize,
    ) -> Result<Option<Route>, Error> {
        let problem = self.problem;
        let mut walk = Walk::new(problem, problem.fleet.hold(), self.max_route_cost);
        for &way in ways {
            let deadhead = self.deadhead(walk.position.at, way);
            if problem.tasks.is_dump(way) {
                if walk.is_on_a_trip() {
                    walk.visit(way, deadhead);
                }
                continue;
            }
            match self.parts.of(problem.tasks.index_of(way)) {
                _ if self.is_served(way) => {}
                None if walk.position.allows(problem, way, deadhead) => {
                    self.serve(&mut walk, way, deadhead)?;
                }
                Some(own) if own == part => {
                    self.force(&mut walk, way, deadhead)?;
                    size -= 1;
                }
                _ => {}
            }
        }
        for _ in 0..size {
            let (way, deadhead) = self.nearest_in(part, walk.position.at);
            self.force(&mut walk, way, deadhead)?;
        }
        Ok(walk.finish())
    }

    /// Serves `way` whatever the limits say, but unloads first if it can and must.
    fn force(&mut self, walk: &mut Walk, way: WayId, mut deadhead: Cost) -> Result<(), Error> {
        if self.problem.tasks.served_by(way).demand > walk.position.room
            && let Some((dump, there)) =
                self.problem.dumps_from(walk.position.at).min_by_key(|it| it.1)
        {
            walk.visit(dump, there.into());
            deadhead = self.deadhead(walk.position.at, way);
        }
        self.serve(walk, way, deadhead)
    }

    fn nearest_in(&mut self, part: usize, from: Node) -> (WayId, Cost) {
        let tasks = &self.problem.tasks;
        let is_wanted = |task: usize| !self.is_served[task] && self.parts.of(task) == Some(part);
        let mut search = self.dijkstra.search(self.problem.network.graph(Direction::Outward), from);
        let found = search.find_map(|(node, deadhead)| {
            let mut ways = self.starting_at[node as usize].iter();
            ways.find(|&&way| is_wanted(tasks.index_of(way))).map(|&way| (way, deadhead))
        });
        found.expect("every way leads to every other")
    }

    fn serve(&mut self, walk: &mut Walk, way: WayId, deadhead: Cost) -> Result<(), Error> {
        walk.visit(way, deadhead);
        self.is_served[self.problem.tasks.index_of(way)] = true;
        self.halt.check()
    }

    fn deadhead(&mut self, from: Node, way: WayId) -> Cost {
        let to = self.problem.tasks.way(way).start;
        if from == self.problem.fleet.start {
            return self.problem.from_start[to as usize].into();
        }
        let mut search = self.dijkstra.search(self.problem.network.graph(Direction::Outward), from);
        search.find(|&(node, _)| node == to).expect("every way leads to every other").1
    }

    fn nearest(&mut self, position: Position) -> Option<(WayId, Cost)> {
        let problem = self.problem;
        self.dijkstra
            .search(problem.network.graph(Direction::Outward), position.at)
            .flat_map(|(node, deadhead)| {
                self.starting_at[node as usize].iter().map(move |&w| (w, deadhead))
            })
            .filter(|&(way, _)| !self.is_served[problem.tasks.index_of(way)])
            .take(PATIENCE)
            .find(|&(way, deadhead)| position.allows(problem, way, deadhead))
    }

    /// Unloads only if that lets the route go on.
    fn nearest_after_unloading(&mut self, walk: &mut Walk) -> Option<(WayId, Cost)> {
        let dumps = self.problem.dumps_from(walk.position.at);
        let (dump, deadhead) =
            dumps.max_by_key(|&(dump, deadhead)| walk.after(dump, deadhead.into()).funds)?;
        let next = self.nearest(walk.after(dump, deadhead.into()))?;
        walk.visit(dump, deadhead.into());
        Some(next)
    }
}
