//! The rules of a fleet, from Python's arrays.

use carprs_core::fleet::NO_LIMIT;
use carprs_core::mixed::{self, Clock, Details, Ending, Loads, MOST_LOADS, Segment, Service};
use carprs_core::network::{Link, Node};
use carprs_core::{Cost, Error, Halt, Load};
use numpy::ndarray::ArrayView1;
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

#[pyclass(frozen, module = "carprs._core")]
pub struct Fleet {
    pub rules: carprs_core::Fleet,
    pub dumps: Vec<(Node, Node, Cost)>,
}

#[pymethods]
impl Fleet {
    #[new]
    #[pyo3(signature = (*, start, end, capacity, fixed_cost, max_route_cost, vehicles, dumps, last_dump))]
    #[allow(clippy::too_many_arguments, reason = "Python passes them by keyword")]
    fn new(
        start: Node,
        end: Option<Node>,
        capacity: Load,
        fixed_cost: Cost,
        max_route_cost: Option<Cost>,
        vehicles: Option<usize>,
        dumps: Vec<(Node, Node, Cost)>,
        last_dump: bool,
    ) -> Self {
        let mut rules = carprs_core::Fleet::at(start, capacity).capped(max_route_cost);
        (rules.end, rules.fixed_cost) = (end, fixed_cost);
        rules.vehicles = vehicles.unwrap_or(usize::MAX);
        Self { rules: if dumps.is_empty() { rules } else { rules.unloading(last_dump) }, dumps }
    }
}

#[pyclass(frozen, module = "carprs._core")]
pub struct Vehicle(mixed::Vehicle);

#[pymethods]
impl Vehicle {
    #[new]
    #[pyo3(signature = (*, pool, start, end, returns, capacity, shift, max_cost, pace, fixed_cost, running_cost, ends_empty, time_weight, may_serve))]
    #[allow(clippy::too_many_arguments, reason = "Python passes them by keyword")]
    fn new(
        pool: usize,
        start: Option<Node>,
        end: Option<Node>,
        returns: bool,
        capacity: Vec<Load>,
        shift: Option<i64>,
        max_cost: Option<Cost>,
        pace: f64,
        fixed_cost: Cost,
        running_cost: f64,
        ends_empty: bool,
        time_weight: f64,
        may_serve: PyReadonlyArray1<'_, bool>,
    ) -> Self {
        Self(mixed::Vehicle {
            pool,
            start,
            end: end
                .map_or(if returns { Ending::WhereItBegan } else { Ending::Anywhere }, Ending::At),
            capacity: loads(capacity.into_iter()),
            shift: shift.unwrap_or(Segment::NEVER),
            max_cost: max_cost.unwrap_or(NO_LIMIT),
            pace,
            fixed_cost,
            running_cost,
            ends_empty,
            time_weight,
            may_serve: may_serve.as_array().to_vec(),
        })
    }
}

#[pyclass(frozen, module = "carprs._core")]
pub struct Mixture {
    vehicles: Vec<mixed::Vehicle>,
    pools: Vec<usize>,
    services: Vec<Service>,
    timed_links: Option<Vec<(Link, i64)>>,
    copies: usize,
    are_optional: bool,
}

#[pymethods]
impl Mixture {
    #[new]
    #[pyo3(signature = (*, vehicles, pools, services, timed_links, copies, are_optional))]
    fn new(
        vehicles: Vec<PyRef<'_, Vehicle>>,
        pools: Vec<Option<usize>>,
        services: PyReadonlyArray2<'_, i64>,
        timed_links: Option<PyReadonlyArray2<'_, i64>>,
        copies: usize,
        are_optional: bool,
    ) -> Self {
        let limit = |moment: i64| if moment < 0 { Segment::NEVER } else { moment };
        let services = services.as_array();
        let services = services.rows().into_iter().map(|row| Service {
            cost: row[0],
            time: row[1],
            window: (row[2], limit(row[3])),
            deadline: limit(row[4]),
            prize: row[5],
            loads: loads(row.iter().skip(6).copied()),
        });
        let timed_links = timed_links.map(|links| {
            let links = links.as_array();
            let timed = |row: ArrayView1<i64>| {
                (Link { tail: row[0] as Node, head: row[1] as Node, cost: row[2] }, row[3])
            };
            links.rows().into_iter().map(timed).collect()
        });
        Self {
            vehicles: vehicles.iter().map(|vehicle| vehicle.0.clone()).collect(),
            pools: pools.into_iter().map(|count| count.unwrap_or(usize::MAX)).collect(),
            services: services.collect(),
            timed_links,
            copies,
            are_optional,
        }
    }
}

impl Mixture {
    pub fn details(&self, nodes: usize, halt: &Halt) -> Result<Details, Error> {
        let clock =
            self.timed_links.as_ref().map(|links| Clock::new(nodes, links.iter().copied(), halt));
        Ok(Details {
            vehicles: self.vehicles.clone(),
            pools: self.pools.clone(),
            has_windows: self.services.iter().any(Service::is_bound),
            services: self.services.clone(),
            clock: clock.transpose()?,
            copies: self.copies,
            are_optional: self.are_optional,
            all_legs: Default::default(),
        })
    }
}

fn loads(mut amounts: impl Iterator<Item = Load>) -> Loads {
    [(); MOST_LOADS].map(|()| amounts.next().unwrap_or(0))
}
