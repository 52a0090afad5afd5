//! The jobs of the tuned optimiser, and their outcomes.

use carprs_core::Cost;
use carprs_core::anneal::{Job, Outcome, Penalty};
use carprs_core::fleet::Balance;
use pyo3::prelude::*;

use crate::solution::Solution;

#[pyclass(frozen, module = "carprs._core")]
pub struct AnnealJob(pub Job);

#[pymethods]
impl AnnealJob {
    #[new]
    #[pyo3(signature = (start, *, iterations, temperatures, penalty, seed, mate=None, seconds=None, max_route_cost=None, vehicles=None, pools=None, balance=None, heed=0.0, coarseness=0.0, repairings=0, flips=0, earlier_windows=None))]
    #[allow(clippy::too_many_arguments, reason = "Python passes them by keyword")]
    fn new(
        start: &Solution,
        iterations: u64,
        temperatures: (f64, f64),
        penalty: (f64, f64),
        seed: u64,
        mate: Option<&Solution>,
        seconds: Option<f64>,
        max_route_cost: Option<Cost>,
        vehicles: Option<usize>,
        pools: Option<Vec<usize>>,
        balance: Option<(Cost, f64, f64)>,
        heed: f64,
        coarseness: f64,
        repairings: usize,
        flips: usize,
        earlier_windows: Option<u32>,
    ) -> Self {
        let (start, mate) = (start.0.clone(), mate.map(|mate| mate.0.clone()));
        let penalty = Penalty { per_load: penalty.0, per_cost: penalty.1, per_prize: 0.0 };
        let balance = balance.map(|(target, price, scale)| Balance { target, price, scale });
        Self(Job {
            start,
            mate,
            iterations,
            seconds,
            temperatures,
            penalty,
            max_route_cost,
            vehicles,
            pools,
            balance,
            heed,
            coarseness,
            repairings,
            flips,
            earlier_windows,
            seed,
        })
    }
}

#[pyclass(frozen, get_all, module = "carprs._core")]
pub struct AnnealOutcome {
    last: Solution,
    best: Option<Solution>,
    penalty: (f64, f64),
    iterations: u64,
}

impl From<Outcome> for AnnealOutcome {
    fn from(Outcome { last, best, penalty, iterations }: Outcome) -> Self {
        Self {
            last: Solution(last),
            best: best.map(Solution),
            penalty: (penalty.per_load, penalty.per_cost),
            iterations,
        }
    }
}
