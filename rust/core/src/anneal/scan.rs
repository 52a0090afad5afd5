//! The hot loop: the cheapest gap of a tour in which to serve a task.
//!
//! A gap's detour and position are packed into one 32-bit key, so that a single minimum finds both.

use super::tour::Gap;
use crate::Distance;
use crate::subproblem::Subproblem;
use crate::tasks::Way;

const POSITION_BITS: u32 = 10;
const POSITION_MASK: i32 = (1 << POSITION_BITS) - 1;

/// The most services that one tour of a subproblem may hold.
pub const LONGEST_TOUR: usize = POSITION_MASK as usize;

/// How detours are packed into keys.
#[derive(Clone, Copy)]
pub struct Packing {
    /// How far detours are shifted up. Where they are too large to clear the position, they lose
    /// low bits: that blurs the choice of a gap by a millionth, and never the cost of a tour.
    shift: u32,
    /// Scrambles positions, to break ties at random.
    salt: i32,
}

impl Packing {
    pub fn new(sub: &Subproblem) -> Self {
        let rows = (0..sub.points() as u32).map(|point| sub.distances_from(point));
        let farthest = rows.flatten().copied().max().unwrap_or(0);
        Self { shift: ((2 * farthest).leading_zeros() - 1).min(POSITION_BITS), salt: 0 }
    }

    pub fn salted(self, salt: usize) -> Self {
        Self { salt: salt as i32 & POSITION_MASK, ..self }
    }

    fn pack(self, detour: Distance, position: usize) -> i32 {
        (detour << self.shift) & !POSITION_MASK | (position as i32 ^ self.salt)
    }

    pub fn unpack(self, key: i32) -> (Distance, usize) {
        ((key & !POSITION_MASK) >> self.shift, (key & POSITION_MASK ^ self.salt) as usize)
    }
}

/// The distances to and from two ways of serving a task. They may be the same way twice.
pub struct Probe<'a> {
    to_start: [&'a [Distance]; 2],
    from_end: [&'a [Distance]; 2],
}

impl<'a> Probe<'a> {
    pub fn new(sub: &'a Subproblem, ways: [&Way; 2]) -> Self {
        Self {
            to_start: ways.map(|way| sub.distances_to(way.start)),
            from_end: ways.map(|way| sub.distances_from(way.end)),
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

    /// The least detour, and the position of its gap. The answer is the same on every processor.
    #[allow(unsafe_code, reason = "see docs/benchmarks.md for the gain")]
    pub fn cheapest(&self, gaps: &[Gap], packing: Packing) -> (Distance, usize) {
        #[cfg(target_arch = "x86_64")]
        if gaps.len() >= 4 && is_x86_feature_detected!("avx2") {
            // SAFETY: AVX2 was detected just above.
            return packing.unpack(unsafe { self.least_key_avx2(gaps, packing) });
        }
        packing.unpack(self.least_key(gaps, packing))
    }

    pub fn least_key(&self, gaps: &[Gap], packing: Packing) -> i32 {
        let keys = gaps.iter().enumerate().map(|(at, &gap)| packing.pack(self.detour(gap), at));
        keys.fold(i32::MAX, i32::min)
    }

    /// [`Self::least_key`] on eight gaps at a time, for at least four gaps.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    #[allow(unsafe_code, reason = "see docs/benchmarks.md for the gain")]
    fn least_key_avx2(&self, gaps: &[Gap], packing: Packing) -> i32 {
        use std::arch::x86_64::*;

        let all = _mm256_set1_epi32;
        let four_gaps = |start: usize| {
            let four = &gaps[start..][..4];
            // SAFETY: four gaps are 32 bytes without padding, and this load needs no alignment.
            unsafe { _mm256_loadu_ps(four.as_ptr().cast()) }
        };
        let look_up = |row: &[Distance], points| {
            let points = _mm256_min_epu32(points, all(self.to_start[0].len() as i32 - 1));
            // SAFETY: the rows come from one square table, which always holds the depot, and each
            // index has been clamped to their length.
            unsafe { _mm256_i32gather_epi32::<4>(row.as_ptr(), points) }
        };
        let mut least = all(i32::MAX);
        for start in (0..gaps.len()).step_by(8) {
            // At the end the two halves step back, and see some gaps twice.
            let [first, second] = [start, start + 4].map(|start| start.min(gaps.len() - 4));
            let (low, high) = (four_gaps(first), four_gaps(second));
            let ends = _mm256_castps_si256(_mm256_shuffle_ps::<0b10_00_10_00>(low, high));
            let costs = _mm256_castps_si256(_mm256_shuffle_ps::<0b11_01_11_01>(low, high));
            let starts = _mm256_unpacklo_epi64(all(first as i32), all(second as i32));
            let positions = _mm256_add_epi32(starts, _mm256_setr_epi32(0, 1, 0, 1, 2, 3, 2, 3));

            let (from, to) = (_mm256_and_si256(ends, all(0xffff)), _mm256_srli_epi32::<16>(ends));
            let via = |way: usize| {
                _mm256_add_epi32(look_up(self.to_start[way], from), look_up(self.from_end[way], to))
            };
            let detours = _mm256_sub_epi32(_mm256_min_epi32(via(0), via(1)), costs);
            let shifted = _mm256_sllv_epi32(detours, all(packing.shift as i32));
            let keys = _mm256_or_si256(
                _mm256_and_si256(shifted, all(!POSITION_MASK)),
                _mm256_xor_si256(positions, all(packing.salt)),
            );
            least = _mm256_min_epi32(least, keys);
        }
        least = _mm256_min_epi32(least, _mm256_permute2x128_si256::<1>(least, least));
        least = _mm256_min_epi32(least, _mm256_shuffle_epi32::<0b01_00_11_10>(least));
        least = _mm256_min_epi32(least, _mm256_shuffle_epi32::<0b10_11_00_01>(least));
        _mm256_cvtsi256_si32(least)
    }
}
