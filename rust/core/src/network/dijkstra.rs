//! Dijkstra's search, at a cost that depends only on how far it is taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Graph, Node};
use crate::Cost;

/// The memory of a search, kept for the next one.
pub struct Dijkstra {
    cost: Vec<Cost>,
    parent: Vec<Node>,
    reached: Vec<Node>,
    queue: BinaryHeap<Reverse<(Cost, Node)>>,
}

impl Dijkstra {
    /// Room for searches over `nodes` nodes.
    pub fn new(nodes: usize) -> Self {
        let (cost, parent) = (vec![Cost::MAX; nodes], vec![0; nodes]);
        Self { cost, parent, reached: Vec::new(), queue: BinaryHeap::new() }
    }

    /// The nodes that `source` reaches, nearest first, with their distances.
    pub fn search<'a>(
        &'a mut self,
        graph: &'a Graph,
        source: Node,
    ) -> impl Iterator<Item = (Node, Cost)> + 'a {
        for node in self.reached.drain(..) {
            self.cost[node as usize] = Cost::MAX;
        }
        self.queue.clear();
        self.reach(source, source, 0);
        std::iter::from_fn(move || {
            loop {
                let Reverse((cost, node)) = self.queue.pop()?;
                if cost == self.cost[node as usize] {
                    for &(next, step) in graph.steps(node) {
                        self.reach(node, next, cost.saturating_add(step));
                    }
                    return Some((node, cost));
                }
            }
        })
    }

    /// The distance of a node that the last search gave, and the nodes from it back to the source.
    pub fn trail(&self, node: Node) -> Option<(Cost, Vec<Node>)> {
        let parent = |&node: &Node| Some(self.parent[node as usize]).filter(|&up| up != node);
        let cost = self.cost[node as usize];
        (cost < Cost::MAX).then(|| (cost, std::iter::successors(Some(node), parent).collect()))
    }

    fn reach(&mut self, parent: Node, node: Node, cost: Cost) {
        let known = &mut self.cost[node as usize];
        if cost < *known {
            *known = cost;
            self.parent[node as usize] = parent;
            self.reached.push(node);
            self.queue.push(Reverse((cost, node)));
        }
    }
}
