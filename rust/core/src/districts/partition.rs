//! Cutting the tasks into connected parts of given sizes, with short borders.
//!
//! Neighbours are merged level by level, parts are grown on the coarsest graph, and their borders
//! are annealed at each level on the way back. METIS works alike, but it cannot hold a task in its
//! part or be halted, and it keeps its random state and its signal handlers in globals.

use std::collections::VecDeque;

use super::Contacts;
use crate::sets::Sets;
use crate::{Cost, Error, Halt, Random};

/// Nodes for each part, at which merging stops.
const COARSEST: usize = 20;
/// Tries for each node on a border, at one level.
const SWEEPS: usize = 40;
/// The first temperature of a level, as a share of the mean price of a contact.
const HEAT: f64 = 0.6;
/// The price of a part's being too large by one node, in mean prices. It grows with the square.
const STIFFNESS: f64 = 0.1;
/// Of its due, below which a part gives nothing away. Once it was empty, it could never grow again.
const LEAST_SHARE: f64 = 0.7;

/// What one part should be.
#[derive(Clone, Copy)]
pub struct Share {
    /// The most work that it should have.
    pub room: f64,
    /// A task from which it grows.
    pub seed: usize,
}

/// What to cut.
pub struct Brief<'a> {
    /// The prices of borders.
    pub contacts: &'a Contacts,
    /// Of each task.
    pub work: &'a [f64],
    /// The part that a task must be in, if any.
    pub fixed: &'a [Option<usize>],
}

/// The part of each task.
pub fn partition(
    brief: &Brief,
    shares: &[Share],
    random: &mut Random,
    halt: &Halt,
) -> Result<Vec<usize>, Error> {
    halt.check()?;
    let count = brief.work.len();
    let merged = (count > COARSEST * shares.len()).then(|| matching(brief, random));
    let mut parts = match merged.filter(|(_, coarse)| 10 * coarse < 9 * count) {
        None => grown(brief, shares),
        Some((parents, coarse)) => {
            let (mut work, mut fixed) = (vec![0.0; coarse], vec![None; coarse]);
            for (node, &parent) in parents.iter().enumerate() {
                work[parent] += brief.work[node];
                fixed[parent] = fixed[parent].or(brief.fixed[node]);
            }
            let lifted =
                |(a, b, price): (usize, usize, Cost)| (parents[a] as u32, parents[b] as u32, price);
            let contacts = &Contacts::new(coarse, brief.contacts.pairs().map(lifted));
            let shares: Vec<_> =
                shares.iter().map(|&share| Share { seed: parents[share.seed], ..share }).collect();
            let brief = Brief { contacts, work: &work, fixed: &fixed };
            let parts = partition(&brief, &shares, random, halt)?;
            parents.iter().map(|&parent| parts[parent]).collect()
        }
    };
    anneal(brief, shares, &mut parts, random);
    absorb_islands(brief, shares.len(), &mut parts);
    Ok(parts)
}

/// Pairs each node with the neighbour that it is most closely bound to. Returns the number of each
/// node's pair, and how many there are.
fn matching(brief: &Brief, random: &mut Random) -> (Vec<usize>, usize) {
    let mut order: Vec<usize> = (0..brief.work.len()).collect();
    random.shuffle(&mut order);
    let mean = brief.work.iter().sum::<f64>() / order.len() as f64;
    let (mut parents, mut count) = (vec![usize::MAX; order.len()], 0);
    for node in order {
        if parents[node] != usize::MAX {
            continue;
        }
        let near = brief.contacts.of(node).iter().map(|&(other, price)| (other as usize, price));
        let free = near.filter(|&(other, _)| {
            let clash = brief.fixed[node].zip(brief.fixed[other]).is_some_and(|(a, b)| a != b);
            parents[other] == usize::MAX && !clash
        });
        let bond = |&(other, price): &(usize, Cost)| price as f64 / (mean + brief.work[other]);
        if let Some((other, _)) = free.max_by(|a, b| bond(a).total_cmp(&bond(b))) {
            parents[other] = count;
        }
        parents[node] = count;
        count += 1;
    }
    (parents, count)
}

