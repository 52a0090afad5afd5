//! The hot loop: the cheapest gap of a tour in which to serve a task.

use super::tour::Gap;
use crate::Distance;
use crate::network::Row;
use crate::subproblem::Subproblem;
use crate::tasks::Way;

/// The distances to and from two ways of serving a task. They may be the same way twice.
pub struct Probe<'a> {
    to_start: [Row<'a>; 2],
    from_end: [Row<'a>; 2],
}

impl<'a> Probe<'a> {
    pub fn new(sub: &'a Subproblem, ways: [&Way; 2]) -> Self {
        Self {
            to_start: ways.map(|way| sub.row_to(way.start)),
            from_end: ways.map(|way| sub.row_from(way.end)),
        }
    }

    /// The deadheading that serving each way in `gap` adds.
    pub fn detours(&self, gap: Gap) -> [Distance; 2] {
        let (from, to) = (usize::from(gap.from), usize::from(gap.to));
        [0, 1].map(|way| self.to_start[way][from] + self.from_end[way][to] - gap.cost)
    }

    /// The deadheading that serving the better way in `gap` adds.
    pub fn detour(&self, gap: Gap) -> Distance {
        let [first, second] = self.detours(gap);
        first.min(second)
    }

    /// The least detour, and the position of its gap. The low bits of `salt` break ties.
    #[inline]
    pub fn cheapest(&self, gaps: &[Gap], salt: usize) -> (Distance, usize) {
        least_of(gaps, salt, |gap| self.detour(gap))
    }
}

/// The same for a single way, which a mixed fleet needs because each has rules of its own.
pub struct OneWayProbe<'a> {
    to_start: Row<'a>,
    from_end: Row<'a>,
}

impl<'a> OneWayProbe<'a> {
    #[inline]
    pub fn new(sub: &'a Subproblem, way: &Way) -> Self {
        Self { to_start: sub.row_to(way.start), from_end: sub.row_from(way.end) }
    }

    pub fn detour(&self, gap: Gap) -> Distance {
        self.to_start[usize::from(gap.from)] + self.from_end[usize::from(gap.to)] - gap.cost
    }

    pub fn cheapest(&self, gaps: &[Gap], salt: usize) -> (Distance, usize) {
        least_of(gaps, salt, |gap| self.detour(gap))
    }
}

#[inline(always)]
fn least_of(gaps: &[Gap], salt: usize, detour: impl Fn(Gap) -> Distance) -> (Distance, usize) {
    let salt = salt & 0x3ff;
    // The position rides in the low bits, so that one minimum finds both without a branch.
    let key = |(at, &gap): (usize, &Gap)| i64::from(detour(gap)) << 16 | (at ^ salt) as i64;
    let least = gaps.iter().enumerate().map(key).fold(i64::MAX, i64::min);
    ((least >> 16) as Distance, (least & 0xffff) as usize ^ salt)
}
