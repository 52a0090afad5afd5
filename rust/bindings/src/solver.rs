//! The step-wise solver: each call does a bounded piece of the search on the solver's own threads.

use std::sync::Arc;

use carprs_core::network::Node;
use carprs_core::tasks::Tasks;
use carprs_core::{Cost, Fleet, Load, Problem, Random, construction, grouping};
use numpy::{PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::anneal::{AnnealJob, AnnealOutcome};
use crate::network::Network;
use crate::solution::Solution;
use crate::workers::{Halt, Workers};

#[pyclass(frozen, module = "carprs._core")]
pub struct Solver {
    pub problem: Arc<Problem>,
    pub workers: Arc<Workers>,
}

#[pymethods]
#[allow(clippy::too_many_arguments, reason = "Python passes them by keyword")]
impl Solver {
    #[new]
    #[pyo3(signature = (network, tasks, ways, *, depot, capacity, fixed_cost, threads, halt))]
    fn new(
        py: Python<'_>,
        network: &Network,
        tasks: PyReadonlyArray2<'_, i64>,
        ways: PyReadonlyArray2<'_, i64>,
        depot: Node,
        capacity: Load,
        fixed_cost: Cost,
        threads: usize,
        halt: &Halt,
    ) -> PyResult<Self> {
        let tasks = task_list(&tasks, &ways);
        let fleet = Fleet { fixed_cost, ..Fleet::at(depot, capacity) };
        let workers = Workers::new(threads, halt)?;
        let problem =
            workers.run(py, |halt| Problem::new(network.0.clone(), tasks, fleet, halt))?;
        Ok(Self { problem: Arc::new(problem), workers: Arc::new(workers) })
    }

    #[pyo3(signature = (*, fullness, seed, max_route_cost=None))]
    fn construct(
        &self,
        py: Python<'_>,
        fullness: f64,
        seed: u64,
        max_route_cost: Option<Cost>,
    ) -> PyResult<Solution> {
        let fleet = self.problem.fleet.capped(max_route_cost);
        self.workers.run(py, |halt| {
            construction::construct(&self.problem, &fleet, fullness, &mut Random::new(seed), halt)
                .map(Solution)
        })
    }

    #[getter]
    fn least_makespan(&self) -> Cost {
        self.problem.least_makespan()
    }

    fn overload(&self, solution: &Solution) -> Load {
        solution.0.routes.iter().map(|route| self.problem.fleet.overload(route.load)).sum()
    }

    fn length_scale(&self, solution: &Solution) -> f64 {
        self.problem.length_scale(&solution.0)
    }

    #[pyo3(signature = (solution, *, groups, fuzziness, candidates, tasks_per_route, seed))]
    fn medoid_distances<'py>(
        &self,
        py: Python<'py>,
        solution: &Solution,
        groups: usize,
        fuzziness: f64,
        candidates: usize,
        tasks_per_route: usize,
        seed: u64,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let settings = grouping::Settings { groups, fuzziness, candidates, tasks_per_route };
        let rows = self.workers.run(py, |_| {
            Ok(grouping::medoid_distances(
                &self.problem,
                &solution.0,
                settings,
                &mut Random::new(seed),
            ))
        })?;
        Ok(PyArray2::from_vec2(py, &rows)?)
    }

    fn anneal(
        &self,
        py: Python<'_>,
        jobs: Vec<PyRef<'_, AnnealJob>>,
        seconds: Option<f64>,
    ) -> PyResult<Vec<AnnealOutcome>> {
        let jobs = jobs.iter().map(|job| &job.0).collect();
        self.workers.map(py, jobs, seconds, |job, halt| job.run(&self.problem, halt).into())
    }
}

/// From rows of demand and service cost, and rows of task, start and end in order of task.
fn task_list(tasks: &PyReadonlyArray2<'_, i64>, ways: &PyReadonlyArray2<'_, i64>) -> Tasks {
    let (tasks, ways) = (tasks.as_array(), ways.as_array());
    let mut ends = vec![Vec::new(); tasks.nrows()];
    for way in ways.rows() {
        ends[way[0] as usize].push((way[1] as Node, way[2] as Node));
    }
    let mut list = Tasks::default();
    for (task, ends) in tasks.rows().into_iter().zip(&ends) {
        list.push(task[0], task[1], ends);
    }
    list
}
