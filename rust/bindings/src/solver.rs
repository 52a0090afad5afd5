//! The step-wise solver: each call does a bounded piece of the search on the solver's own threads.

use std::sync::Arc;

use carprs_core::construction::{Construction, districts_like, from_tour};
use carprs_core::network::Node;
use carprs_core::postman::Postman;
use carprs_core::subproblem::Duty;
use carprs_core::tasks::{Tasks, WayId};
use carprs_core::{Cost, Distance, Problem, Random, grouping, tidy};
use numpy::ndarray::ArrayView2;
use numpy::{PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::anneal::{AnnealJob, AnnealOutcome};
use crate::fleet::{Fleet, Mixture};
use crate::network::Network;
use crate::solution::Solution;
use crate::streets::{StreetMap, Territory};
use crate::to_python;
use crate::workers::{Halt, Workers};

const TIDIED_BY_A_THREAD: usize = 5000;

#[pyclass(frozen, module = "carprs._core")]
pub struct Solver {
    pub problem: Arc<Problem>,
    pub workers: Arc<Workers>,
}

#[pymethods]
#[allow(clippy::too_many_arguments, reason = "Python passes them by keyword")]
impl Solver {
    #[new]
    #[pyo3(signature = (network, tasks, ways, fleet, mixture, territory, junctions, *, threads, halt))]
    fn new(
        py: Python<'_>,
        network: &Network,
        tasks: PyReadonlyArray2<'_, i64>,
        ways: PyReadonlyArray2<'_, i64>,
        fleet: &Fleet,
        mixture: Option<&Mixture>,
        territory: &Territory,
        junctions: Vec<Node>,
        threads: usize,
        halt: &Halt,
    ) -> PyResult<Self> {
        let (tasks, ways) = (tasks.as_array(), ways.as_array());
        let workers = Workers::new(threads, halt)?;
        let problem = workers.run(py, |halt| {
            let mut tasks = task_list(tasks, ways);
            fleet.dumps.iter().for_each(|&(start, end, cost)| tasks.push_dump((start, end), cost));
            let details = mixture.map(|each| each.details(network.0.nodes(), halt)).transpose()?;
            let problem =
                Problem::with_details(network.0.clone(), tasks, fleet.rules, details, halt)?;
            Ok(problem.with_territory(territory.0.clone()).with_junctions(junctions))
        })?;
        Ok(Self { problem: Arc::new(problem), workers: Arc::new(workers) })
    }

    #[pyo3(signature = (*, fullness, seed, max_route_cost=None, warm_start=None))]
    fn construct(
        &self,
        py: Python<'_>,
        fullness: f64,
        seed: u64,
        max_route_cost: Option<Cost>,
        warm_start: Option<Vec<(usize, Vec<WayId>)>>,
    ) -> PyResult<Solution> {
        let duties = warm_start.into_iter().flatten().map(|(vehicle, ways)| Duty { vehicle, ways });
        let warm_start = &duties.collect::<Vec<_>>();
        let construction = Construction { fullness, max_route_cost, warm_start, parts: None };
        self.workers.run(py, |halt| {
            construction.run(&self.problem, &mut Random::new(seed), halt).map(Solution)
        })
    }

    #[pyo3(signature = (*, rounds, seed))]
    fn cut_tour(&self, py: Python<'_>, rounds: usize, seed: u64) -> PyResult<Option<Solution>> {
        let random = &mut Random::new(seed);
        self.workers
            .run(py, |halt| Ok(from_tour(&self.problem, rounds, random, halt)?.map(Solution)))
    }

    fn merged(
        &self,
        py: Python<'_>,
        first: &Solution,
        others: Vec<PyRef<'_, Solution>>,
        seed: u64,
    ) -> PyResult<Solution> {
        let is_single = |own: &Solution| own.0.routes.len() == 1;
        if !(Postman::suits(&self.problem)
            && is_single(first)
            && others.iter().all(|own| is_single(own)))
        {
            return Ok(first.clone());
        }
        let others: Vec<_> = others.iter().map(|other| &*other.0.routes[0]).collect();
        self.workers.run(py, |_| {
            let route = Postman::new(&self.problem).merged(
                &first.0.routes[0],
                &others,
                &mut Random::new(seed),
            );
            Ok(Solution([Arc::new(route)].into_iter().collect()))
        })
    }

    #[pyo3(signature = (model, *, tries, seed))]
    fn districts(
        &self,
        py: Python<'_>,
        model: &Solution,
        tries: usize,
        seed: u64,
    ) -> PyResult<Solution> {
        let (problem, random) = (&self.problem, &mut Random::new(seed));
        self.workers.run(py, |halt| match &problem.territory.contacts {
            Some(contacts) if !model.0.routes.is_empty() => {
                let parts = districts_like(problem, contacts, &model.0, tries, random, halt)?;
                let construction =
                    Construction { parts: Some(&parts), ..Construction::filling(1.0) };
                construction.run(problem, random, halt).map(Solution)
            }
            _ => Ok(model.clone()),
        })
    }

    fn tidied(&self, py: Python<'_>, solution: &Solution, map: &StreetMap) -> PyResult<Solution> {
        let threads = 1 + self.problem.tasks.count() / TIDIED_BY_A_THREAD;
        self.workers
            .aside(py, threads, || Solution(tidy::tidied(&self.problem, &map.0, &solution.0)))
    }

    #[getter]
    fn suits_flows(&self) -> bool {
        Postman::suits(&self.problem)
    }

    #[getter]
    fn needs_segments(&self) -> bool {
        self.problem.needs_segments
    }

    fn restore(&self, routes: Vec<(Vec<WayId>, Vec<Distance>)>) -> PyResult<Solution> {
        carprs_core::Solution::restored(&self.problem, routes).map(Solution).map_err(to_python)
    }

    fn length_scale(&self, py: Python<'_>, solution: &Solution) -> f64 {
        py.detach(|| self.problem.length_scale(&solution.0))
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
        let rows = self.workers.run(py, |halt| {
            let random = &mut Random::new(seed);
            grouping::medoid_distances(&self.problem, &solution.0, settings, random, halt)
        })?;
        Ok(PyArray2::from_vec2(py, &rows)?)
    }

    fn distances_to_group(
        &self,
        py: Python<'_>,
        routes: &Solution,
        group: &Solution,
    ) -> PyResult<Vec<f64>> {
        self.workers
            .run(py, |halt| grouping::distances_to_group(&self.problem, &routes.0, &group.0, halt))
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
fn task_list(tasks: ArrayView2<i64>, ways: ArrayView2<i64>) -> Tasks {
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
