//! Moves that cut two gaps and join their ends the other way: 2-opt and 2-opt*.
//!
//! Wherever routes share a junction these moves are free. They then reshuffle which services are
//! consecutive, and that gives string removal new strings to try.

use crate::Distance;
use crate::anneal::tour::Tour;
use crate::anneal::tours::Tours;
use crate::network::Node;
use crate::tasks::WayId;

/// A gap of a tour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    pub tour: usize,
    pub gap: usize,
}

/// Two cuts, and how their four loose ends are joined.
#[derive(Clone, Copy, Debug)]
pub struct TwoOpt {
    pub cuts: [Cut; 2],
    /// Whether head meets head and tail meets tail. Otherwise each head takes the other's tail.
    pub reverses: bool,
}

impl TwoOpt {
    /// Within one tour, a straight join would leave a loop that misses the depot.
    pub fn is_possible(&self) -> bool {
        let [a, b] = self.cuts;
        a.tour != b.tour || (self.reverses && a.gap != b.gap)
    }

    /// The change in the two gaps. Where something is reversed on one-way streets, more changes.
    pub fn gap_delta(&self, tours: &Tours) -> Distance {
        let [a, b] = self.in_order().map(|cut| tours.all()[cut.tour].gaps[cut.gap]);
        let distance = |from: u16, to: u16| tours.sub.distance(from.into(), to.into());
        let joined = if self.reverses {
            let (back_from_b, on_from_a) = self.reversed_ends(tours).unwrap_or((b.from, a.to));
            distance(a.from, back_from_b) + distance(on_from_a, b.to)
        } else {
            distance(a.from, b.to) + distance(b.from, a.to)
        };
        joined - (a.cost + b.cost) + self.homing_delta(tours)
    }

    /// Where the tours have different homes, what it adds that two of their ends change hands.
    fn homing_delta(&self, tours: &Tours) -> Distance {
        let [a, b] = self.cuts.map(|cut| &tours.all()[cut.tour]);
        if a.vehicle == b.vehicle || tours.sub.is_mixed() {
            return 0;
        }
        let [last_a, last_b] = [a, b].map(|tour| tour.gaps[tour.ways.len()]);
        let (loose_b, cost_b) =
            if self.reverses { (b.gaps[0].to, b.gaps[0].cost) } else { (last_b.from, last_b.cost) };
        let home = |from: u16, tour: &Tour| tours.sub.distance(from.into(), tour.vehicle as Node);
        home(last_a.from, b) - last_a.cost + home(loose_b, a) - cost_b
    }

    /// Within one tour, the earlier cut first.
    fn in_order(&self) -> [Cut; 2] {
        let [a, b] = self.cuts;
        if a.tour == b.tour && b.gap < a.gap { [b, a] } else { [a, b] }
    }

    /// Where the service before the second cut starts once reversed, and where that after the first
    /// ends. With one-way streets or turns, these need not be the ends of the gaps.
    fn reversed_ends(&self, tours: &Tours) -> Option<(u16, u16)> {
        if tours.sub.problem.is_symmetric {
            return None;
        }
        let ([a, b], tasks) = (self.in_order(), &tours.sub.tasks);
        let reversed = |&way: &WayId| tasks.way(tasks.way(way).reverse);
        let before = tours.all()[b.tour].ways[..b.gap].last();
        let after = tours.all()[a.tour].ways.get(a.gap);
        let home = |cut: Cut| tours.all()[cut.tour].vehicle as Node;
        let start = before.map_or(home(a), |way| reversed(way).start);
        Some((start as u16, after.map_or(home(b), |way| reversed(way).end) as u16))
    }

    /// The change in weighted overload.
    pub fn overload_delta(&self, tours: &Tours) -> f64 {
        if self.cuts[0].tour == self.cuts[1].tour {
            return 0.0;
        }
        let [ours, theirs] = self.cuts.map(|cut| &tours.all()[cut.tour]);
        let [head_a, head_b] = self.cuts.map(|cut| tours.loads(cut.tour)[cut.gap]);
        let gained = head_a + if self.reverses { head_b } else { theirs.load - head_b } - ours.load;
        ours.overload_delta(gained) + theirs.overload_delta(-gained)
    }

    /// Makes the move. `scratch` only saves allocating.
    pub fn apply(&self, tours: &mut Tours, scratch: &mut Vec<WayId>) {
        let (sub, [a, b]) = (tours.sub, self.in_order());
        scratch.clear();
        if a.tour == b.tour {
            let ways = &tours.all()[a.tour].ways;
            let (start, end) = (a.gap, b.gap);
            scratch.extend(&ways[..start]);
            scratch.extend(sub.tasks.backwards(&ways[start..end]));
            scratch.extend(&ways[end..]);
            return tours.assign(a.tour, scratch);
        }
        let [(head_a, tail_a), (head_b, tail_b)] =
            self.cuts.map(|cut| tours.all()[cut.tour].ways.split_at(cut.gap));
        scratch.extend(head_a);
        let first_length;
        if self.reverses {
            scratch.extend(sub.tasks.backwards(head_b));
            first_length = scratch.len();
            scratch.extend(sub.tasks.backwards(tail_a).chain(tail_b.iter().copied()));
        } else {
            scratch.extend(tail_b);
            first_length = scratch.len();
            scratch.extend(head_b.iter().chain(tail_a));
        }
        tours.assign(a.tour, &scratch[..first_length]);
        tours.assign(b.tour, &scratch[first_length..]);
    }
}
