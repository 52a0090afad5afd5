//! Shortest paths for checking and drawing a plan.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

#[pyclass(frozen, module = "carprs._core")]
pub struct PathFinder(carprs_core::paths::PathFinder);

#[pymethods]
impl PathFinder {
    #[new]
    fn new(
        py: Python<'_>,
        nodes: usize,
        ends: PyReadonlyArray2<'_, i64>,
        costs: PyReadonlyArray1<'_, f64>,
    ) -> Self {
        let ends = ends.as_array();
        let ends = ends.rows().into_iter().map(|row| [row[0] as u32, row[1] as u32]).collect();
        let costs = costs.as_array().to_vec();
        Self(py.detach(|| carprs_core::paths::PathFinder::new(nodes, ends, costs)))
    }

    #[pyo3(signature = (node, *, inward))]
    fn distances<'py>(
        &self,
        py: Python<'py>,
        node: u32,
        inward: bool,
    ) -> Bound<'py, PyArray1<f64>> {
        py.detach(|| self.0.distances(node, inward)).into_pyarray(py)
    }

    fn paths(&self, py: Python<'_>, pairs: Vec<(u32, u32)>) -> Vec<Option<Vec<usize>>> {
        py.detach(|| self.0.paths(&pairs))
    }
}
