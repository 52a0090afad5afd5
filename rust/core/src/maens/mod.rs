//! MAENS (Tang, Mei and Yao, 2009), and the operators that its multiobjective relatives share.
//!
//! What is computed follows the paper. The speed comes from remembering results: the moves between
//! two routes, and the Merge-Split of two routes, are worked out once for as long as they hold.

mod crossover;
mod evolution;
mod individual;
mod local_search;
mod merge_split;
mod moves;
mod objective;
mod path_scanning;
#[cfg(test)]
mod tests;

pub use evolution::{Evolved, Settings};
use individual::Individual;
use local_search::LocalSearch;
use merge_split::MergeSplit;
use objective::Objective;
pub use objective::Weights;
use path_scanning::Scanner;

use crate::subproblem::Subproblem;
use crate::{Halt, Random, Solution};

/// Path scanning is tried this often for each individual that is not a clone.
const TRIES: usize = 50;

/// MAENS on one subproblem. Solutions passed in are projected onto its tasks.
pub struct Maens {
    sub: Subproblem,
    merge_split: MergeSplit,
}

impl Maens {
    /// Prepares to search `sub`, whose tasks must be single ones.
    pub fn new(sub: Subproblem) -> Self {
        Self { sub, merge_split: MergeSplit::default() }
    }

    /// Up to `size` solutions of different costs. There are fewer if `halt` falls due, or if the
    /// subproblem has few solutions; but always one.
    pub fn first_population(&self, size: usize, random: &mut Random, halt: &Halt) -> Vec<Solution> {
        let mut scanner = Scanner::new(&self.sub, &(0..self.sub.tasks.count()).collect::<Vec<_>>());
        let mut population: Vec<Individual> = Vec::new();
        let mut failures = 0;
        while population.is_empty()
            || (population.len() < size && failures < TRIES && !halt.is_due())
        {
            scanner.scan(|_, _| random.below(1 << 30) as f64);
            let individual = Individual::new(&self.sub, scanner.routes());
            if population.iter().any(|other| other.is_clone_of(&individual)) {
                failures += 1;
            } else {
                population.push(individual);
                failures = 0;
            }
        }
        population.iter().map(|individual| individual.export(&self.sub)).collect()
    }

    /// The routes of `solution`, without the tasks that lie outside the subproblem.
    pub fn project(&self, solution: &Solution) -> Solution {
        self.sub.export(&self.sub.import(solution))
    }

    /// The child of a sequence-based crossover.
    pub fn cross(&self, first: &Solution, second: &Solution, random: &mut Random) -> Solution {
        let [first, second] = [first, second].map(|parent| Individual::import(&self.sub, parent));
        crossover::sequence_based(&self.sub, &first, &second, random).export(&self.sub)
    }

    /// D-MAENS's local search on some routes: least overload first, then least weighted sum.
    pub fn improve(
        &self,
        routes: &Solution,
        weights: Weights,
        random: &mut Random,
        halt: &Halt,
    ) -> Solution {
        let start = Individual::import(&self.sub, routes);
        let search = LocalSearch::new(self, start, Objective::Weighted(weights));
        search.run(random, halt).0.export(&self.sub)
    }
}
