//! What is to be served, and the ways of serving it.

use std::ops::Range;

use crate::network::Node;
use crate::{Cost, Load};

/// The index of a [`Way`].
pub type WayId = u32;

/// One way of serving a task. An arc or a vertex has one; an edge has two.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    /// The task that it serves.
    pub task: u32,
    /// Where serving starts.
    pub start: Node,
    /// Where serving ends.
    pub end: Node,
    /// The way that serves the same task backwards, or this one if there is none.
    pub reverse: WayId,
}

/// Something that one vehicle must serve, once.
#[derive(Clone, Debug)]
pub struct Task {
    /// What it adds to the load.
    pub demand: Load,
    /// What serving it costs, whichever way.
    pub service_cost: Cost,
    /// The ways to choose from.
    pub ways: Range<WayId>,
}

/// A list of tasks and all their ways.
#[derive(Clone, Default)]
pub struct Tasks {
    tasks: Vec<Task>,
    ways: Vec<Way>,
}

impl Tasks {
    /// Adds a task that may be served between any of the given starts and ends.
    pub fn push(&mut self, demand: Load, service_cost: Cost, ends: &[(Node, Node)]) {
        let (task, first) = (self.tasks.len() as u32, self.ways.len() as WayId);
        for (index, &(start, end)) in ends.iter().enumerate() {
            let reverse = ends.iter().position(|&other| other == (end, start)).unwrap_or(index);
            self.ways.push(Way { task, start, end, reverse: first + reverse as WayId });
        }
        self.tasks.push(Task { demand, service_cost, ways: first..self.ways.len() as WayId });
    }

    /// The tasks, in the order that they were added.
    pub fn all(&self) -> &[Task] {
        &self.tasks
    }

    /// The number of tasks.
    pub fn count(&self) -> usize {
        self.tasks.len()
    }

    /// The ways of all tasks, indexed by [`WayId`].
    pub fn ways(&self) -> &[Way] {
        &self.ways
    }

    /// One way.
    pub fn way(&self, way: WayId) -> &Way {
        &self.ways[way as usize]
    }

    /// The index of the task that `way` serves.
    pub fn index_of(&self, way: WayId) -> usize {
        self.way(way).task as usize
    }

    /// The task that `way` serves.
    pub fn served_by(&self, way: WayId) -> &Task {
        &self.tasks[self.index_of(way)]
    }

    /// Whether the reverse of `way` starts where it ends, and ends where it starts.
    pub fn turns_round(&self, way: WayId) -> bool {
        let way = self.way(way);
        self.way(way.reverse).start == way.end
    }

    /// The same services in the opposite order, each reversed if it can be.
    pub fn backwards(&self, ways: &[WayId]) -> impl Iterator<Item = WayId> {
        ways.iter().rev().map(|&way| self.way(way).reverse)
    }

    /// The ways of one task.
    pub fn ways_of(&self, task: usize) -> &[Way] {
        let ways = &self.tasks[task].ways;
        &self.ways[ways.start as usize..ways.end as usize]
    }
}
