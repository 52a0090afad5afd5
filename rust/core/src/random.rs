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
