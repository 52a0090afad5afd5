//! Seeded random choices.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A random stream. Each piece of parallel work has its own, so scheduling cannot change results.
#[derive(Clone)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// The stream that belongs to `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A new stream, for work that may run on another thread.
    pub fn fork(&mut self) -> Self {
        Self::new(self.0.next_u64())
    }

    /// A number in `0..bound`. Its bias, at most `bound / 2^32`, buys a draw without a branch.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.0.next_u32()) * bound as u64) >> 32) as usize
    }

    /// A number in `[0, 1)`.
    pub fn unit(&mut self) -> f64 {
        self.0.random()
    }

    /// Close to a draw from the exponential distribution with mean 1, but without a logarithm.
    pub fn exponential(&mut self) -> f64 {
        // A float's bits, read as an integer, are its logarithm to the base 2, to within 0.09.
        let bits = (1.0 - self.unit()).to_bits();
        (1f64.to_bits() - bits) as i64 as f64 * (std::f64::consts::LN_2 / (1u64 << 52) as f64)
    }

    /// True with the given probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// Puts `items` in a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.0);
    }

    /// Up to `count` different numbers in `0..bound`.
    pub fn sample(&mut self, bound: usize, count: usize) -> Vec<usize> {
        rand::seq::index::sample(&mut self.0, bound, count.min(bound)).into_vec()
    }
}

/// Gives each of a stream of entries the same chance, without storing them.
pub struct Lottery<T> {
    /// None until there is an entry.
    pub winner: Option<T>,
    entries: usize,
}

impl<T> Default for Lottery<T> {
    fn default() -> Self {
        Self { winner: None, entries: 0 }
    }
}

impl<T> Lottery<T> {
    /// Adds an entry, which may displace the winner so far.
    pub fn enter(&mut self, entry: T, random: &mut Random) {
        self.entries += 1;
        if random.below(self.entries) == 0 {
            self.winner = Some(entry);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Random;

    #[test]
    fn the_quick_exponential_has_about_the_right_tail() {
        let mut random = Random::new(1);
        let draws: Vec<f64> = (0..100_000).map(|_| random.exponential()).collect();
        for level in [0.0, 0.3, 1.0, 2.5f64] {
            let share = draws.iter().filter(|&&draw| draw >= level).count() as f64 / 1e5;
            assert!((share / (-level).exp() - 1.0).abs() < 0.1, "{share} above {level}");
        }
    }
}
