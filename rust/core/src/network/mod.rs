//! The drivable network and its shortest paths.
//!
//! The network is a plain directed graph. Two-way streets are two links, and whatever else
//! restricts driving belongs in its links, out of sight of the search.

mod components;
mod contraction;
mod dijkstra;
mod dissection;
mod hierarchy;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub use dijkstra::Dijkstra;
pub use hierarchy::{Hierarchy, Row, Table};

use crate::{Cost, Distance, FAR};

/// What a table holds: a [`Distance`], or a wider number where that carries a time too.
pub trait Weight: Copy + Default + Ord + Into<Cost> + std::ops::Add<Output = Self> {
    /// Stands for "no path". Two of these can be added without overflow.
    const FAR: Self;

    /// From a cost that is not above that.
    fn from_cost(cost: Cost) -> Self;
}

impl Weight for Distance {
    const FAR: Self = FAR;

    fn from_cost(cost: Cost) -> Self {
        cost as Self
    }
}

impl Weight for Cost {
    const FAR: Self = Self::MAX / 2;

    fn from_cost(cost: Cost) -> Self {
        cost
    }
}

/// A place in the network.
pub type Node = u32;

/// A way to drive from one node to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// Where it starts.
    pub tail: Node,
    /// Where it ends.
    pub head: Node,
    /// What driving it costs; never negative.
    pub cost: Cost,
}

/// Whether a search follows the links or runs against them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Finds distances from the sources.
    Outward,
    /// Finds distances to the sources.
    Inward,
}

/// The links that leave each node, stored side by side.
#[derive(Debug, PartialEq, Eq)]
pub struct Graph {
    first: Vec<usize>,
    steps: Vec<(Node, Cost)>,
}

impl Graph {
    /// Loops and all but the cheapest of parallel links are dropped: no shortest path needs them.
    fn new(nodes: usize, mut links: Vec<Link>) -> Self {
        links.retain(|link| link.tail != link.head);
        links.sort_unstable();
        links.dedup_by_key(|link| (link.tail, link.head));
        let mut first = vec![0; nodes + 1];
        for link in &links {
            first[link.tail as usize + 1] += 1;
        }
        for node in 0..nodes {
            first[node + 1] += first[node];
        }
        Self { first, steps: links.iter().map(|link| (link.head, link.cost)).collect() }
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.first.len() - 1
    }

    /// The neighbours of `node`, each with the cost of getting there.
    pub fn steps(&self, node: Node) -> &[(Node, Cost)] {
        &self.steps[self.first[node as usize]..self.first[node as usize + 1]]
    }
}

/// A directed graph that can be searched both ways.
pub struct Network {
    outward: Graph,
    inward: Graph,
}

impl Network {
    /// A network of `nodes` nodes, numbered from 0.
    pub fn new(nodes: usize, links: Vec<Link>) -> Self {
        let reversed = links.iter().map(|&link| Link { tail: link.head, head: link.tail, ..link });
        let inward = Graph::new(nodes, reversed.collect());
        Self { outward: Graph::new(nodes, links), inward }
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.outward.nodes()
    }

    /// The links, as a search in `direction` sees them.
    pub fn graph(&self, direction: Direction) -> &Graph {
        match direction {
            Direction::Outward => &self.outward,
            Direction::Inward => &self.inward,
        }
    }

    /// The links that shortest paths may need, in order.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        let from = |tail| {
            self.outward.steps(tail).iter().map(move |&(head, cost)| Link { tail, head, cost })
        };
        (0..self.nodes() as Node).flat_map(from)
    }

    /// Whether every trip costs the same in both directions.
    pub fn is_symmetric(&self) -> bool {
        self.outward == self.inward
    }

    /// For each node, the nearest of `sources` that leads to it, or else the node itself.
    pub fn regions(&self, sources: &[Node]) -> Vec<Node> {
        let mut owners = vec![None; self.nodes()];
        let mut queue: BinaryHeap<_> = sources.iter().map(|&own| Reverse((0, own, own))).collect();
        while let Some(Reverse((cost, node, owner))) = queue.pop() {
            if owners[node as usize].is_none() {
                owners[node as usize] = Some(owner);
                let steps = self.outward.steps(node).iter();
                queue.extend(steps.map(|&(next, step)| Reverse((cost + step + 1, next, owner))));
            }
        }
        owners.into_iter().zip(0..).map(|(owner, node)| owner.unwrap_or(node)).collect()
    }

    /// The distance between `source` and every node that has a path.
    pub fn distances(&self, source: Node, direction: Direction) -> Vec<Option<Cost>> {
        let mut distances = vec![None; self.nodes()];
        for (node, cost) in Dijkstra::new(self.nodes()).search(self.graph(direction), source) {
            distances[node as usize] = Some(cost);
        }
        distances
    }
}
