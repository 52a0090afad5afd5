//! A mixed fleet's tours, judged by merging segments.

use super::penalty::Score;
use super::tour::Tour;
use crate::mixed::{Ending, Leg, Segment, Vehicle};
use crate::network::Node;
use crate::subproblem::Subproblem;
use crate::tasks::WayId;

/// One type of vehicle, on one subproblem.
#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    sub: &'a Subproblem,
    pub vehicle: &'a Vehicle,
    segments: &'a [Segment],
}

/// For each gap of a tour, the sum of all before it and the sum of all after it.
#[derive(Clone, Default)]
pub struct Sums {
    pub before: Vec<Segment>,
    pub after: Vec<Segment>,
}

impl<'a> Evaluator<'a> {
    pub fn new(sub: &'a Subproblem, vehicle: usize) -> Self {
        let segments = &sub.segments[vehicle];
        Self { sub, vehicle: &sub.problem.mixed().vehicles[vehicle], segments }
    }

    pub fn segment(&self, way: WayId) -> &'a Segment {
        &self.segments[way as usize]
    }

    /// `so_far`, which ends at the point `at`, and then `way`.
    #[inline]
    pub fn visiting(&self, so_far: &Segment, at: Node, way: WayId) -> Segment {
        self.joined(so_far, at, self.sub.tasks.way(way).start, self.segment(way))
    }

    /// Two segments, and the leg from the point where one ends to that where the other starts.
    #[inline]
    pub fn joined(&self, first: &Segment, from: Node, to: Node, second: &Segment) -> Segment {
        let mut sum = *first;
        self.extend(&mut sum, self.sub.leg(from, to), second);
        sum
    }

    #[inline(always)]
    fn extend(&self, sum: &mut Segment, leg: Leg, next: &Segment) {
        if self.sub.has_windows || next.unloads() {
            *sum = sum.then(leg, next, &self.vehicle.capacity);
        } else {
            sum.append(leg, next);
        }
    }

    /// Every visit and every gap.
    pub fn whole(&self, tour: &Tour) -> Segment {
        let mut sum = Segment::START;
        for (&gap, &way) in tour.gaps.iter().zip(&tour.ways) {
            self.extend(
                &mut sum,
                self.sub.leg_over(gap.from.into(), gap.to.into(), gap.cost),
                self.segment(way),
            );
        }
        let home = tour.gaps[tour.ways.len()];
        self.joined(&sum, home.from.into(), home.to.into(), &Segment::EMPTY)
    }

    pub fn sum_up(&self, tour: &Tour, sums: &mut Sums) {
        let Sums { before, after } = sums;
        before.clear();
        before.push(Segment::START);
        for (index, (gap, &way)) in tour.gaps.iter().zip(&tour.ways).enumerate() {
            before.push(self.visiting(&before[index], gap.from.into(), way));
        }
        after.resize(tour.gaps.len(), Segment::EMPTY);
        after[tour.ways.len()] = Segment::EMPTY;
        for (index, (gap, &way)) in tour.gaps[1..].iter().zip(&tour.ways).enumerate().rev() {
            let visit = self.segment(way);
            after[index] = self.joined(visit, gap.from.into(), gap.to.into(), &after[index + 1]);
        }
    }

    /// Of a tour whose visits run from the point `first` to the point `last`.
    #[inline]
    pub fn score(&self, whole: &Segment, first: Node, last: Node) -> Score {
        let (fleet, vehicle) = (&self.sub.fleet, self.vehicle);
        let verdict = if vehicle.end == Ending::WhereItBegan {
            vehicle.judge(&self.joined(whole, last, first, &Segment::EMPTY))
        } else {
            vehicle.judge(whole)
        };
        Score {
            cost: verdict.cost + fleet.strain(verdict.cost),
            plain_cost: verdict.cost,
            overload: verdict.overload,
            overtime: verdict.overtime + fleet.overtime(verdict.cost),
            prize: whole.prize,
            ..Score::default()
        }
    }

    pub fn score_of(&self, tour: &Tour, whole: &Segment) -> Score {
        let Some(&opening) = tour.ways.first() else { return Score::default() };
        // No route begins by unloading.
        let whole = if self.sub.tasks.is_dump(opening) { &whole.breached() } else { whole };
        self.score(whole, tour.gaps[0].to.into(), tour.gaps[tour.ways.len()].from.into())
    }

    /// The way of the same task that is nearest in its list, and is open to this vehicle.
    pub fn own_way(&self, way: WayId) -> WayId {
        let tasks = &self.sub.tasks;
        let ways =
            if tasks.is_dump(way) { tasks.dumps() } else { tasks.served_by(way).ways.clone() };
        let open = ways.filter(|&other| self.segment(other).breaches == 0);
        open.min_by_key(|&other| (other.abs_diff(way) % 2, other.abs_diff(way))).unwrap_or(way)
    }

    pub fn leg(&self, from: Node, to: Node) -> Leg {
        self.sub.leg(from, to)
    }
}
