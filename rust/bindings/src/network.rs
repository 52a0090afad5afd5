//! The network that the search drives on.

use std::sync::Arc;

use carprs_core::Cost;
use carprs_core::network::{self, Direction, Link, Node};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

#[pyclass(frozen, module = "carprs._core")]
pub struct Network(pub Arc<network::Network>);

#[pymethods]
impl Network {
    #[new]
    fn new(py: Python<'_>, nodes: usize, links: PyReadonlyArray2<'_, i64>) -> Self {
        let links = links.as_array();
        let rows = links.rows().into_iter();
        let links =
            rows.map(|row| Link { tail: row[0] as Node, head: row[1] as Node, cost: row[2] });
        let links = links.collect();
        Self(Arc::new(py.detach(|| network::Network::new(nodes, links))))
    }

    fn components<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<Node>> {
        py.detach(|| self.0.components()).into_pyarray(py)
    }

    fn regions<'py>(&self, py: Python<'py>, sources: Vec<Node>) -> Bound<'py, PyArray1<Node>> {
        py.detach(|| self.0.regions(&sources)).into_pyarray(py)
    }

    #[pyo3(signature = (node, *, inward))]
    fn distances<'py>(
        &self,
        py: Python<'py>,
        node: Node,
        inward: bool,
    ) -> Bound<'py, PyArray1<Cost>> {
        let direction = if inward { Direction::Inward } else { Direction::Outward };
        let costs = py.detach(|| self.0.distances(node, direction));
        costs.into_iter().map(|cost| cost.unwrap_or(-1)).collect::<Vec<_>>().into_pyarray(py)
    }
}
