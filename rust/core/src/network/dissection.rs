//! Ranking nodes by nested dissection: a few nodes that cut a part in two rank above both halves.

use super::{Direction, Network, Node};
use crate::{Error, Halt};

/// The nodes from the lowest rank to the highest.
pub(super) fn order(network: &Network, halt: &Halt) -> Result<Vec<Node>, Error> {
    let mut dissection = Dissection { network, level: vec![UNSEEN; network.nodes()] };
    let mut order = Vec::with_capacity(network.nodes());
    let mut seeds: Vec<Node> = (0..network.nodes() as Node).collect();
    // Whatever a seed still reaches is one connected part.
    while let Some(seed) = seeds.pop() {
        if dissection.level[seed as usize] != RANKED {
            halt.check()?;
            let separator = dissection.separator(seed);
            separator.iter().for_each(|&node| dissection.level[node as usize] = RANKED);
            seeds.extend(separator.iter().flat_map(|&node| neighbours(network, node)));
            order.extend(separator);
        }
    }
    order.reverse();
    Ok(order)
}

const UNSEEN: u32 = u32::MAX;
const RANKED: u32 = u32::MAX - 1;

struct Dissection<'a> {
    network: &'a Network,
    level: Vec<u32>,
}

impl Dissection<'_> {
    /// The best cut along a front of a breadth-first search, from three far corners of the part.
    fn separator(&mut self, seed: Node) -> Vec<Node> {
        let mut best = (f64::INFINITY, vec![seed]);
        let mut corner = seed;
        for _ in 0..3 {
            let part = self.spread_from(corner);
            let level = |node: Node| self.level[node as usize];
            let mut behind = 0;
            for front in part.chunk_by(|&a, &b| level(a) == level(b)) {
                let leads_on = |&node: &Node| {
                    neighbours(self.network, node).any(|next| level(next) == level(node) + 1)
                };
                let cut = || front.iter().copied().filter(leads_on);
                let (size, ahead) = (cut().count(), part.len() - behind - front.len());
                behind += front.len();
                // The power favours even halves, which keeps the dissection shallow.
                let sparsity = size as f64 / (ahead.min(behind - size) as f64 + 0.5).powf(1.5);
                if size > 0 && sparsity < best.0 {
                    best = (sparsity, cut().collect());
                }
            }
            corner = part[part.len() - 1];
            part.iter().for_each(|&node| self.level[node as usize] = UNSEEN);
        }
        best.1
    }

    /// The unranked nodes that `source` reaches, by their number of steps from it.
    fn spread_from(&mut self, source: Node) -> Vec<Node> {
        let (mut part, mut done) = (vec![source], 0);
        self.level[source as usize] = 0;
        while let Some(&node) = part.get(done) {
            for next in neighbours(self.network, node) {
                if self.level[next as usize] == UNSEEN {
                    self.level[next as usize] = self.level[node as usize] + 1;
                    part.push(next);
                }
            }
            done += 1;
        }
        part
    }
}

/// In either direction, so a two-way neighbour comes twice.
fn neighbours(network: &Network, node: Node) -> impl Iterator<Item = Node> {
    let steps = move |direction| network.graph(direction).steps(node);
    steps(Direction::Outward).iter().chain(steps(Direction::Inward)).map(|step| step.0)
}
