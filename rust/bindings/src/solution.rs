//! A handle on routes that stay in Rust.

use carprs_core::{Cost, Load};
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
    fn route_count(&self) -> usize {
        self.0.routes.len()
    }

    #[getter]
    fn task_count(&self) -> usize {
        self.0.task_count()
    }

    fn routes(&self) -> Vec<(Cost, Load, Vec<u32>)> {
        self.0.routes.iter().map(|route| (route.cost, route.load, route.ways.clone())).collect()
    }
}
