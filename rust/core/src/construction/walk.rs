//! A route in the making, and what it has left.

use crate::network::Node;
use crate::tasks::WayId;
use crate::{Cost, Distance, Load, Problem, Route};

#[derive(Clone, Copy)]
pub struct Position {
    pub at: Node,
    pub room: Load,
    pub funds: Cost,
}

impl Position {
    /// Whether there is room to serve `way`, `deadhead` away, and time to end the route afterwards.
    pub fn allows(&self, problem: &Problem, way: WayId, deadhead: Cost) -> bool {
        let task = problem.tasks.served_by(way);
        task.demand <= self.room
            && deadhead + task.service_cost + problem.homeward(problem.tasks.way(way).end).0
                <= self.funds
    }
}

pub struct Walk<'a> {
    problem: &'a Problem,
    hold: Load,
    ways: Vec<WayId>,
    deadheads: Vec<Distance>,
    pub position: Position,
}

impl<'a> Walk<'a> {
    pub fn new(problem: &'a Problem, hold: Load, max_route_cost: Cost) -> Self {
        let fleet = &problem.fleet;
        let position =
            Position { at: fleet.start, room: hold, funds: max_route_cost - fleet.fixed_cost };
        Self { problem, hold, ways: Vec::new(), deadheads: Vec::new(), position }
    }

    /// Whether anything has been served since the start or the last dump.
    pub fn is_on_a_trip(&self) -> bool {
        self.ways.last().is_some_and(|&way| !self.problem.tasks.is_dump(way))
    }

    /// Where a visit to `way`, `deadhead` away, would leave it.
    pub fn after(&self, way: WayId, deadhead: Cost) -> Position {
        let (tasks, Position { room, funds, .. }) = (&self.problem.tasks, self.position);
        Position {
            at: tasks.way(way).end,
            room: if tasks.is_dump(way) { self.hold } else { room - tasks.served_by(way).demand },
            funds: funds - deadhead - tasks.served_by(way).service_cost,
        }
    }

    pub fn visit(&mut self, way: WayId, deadhead: Cost) {
        self.position = self.after(way, deadhead);
        self.ways.push(way);
        self.deadheads.push(deadhead as Distance);
    }

    /// The route, unless it serves nothing.
    pub fn finish(mut self) -> Option<Route> {
        let problem = self.problem;
        if !self.is_on_a_trip() {
            self.ways.pop();
            self.deadheads.pop();
        }
        self.position.at = problem.tasks.way(*self.ways.last()?).end;
        if let (_, Some((dump, deadhead))) = problem.homeward(self.position.at) {
            self.visit(dump, deadhead.into());
        }
        self.deadheads.push(problem.to_end[self.position.at as usize]);
        Some(Route::new(problem, self.ways, self.deadheads))
    }
}
