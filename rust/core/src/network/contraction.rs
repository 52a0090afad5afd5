//! Building a contraction hierarchy for a given order of nodes, as customizable ones are built
//! (Dibbelt, Strasser and Wagner, 2016).
//!
//! Removing a node joins all its higher neighbours to each other by shortcuts. One pass upwards
//! prices those, and one pass downwards finds the many that no shortest path uses.

use super::{Direction, Graph, Link, Network, Node};
use crate::{Distance, Error, FAR, Halt};

/// An edge from a rank to a higher one.
#[derive(Clone, Copy)]
struct Edge {
    high: Node,
    up: Distance,
    down: Distance,
}

/// By rank, the links to higher ranks and the links from them.
pub(super) fn contract(network: &Network, rank: &[Node], halt: &Halt) -> Result<[Graph; 2], Error> {
    let mut edges = with_shortcuts(network, rank, halt)?;
    for low in 0..edges.len() {
        halt.check()?;
        let (below, above) = edges.split_at_mut(low + 1);
        let own = &below[low];
        for (index, first) in own.iter().enumerate() {
            let mut across = above[first.high as usize - low - 1].iter_mut();
            for second in &own[index + 1..] {
                let edge = across.find(|edge| edge.high == second.high).expect(JOINED);
                edge.up = edge.up.min(first.down + second.up);
                edge.down = edge.down.min(second.down + first.up);
            }
        }
    }

    let (mut leaving, mut entering) = (Vec::new(), Vec::new());
    for low in (0..edges.len()).rev() {
        halt.check()?;
        let exact = exact_distances(&edges[low], &edges);
        for (edge, exact) in edges[low].iter().zip(&exact) {
            let needed = |cost: Distance, exact: Distance| {
                let link = Link { tail: low as Node, head: edge.high, cost: cost.into() };
                (cost == exact && cost < FAR).then_some(link)
            };
            leaving.extend(needed(edge.up, exact.up));
            entering.extend(needed(edge.down, exact.down));
        }
        edges[low] = exact;
    }
    Ok([leaving, entering].map(|links| Graph::new(rank.len(), links)))
}

const JOINED: &str = "a node's higher neighbours are all joined";

/// For each rank, its edges in order of their higher ends. Shortcuts have no price yet.
fn with_shortcuts(network: &Network, rank: &[Node], halt: &Halt) -> Result<Vec<Vec<Edge>>, Error> {
    let mut edges = vec![Vec::new(); rank.len()];
    for (node, &tail) in rank.iter().enumerate() {
        for &(head, cost) in network.graph(Direction::Outward).steps(node as Node) {
            let (head, cost) = (rank[head as usize], cost.min(FAR.into()) as Distance);
            let (up, down) = if tail < head { (cost, FAR) } else { (FAR, cost) };
            edges[tail.min(head) as usize].push(Edge { high: tail.max(head), up, down });
        }
    }
    for low in 0..edges.len() {
        halt.check()?;
        let (below, above) = edges.split_at_mut(low + 1);
        let own = &mut below[low];
        own.sort_by_key(|edge| edge.high);
        own.dedup_by(|copy, kept| {
            if copy.high == kept.high {
                (kept.up, kept.down) = (kept.up.min(copy.up), kept.down.min(copy.down));
            }
            copy.high == kept.high
        });
        own.shrink_to_fit();
        // The lowest neighbour inherits the others, and passes them on in its turn.
        if let [lowest, others @ ..] = &own[..] {
            let shortcuts = others.iter().map(|edge| Edge { high: edge.high, up: FAR, down: FAR });
            above[lowest.high as usize - low - 1].extend(shortcuts);
        }
    }
    Ok(edges)
}

/// The true distances along one node's edges, given that those of all higher nodes are true.
fn exact_distances(own: &[Edge], edges: &[Vec<Edge>]) -> Vec<Edge> {
    let mut exact = own.to_vec();
    for index in 0..exact.len() {
        let (lower, higher) = exact.split_at_mut(index + 1);
        let first = &mut lower[index];
        let mut across = edges[first.high as usize].iter();
        for second in higher {
            let edge = across.find(|edge| edge.high == second.high).expect(JOINED);
            first.up = first.up.min(second.up + edge.down);
            first.down = first.down.min(edge.up + second.down);
            second.up = second.up.min(first.up + edge.up);
            second.down = second.down.min(edge.down + first.down);
        }
    }
    exact
}
