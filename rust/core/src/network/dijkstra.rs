//! Dijkstra's search, at a cost that depends only on how far it is taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Graph, Node};
use crate::Cost;

/// The memory of a search, kept for the next one.
pub struct Dijkstra {
    cost: Vec<Cost>,
    reached: Vec<Node>,
    queue: BinaryHeap<Reverse<(Cost, Node)>>,
}

impl Dijkstra {
    /// Room for searches over `nodes` nodes.
    pub fn new(nodes: usize) -> Self {
        Self { cost: vec![Cost::MAX; nodes], reached: Vec::new(), queue: BinaryHeap::new() }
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
        self.reach(source, 0);
        std::iter::from_fn(move || {
            loop {
                let Reverse((cost, node)) = self.queue.pop()?;
                if cost == self.cost[node as usize] {
                    for &(next, step) in graph.steps(node) {
                        self.reach(next, cost.saturating_add(step));
                    }
                    return Some((node, cost));
                }
            }
        })
    }

    fn reach(&mut self, node: Node, cost: Cost) {
        let known = &mut self.cost[node as usize];
        if cost < *known {
            *known = cost;
            self.reached.push(node);
            self.queue.push(Reverse((cost, node)));
        }
    }
}
