//! Building a contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).
//!
//! Nodes are removed one by one, least important first. Where a shortest path ran through the
//! removed node, a shortcut takes its place.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Dijkstra, Direction, Link, Network, Node};
use crate::{Cost, Error, FAR, Halt};

/// A search for a path that makes a shortcut needless gives up after this many links. Giving up
/// only costs a spare shortcut.
const WITNESS_LINKS: usize = 500;

type Steps = Vec<(Node, Cost)>;

/// The order of removal, and the links that each node still had when it was removed.
pub(super) struct Contracted {
    pub order: Vec<Node>,
    pub leaving: Vec<Steps>,
    pub entering: Vec<Steps>,
}

pub(super) fn contract(network: &Network, halt: &Halt) -> Result<Contracted, Error> {
    let mut remaining = Remaining::new(network);
    let mut queue: BinaryHeap<_> = (0..network.nodes() as Node)
        .map(|node| Reverse((remaining.priority(node, remaining.pairs(node)), node)))
        .collect();
    let mut order = Vec::with_capacity(network.nodes());
    while let Some(Reverse((_, node))) = queue.pop() {
        if halt.is_due() {
            return Err(Error::Halted);
        }
        // Priorities go stale as neighbours are removed, so each is checked when its turn comes.
        let shortcuts = remaining.shortcuts(node);
        let priority = remaining.priority(node, shortcuts.len());
        if queue.peek().is_some_and(|&Reverse((next, _))| priority > next + next / 8) {
            queue.push(Reverse((priority, node)));
        } else {
            remaining.remove(node, &shortcuts);
            order.push(node);
        }
    }
    Ok(Contracted { order, leaving: remaining.leaving, entering: remaining.entering })
}

/// The graph of the nodes not yet removed.
struct Remaining {
    leaving: Vec<Steps>,
    entering: Vec<Steps>,
    depth: Vec<usize>,
    witness: Dijkstra,
}

impl Remaining {
    fn new(network: &Network) -> Self {
        let steps = |direction| -> Vec<Steps> {
            let graph = network.graph(direction);
            let usable = |node| graph.steps(node).iter().copied().filter(|step| is_usable(step.1));
            (0..graph.nodes() as Node).map(|node| usable(node).collect()).collect()
        };
        Self {
            leaving: steps(Direction::Outward),
            entering: steps(Direction::Inward),
            depth: vec![0; network.nodes()],
            witness: Dijkstra::new(network.nodes()),
        }
    }

    /// The most shortcuts that removing `node` could need.
    fn pairs(&self, node: Node) -> usize {
        self.entering[node as usize].len() * self.leaving[node as usize].len().saturating_sub(1)
    }

    /// Low for a node whose removal thins the graph and keeps the hierarchy shallow.
    fn priority(&self, node: Node, shortcuts: usize) -> usize {
        let node = node as usize;
        let links = self.entering[node].len() + self.leaving[node].len();
        400 * shortcuts / links.max(1) + 50 * self.depth[node] + 10 * links
    }

    fn shortcuts(&mut self, node: Node) -> Vec<Link> {
        let mut shortcuts = Vec::new();
        let exits = &self.leaving[node as usize];
        for &(tail, first) in &self.entering[node as usize] {
            self.witness.restart(tail);
            let mut budget = WITNESS_LINKS;
            while let Some((at, cost)) = self.witness.settle() {
                let is_open = |&(head, second): &(Node, Cost)| {
                    cost <= first + second && self.witness.upper_bound(head) > first + second
                };
                if budget == 0 || !exits.iter().any(is_open) {
                    break;
                }
                let steps = &self.leaving[at as usize];
                budget = budget.saturating_sub(steps.len());
                for &(next, step) in steps.iter().filter(|step| step.0 != node) {
                    self.witness.reach(next, cost + step);
                }
            }
            let through = exits.iter().map(|&(head, last)| Link { tail, head, cost: first + last });
            shortcuts.extend(through.filter(|link| {
                is_usable(link.cost) && self.witness.upper_bound(link.head) > link.cost
            }));
        }
        shortcuts
    }

    fn remove(&mut self, node: Node, shortcuts: &[Link]) {
        let depth = self.depth[node as usize] + 1;
        let mut detach = |neighbours: &Steps, their_steps: &mut [Steps]| {
            for &(neighbour, _) in neighbours {
                their_steps[neighbour as usize].retain(|step| step.0 != node);
                self.depth[neighbour as usize] = self.depth[neighbour as usize].max(depth);
            }
        };
        detach(&self.leaving[node as usize], &mut self.entering);
        detach(&self.entering[node as usize], &mut self.leaving);
        for link in shortcuts {
            add_or_lower(&mut self.leaving[link.tail as usize], link.head, link.cost);
            add_or_lower(&mut self.entering[link.head as usize], link.tail, link.cost);
        }
    }
}

fn is_usable(cost: Cost) -> bool {
    cost < Cost::from(FAR)
}

fn add_or_lower(steps: &mut Steps, to: Node, cost: Cost) {
    match steps.iter_mut().find(|step| step.0 == to) {
        Some(step) => step.1 = step.1.min(cost),
        None => steps.push((to, cost)),
    }
}