/// The emptiest part takes one more neighbour, until none is left.
fn grown(brief: &Brief, shares: &[Share]) -> Vec<usize> {
    let (mut parts, mut loads) = (vec![None; brief.work.len()], vec![0.0; shares.len()]);
    let mut fronts: Vec<VecDeque<usize>> = shares.iter().map(|share| [share.seed].into()).collect();
    let mut take = |node: usize, part: usize, fronts: &mut [VecDeque<usize>], loads: &mut [f64]| {
        if parts[node].is_none() {
            parts[node] = Some(part);
            loads[part] += brief.work[node] / shares[part].room;
            fronts[part].extend(brief.contacts.of(node).iter().map(|other| other.0 as usize));
        }
    };
    for (node, part) in brief.fixed.iter().enumerate() {
        part.inspect(|&part| take(node, part, &mut fronts, &mut loads));
    }
    // A node that no part reaches starts a second piece of the emptiest.
    let mut strays = 0..brief.work.len();
    loop {
        let rank = |&part: &usize| (fronts[part].is_empty(), loads[part].to_bits());
        let part = (0..shares.len()).min_by_key(rank).expect("there is a part");
        match fronts[part].pop_front().or_else(|| strays.next()) {
            Some(node) => take(node, part, &mut fronts, &mut loads),
            None => return parts.into_iter().flatten().collect(),
        }
    }
}

/// Moves single nodes across the borders.
fn anneal(brief: &Brief, shares: &[Share], parts: &mut [usize], random: &mut Random) {
    let Brief { contacts, work, fixed } = brief;
    let (total, pairs) = contacts.pairs().fold((0, 0), |sum, pair| (sum.0 + pair.2, sum.1 + 1));
    let mean_price = total as f64 / f64::from(pairs.max(1));
    let mean_work = work.iter().sum::<f64>() / work.len() as f64;
    let fullness = work.iter().sum::<f64>() / shares.iter().map(|share| share.room).sum::<f64>();
    let strain = |part: usize, load: f64| {
        STIFFNESS * mean_price * ((load - shares[part].room).max(0.0) / mean_work).powi(2)
    };
    let mut loads = vec![0.0; shares.len()];
    parts.iter().zip(*work).for_each(|(&part, work)| loads[part] += work);

    let mut waiting: Vec<usize> = (0..parts.len()).collect();
    for sweep in 0..SWEEPS {
        let heat = HEAT * mean_price * (1.0 - (sweep + 1) as f64 / SWEEPS as f64);
        let is_on_border = |&node: &usize| {
            contacts.of(node).iter().any(|other| parts[other.0 as usize] != parts[node])
        };
        waiting.retain(|node| fixed[*node].is_none() && is_on_border(node));
        waiting.sort_unstable();
        waiting.dedup();
        for index in 0..waiting.len() {
            let (node, near) = (waiting[index], contacts.of(waiting[index]));
            let (from, to) = (parts[node], parts[near[random.below(near.len())].0 as usize]);
            let bond = |part| -> Cost {
                near.iter().filter(|each| parts[each.0 as usize] == part).map(|each| each.1).sum()
            };
            let (left, gained) = (loads[from] - work[node], loads[to] + work[node]);
            let delta = (bond(from) - bond(to)) as f64 + strain(from, left) + strain(to, gained)
                - strain(from, loads[from])
                - strain(to, loads[to]);
            let starves = left < LEAST_SHARE * fullness * shares[from].room;
            if from != to && !starves && delta <= -heat * (1.0 - random.unit()).ln() {
                (parts[node], loads[from], loads[to]) = (to, left, gained);
                waiting.extend(near.iter().map(|other| other.0 as usize));
            }
        }
    }
}

/// Gives all but the largest piece of each part to a part beside it.
fn absorb_islands(brief: &Brief, count: usize, parts: &mut [usize]) {
    let mut pieces = Sets::new(parts.len());
    for (a, b, _) in brief.contacts.pairs().filter(|pair| parts[pair.0] == parts[pair.1]) {
        pieces.join(a, b);
    }
    let (mut sizes, mut largest) = (vec![0_usize; parts.len()], vec![0; count]);
    for node in 0..parts.len() {
        let piece = pieces.root(node);
        sizes[piece] += 1;
        largest[parts[node]] = largest[parts[node]].max(sizes[piece]);
    }
    let mut is_settled: Vec<bool> = (0..parts.len())
        .map(|node| sizes[pieces.root(node)] == largest[parts[node]] || brief.fixed[node].is_some())
        .collect();
    let mut front: VecDeque<usize> = (0..parts.len()).filter(|&node| is_settled[node]).collect();
    while let Some(node) = front.pop_front() {
        for other in brief.contacts.of(node).iter().map(|other| other.0 as usize) {
            if !std::mem::replace(&mut is_settled[other], true) {
                parts[other] = parts[node];
                front.push_back(other);
            }
        }
    }
}
