//! An Euler tour with little trouble at its junctions.
//!
//! Each junction first pairs its arrivals and departures as suits it best. That leaves separate
//! loops, which are then joined wherever that troubles least, as in Kruskal's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::sets::Sets;

/// Threads the passes `0..count`, which form a ring in that order, and returns their new order.
///
/// `meetings` lists, for each junction, the passes that arrive there. `price(a, b)` is what must not
/// change and what should be low if `b` follows `a`, or None if it may not.
pub fn threaded(
    count: usize,
    meetings: &[Vec<usize>],
    price: impl Fn(usize, usize) -> Option<(i64, i64)>,
) -> Vec<usize> {
    let mut next: Vec<usize> = (1..count).chain([0]).collect();
    let swap_delta = |next: &[usize], (a, b): (usize, usize)| {
        let both = |x, y| price(a, x).zip(price(b, y)).map(|(p, q)| (p.0 + q.0, p.1 + q.1));
        let (old, new) = (both(next[a], next[b])?, both(next[b], next[a])?);
        (old.0 == new.0).then_some(new.1 - old.1)
    };
    for arrivals in meetings {
        let is_better = |next: &[usize], pair| swap_delta(next, pair).is_some_and(|d| d < 0);
        while let Some((a, b)) = pairs(arrivals).find(|&pair| is_better(&next, pair)) {
            next.swap(a, b);
        }
    }

    let mut loops = Sets::new(count);
    next.iter().enumerate().for_each(|(pass, &after)| _ = loops.join(pass, after));
    let cheapest_join = |next: &[usize], loops: &mut Sets, meeting: usize| {
        let apart = pairs(&meetings[meeting]).filter(|&(a, b)| loops.root(a) != loops.root(b));
        apart.filter_map(|pair| Some(Reverse((swap_delta(next, pair)?, meeting, pair)))).max()
    };
    let mut joins: BinaryHeap<_> =
        (0..meetings.len()).filter_map(|each| cheapest_join(&next, &mut loops, each)).collect();
    while let Some(Reverse((_, meeting, (a, b)))) = joins.pop() {
        if loops.join(a, b) {
            next.swap(a, b);
        }
        joins.extend(cheapest_join(&next, &mut loops, meeting));
    }

    let order: Vec<usize> =
        std::iter::successors(Some(0), |&pass| Some(next[pass]).filter(|&n| n != 0)).collect();
    let trouble = |after: &dyn Fn(usize) -> usize| -> i64 {
        meetings.iter().flatten().filter_map(|&pass| price(pass, after(pass))).map(|it| it.1).sum()
    };
    let is_better = trouble(&|pass| next[pass]) < trouble(&|pass| (pass + 1) % count);
    // Where turns have costs, the loops may not join up again for nothing.
    if order.len() == count && is_better { order } else { (0..count).collect() }
}

fn pairs(items: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    items.iter().enumerate().flat_map(|(at, &a)| items[..at].iter().map(move |&b| (a, b)))
}
