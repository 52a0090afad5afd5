//! The search for the inequalities that raise a lower bound.

use carprs_core::cuts::{self, Cut, Edge};
use carprs_core::{Load, Random};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::solver::Solver;

#[pyclass(frozen, module = "carprs._core")]
pub struct Cutter(cuts::Cutter);

#[pymethods]
impl Cutter {
    #[new]
    fn new(
        edges: PyReadonlyArray2<'_, i64>,
        stops: PyReadonlyArray2<'_, i64>,
        capacity: Load,
    ) -> PyResult<Self> {
        let edge = |row: &[i64]| Edge {
            ends: [row[0] as u32, row[1] as u32],
            tasks: row[2],
            demand: row[3],
        };
        let stops = stops.as_slice()?.chunks(2).map(|row| (row[0], row[1])).collect();
        Ok(Self(cuts::Cutter::new(
            edges.as_slice()?.chunks(4).map(edge).collect(),
            stops,
            capacity,
        )))
    }

    fn broken(
        &self,
        py: Python<'_>,
        solver: &Solver,
        driven: PyReadonlyArray1<'_, f64>,
        seed: u64,
    ) -> PyResult<Vec<Cut>> {
        let driven = driven.as_slice()?;
        solver.workers.run(py, |halt| self.0.broken(driven, &mut Random::new(seed), halt))
    }
}
