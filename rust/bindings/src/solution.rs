//! A handle on routes that stay in Rust.

use carprs_core::{Cost, Distance, Load};
use pyo3::prelude::*;

#[pyclass(frozen, eq, module = "carprs._core")]
#[derive(Clone, PartialEq)]
pub struct Solution(pub carprs_core::Solution);

#[pymethods]
impl Solution {
    #[staticmethod]
    fn join(parts: Vec<PyRef<'_, Self>>) -> Self {
        Self(parts.iter().flat_map(|part| part.0.routes.iter().cloned()).collect())
    }

    fn select(&self, routes: Vec<usize>) -> Self {
        Self(routes.into_iter().map(|route| self.0.routes[route].clone()).collect())
    }

    #[getter]
    fn cost(&self) -> Cost {
        self.0.cost()
    }

    #[getter]
    fn makespan(&self) -> Cost {
        self.0.makespan()
    }

    #[getter]
    fn excess(&self) -> i64 {
        self.0.excess()
    }

    #[getter]
    fn route_count(&self) -> usize {
        self.0.routes.len()
    }

    fn stored(&self) -> Vec<(Vec<u32>, Vec<Distance>)> {
        self.0.routes.iter().map(|route| (route.ways.clone(), route.deadheads.clone())).collect()
    }

    fn routes(&self) -> Vec<(Cost, Load, Vec<u32>)> {
        self.0.routes.iter().map(|route| (route.cost, route.load, route.ways.clone())).collect()
    }
}
