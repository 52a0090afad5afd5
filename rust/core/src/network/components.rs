//! The parts of a network whose nodes all reach each other, by Kosaraju's two searches.

use super::{Direction, Graph, Network, Node};

impl Network {
    /// For each node, a node that stands for its strongly connected component.
    pub fn components(&self) -> Vec<Node> {
        let inward = self.graph(Direction::Inward);
        let mut leaders = vec![None; self.nodes()];
        for leader in finishing_order(self.graph(Direction::Outward)).into_iter().rev() {
            let mut waiting = vec![leader];
            while let Some(node) = waiting.pop() {
                if leaders[node as usize].is_none() {
                    leaders[node as usize] = Some(leader);
                    waiting.extend(inward.steps(node).iter().map(|&(neighbour, _)| neighbour));
                }
            }
        }
        leaders.into_iter().flatten().collect()
    }
}

/// The nodes as a depth-first search leaves them. It keeps its own stack, as a city is deep.
fn finishing_order(graph: &Graph) -> Vec<Node> {
    let mut is_seen = vec![false; graph.nodes()];
    let mut is_new = |node: Node| !std::mem::replace(&mut is_seen[node as usize], true);
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for root in 0..graph.nodes() as Node {
        if is_new(root) {
            path.push((root, graph.steps(root).iter()));
        }
        while let Some((node, steps)) = path.last_mut() {
            if let Some(&(next, _)) = steps.find(|&&(next, _)| is_new(next)) {
                path.push((next, graph.steps(next).iter()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
