//! A whole routing problem, ready to be searched.

use std::sync::Arc;

use crate::districts::Territory;
use crate::mixed::{BLOCKED, Details};
use crate::network::{Direction, Hierarchy, Network, Node};
use crate::tasks::{Tasks, Way, WayId};
use crate::{Cost, Distance, Error, FAR, Fleet, Halt, Solution};

/// A network, its tasks and the fleet.
pub struct Problem {
    /// Where vehicles can drive.
    pub network: Arc<Network>,
    /// The same network, prepared for making tables.
    pub hierarchy: Hierarchy,
    /// What must be served.
    pub tasks: Tasks,
    /// What holds for every route.
    pub fleet: Fleet,
    /// Given for a mixed fleet. `fleet` then holds only its totals and its largest capacity.
    pub details: Option<Details>,
    /// Which route should serve what.
    pub territory: Territory,
    /// Where turns matter, the node that stands for the junction of each. Otherwise it is empty.
    pub junctions: Vec<Node>,
    /// Whether routes must be judged by segments. A choice of depots alone does not call for them.
    pub needs_segments: bool,
    /// For each node, the distance from the start of a route.
    pub from_start: Vec<Distance>,
    /// For each node, the distance to the end of a route.
    pub to_end: Vec<Distance>,
    /// For each dump site and each node, the distance to the site.
    to_dumps: Vec<Vec<Distance>>,
    /// Whether every trip costs the same in both directions.
    pub is_symmetric: bool,
}

impl Problem {
    /// Prepares the shortest paths. Every way must lie within half of [`FAR`] of both ends of a
    /// route, and lead back to its start, which keeps the distance between any two below [`FAR`].
    pub fn new(
        network: Arc<Network>,
        tasks: Tasks,
        fleet: Fleet,
        halt: &Halt,
    ) -> Result<Self, Error> {
        Self::with_details(network, tasks, fleet, None, halt)
    }

    /// The same. With `details`, any path may be missing, and all must be below [`BLOCKED`].
    pub fn with_details(
        network: Arc<Network>,
        tasks: Tasks,
        mut fleet: Fleet,
        details: Option<Details>,
        halt: &Halt,
    ) -> Result<Self, Error> {
        let common = details.as_ref().and_then(|details| details.common_vehicle(&tasks));
        let needs_segments = details.is_some() && common.is_none();
        if let Some(own) = common {
            (fleet.capacity, fleet.fixed_cost) = (own.capacity[0], own.fixed_cost);
            fleet = fleet.capped(Some(own.max_cost));
        }
        let distances = |source, direction| -> Vec<Distance> {
            let narrow = |cost: Option<Cost>| cost.map_or(FAR, |cost| cost.min(FAR.into()) as _);
            network.distances(source, direction).into_iter().map(narrow).collect()
        };
        let from_start = distances(fleet.start, Direction::Outward);
        let to_end = match fleet.end {
            Some(end) => distances(end, Direction::Inward),
            None => vec![0; network.nodes()],
        };
        let to_dump =
            |dump| halt.check().map(|()| distances(tasks.way(dump).start, Direction::Inward));
        let to_dumps = tasks.dumps().map(to_dump).collect::<Result<_, _>>()?;
        let is_near = |node: Node| from_start[node as usize].max(to_end[node as usize]) < FAR / 2;
        if let Some(way) = tasks.ways().iter().find(|way| !is_near(way.start) || !is_near(way.end))
            && details.is_none()
        {
            return Err(Error::OutOfReach(way.task as usize));
        }
        let hierarchy = Hierarchy::new(&network, halt)?;
        let is_symmetric = network.is_symmetric();
        Ok(Self {
            network,
            hierarchy,
            tasks,
            fleet,
            details,
            territory: Territory::default(),
            junctions: Vec::new(),
            needs_segments,
            from_start,
            to_end,
            to_dumps,
            is_symmetric,
        })
    }

    /// The same problem, with wishes and rules on which route serves what.
    pub fn with_territory(self, territory: Territory) -> Self {
        Self { territory, ..self }
    }

    /// The same problem, whose nodes lie at these junctions.
    pub fn with_junctions(self, junctions: Vec<Node>) -> Self {
        Self { junctions, ..self }
    }

    /// The node that stands for the junction at which `node` lies.
    pub fn junction(&self, node: Node) -> Node {
        self.junctions.get(node as usize).copied().unwrap_or(node)
    }

    /// Each dump site, with the distance to it from `node`.
    pub fn dumps_from(&self, node: Node) -> impl Iterator<Item = (WayId, Distance)> {
        self.tasks.dumps().zip(self.to_dumps.iter().map(move |to_dump| to_dump[node as usize]))
    }

    /// The least cost of ending a route from `node`, and the last dump on the way if one is due.
    pub fn homeward(&self, node: Node) -> (Cost, Option<(WayId, Distance)>) {
        let direct = |node: Node| Cost::from(self.to_end[node as usize]);
        let by_way_of = |(dump, deadhead): (WayId, Distance)| {
            let stop = Cost::from(deadhead) + self.tasks.served_by(dump).service_cost;
            (stop + direct(self.tasks.way(dump).end), Some((dump, deadhead)))
        };
        let is_due = self.fleet.unloading.is_some_and(|unloading| unloading.at_end);
        let unloaded = is_due.then(|| self.dumps_from(node).map(by_way_of).min()).flatten();
        unloaded.unwrap_or((direct(node), None))
    }

    /// The cost of a route that serves nothing but `way`.
    pub fn trip_cost(&self, way: &Way) -> Cost {
        self.fleet.fixed_cost
            + Cost::from(self.from_start[way.start as usize])
            + self.tasks.all()[way.task as usize].service_cost
            + self.homeward(way.end).0
    }

    /// The mean distance from the start of one service to the start of the next: the size of the
    /// changes that a search meets. Service costs are left out, since no move changes them.
    pub fn length_scale(&self, solution: &Solution) -> f64 {
        let graph = self.network.graph(Direction::Outward);
        let length = |way| {
            let way = self.tasks.way(way);
            graph.steps(way.start).iter().find(|step| step.0 == way.end).map_or(0, |step| step.1)
        };
        let between = solution
            .routes
            .iter()
            .flat_map(|route| &route.deadheads[1..route.ways.len()])
            .filter(|&&deadhead| deadhead < BLOCKED || self.details.is_none());
        let total: Cost =
            solution.ways().map(length).chain(between.map(|&deadhead| deadhead.into())).sum();
        let rates = self.details.iter().flat_map(|details| &details.vehicles);
        let rate = rates.map(|vehicle| vehicle.running_cost).reduce(f64::max).unwrap_or(1.0);
        (rate * total as f64 / solution.task_count().max(1) as f64).max(1.0)
    }
}
