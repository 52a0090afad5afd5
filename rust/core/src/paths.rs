//! Shortest paths for checking and drawing a plan.
//!
//! It shares no code with [`network`](crate::network), and it takes costs as they were given, not
//! rounded to whole steps. So a mistake in the search's distances cannot be repeated here.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

/// A directed graph whose links are known by their numbers.
pub struct PathFinder {
    ends: Vec<[usize; 2]>,
    costs: Vec<f64>,
    /// For each node, the links that leave it and those that enter it.
    touching: Vec<[Vec<usize>; 2]>,
}

/// For each node that a search has met, its cost and the link by which it was met.
type Tree = FxHashMap<usize, (f64, Option<usize>)>;

impl PathFinder {
    /// From the tail and the head of each link, and its cost, which must not be negative.
    pub fn new(nodes: usize, ends: Vec<[usize; 2]>, costs: Vec<f64>) -> Self {
        let mut touching = vec![[Vec::new(), Vec::new()]; nodes];
        for (link, &[tail, head]) in ends.iter().enumerate() {
            touching[tail][0].push(link);
            touching[head][1].push(link);
        }
        Self { ends, costs, touching }
    }

    /// From `node` to every node or, if `inward`, to it from every node. No path is infinite.
    pub fn distances(&self, node: usize, inward: bool) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.touching.len()];
        for (node, (cost, _)) in self.grow(node, inward, |_| false) {
            distances[node] = cost;
        }
        distances
    }

    /// The links of a shortest path from the first node of each pair to the second.
    ///
    /// Paths to and from a depot are many and long, so those that share an end share a search.
    pub fn paths(&self, pairs: &[(usize, usize)]) -> Vec<Option<Vec<usize>>> {
        let mut uses = vec![0_usize; self.touching.len()];
        pairs.iter().flat_map(|pair| [pair.0, pair.1]).for_each(|end| uses[end] += 1);
        let from_busier_end = |(pair, &(from, to)): (usize, &(usize, usize))| {
            if uses[to] > uses[from] { ((to, true), from, pair) } else { ((from, false), to, pair) }
        };
        let mut wanted: Vec<_> = pairs.iter().enumerate().map(from_busier_end).collect();
        wanted.sort_unstable();

        let mut paths = vec![None; pairs.len()];
        for batch in wanted.chunk_by(|a, b| a.0 == b.0) {
            let (root, inward) = batch[0].0;
            let mut missing = batch.chunk_by(|a, b| a.1 == b.1).count();
            let tree = self.grow(root, inward, |node| {
                missing -= usize::from(batch.binary_search_by_key(&node, |each| each.1).is_ok());
                missing == 0
            });
            for &(_, leaf, pair) in batch {
                paths[pair] = self.branch(&tree, leaf, inward);
            }
        }
        paths
    }

    /// Dijkstra's search, until `is_last` says so of a node whose cost is final.
    fn grow(&self, root: usize, inward: bool, mut is_last: impl FnMut(usize) -> bool) -> Tree {
        let mut tree = Tree::from_iter([(root, (0.0, None))]);
        // Floats that are not negative have the order of their bits.
        let mut queue = BinaryHeap::from([Reverse((0, root))]);
        while let Some(Reverse((bits, node))) = queue.pop() {
            let cost = f64::from_bits(bits);
            if cost > tree[&node].0 {
                continue;
            }
            if is_last(node) {
                break;
            }
            for &link in &self.touching[node][usize::from(inward)] {
                let (next, cost) = (self.ends[link][usize::from(!inward)], cost + self.costs[link]);
                if tree.get(&next).is_none_or(|known| cost < known.0) {
                    tree.insert(next, (cost, Some(link)));
                    queue.push(Reverse((cost.to_bits(), next)));
                }
            }
        }
        tree
    }

    /// The links between `leaf` and the root, in the order driven.
    fn branch(&self, tree: &Tree, leaf: usize, inward: bool) -> Option<Vec<usize>> {
        let nearer_root = |&link: &usize| tree[&self.ends[link][usize::from(inward)]].1;
        let mut links: Vec<_> = std::iter::successors(tree.get(&leaf)?.1, nearer_root).collect();
        if !inward {
            links.reverse();
        }
        Some(links)
    }
}
