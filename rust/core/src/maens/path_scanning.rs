//! Path scanning (Golden, DeArmon and Baker, 1983): keep taking the nearest task that fits.

use crate::subproblem::{DEPOT, Subproblem};
use crate::tasks::WayId;
use crate::{Distance, Load};

/// The five ways of choosing between tasks that are equally near.
#[derive(Clone, Copy)]
pub enum Rule {
    FarthestFromDepot,
    NearestToDepot,
    HighestYield,
    LowestYield,
    /// Outwards while the vehicle is less than half full, and then homewards.
    OutAndBack,
}

impl Rule {
    pub const ALL: [Self; 5] = [
        Self::FarthestFromDepot,
        Self::NearestToDepot,
        Self::HighestYield,
        Self::LowestYield,
        Self::OutAndBack,
    ];

    /// Lowest for the way that the rule prefers, when the vehicle carries `load`.
    pub fn rank(self, sub: &Subproblem, way: WayId, load: Load) -> f64 {
        let homeward = || f64::from(sub.distance(sub.tasks.way(way).end, DEPOT));
        let task = sub.tasks.served_by(way);
        let demand_per_cost = || task.demand as f64 / (task.service_cost as f64).max(1e-9);
        match self {
            Self::OutAndBack if 2 * load < sub.fleet.capacity => -homeward(),
            Self::FarthestFromDepot => -homeward(),
            Self::NearestToDepot | Self::OutAndBack => homeward(),
            Self::HighestYield => -demand_per_cost(),
            Self::LowestYield => demand_per_cost(),
        }
    }
}

/// Routes within capacity that serve `tasks`. Of the nearest ways, that of lowest `rank` is taken.
pub fn scan(sub: &Subproblem, tasks: &[usize], mut rank: impl FnMut(WayId, Load) -> f64) -> Vec<Vec<WayId>> {
    let ids = tasks.iter().flat_map(|&task| sub.tasks.all()[task].ways.clone());
    let mut waiting: Vec<_> =
        ids.map(|id| (id, sub.tasks.way(id).start as usize, sub.tasks.served_by(id).demand)).collect();
    let (mut routes, mut route) = (Vec::new(), Vec::new());
    let (mut at, mut load) = (DEPOT, 0);
    while !waiting.is_empty() {
        let distances = sub.distances_from(at);
        let room = if route.is_empty() { Load::MAX } else { sub.fleet.capacity - load };
        let distance = |&(_, start, demand): &(WayId, usize, Load)| {
            if demand <= room { distances[start] } else { Distance::MAX }
        };
        let nearest = waiting.iter().map(distance).fold(Distance::MAX, Ord::min);
        if nearest == Distance::MAX {
            routes.push(std::mem::take(&mut route));
            (at, load) = (DEPOT, 0);
            continue;
        }
        let ties = waiting.iter().filter(|entry| distance(entry) == nearest);
        let ranked = ties.map(|&(id, ..)| (rank(id, load), id));
        let (_, chosen) = ranked.min_by(|a, b| a.0.total_cmp(&b.0)).expect("one is nearest");
        let task = sub.tasks.served_by(chosen);
        waiting.retain(|(id, ..)| !task.ways.contains(id));
        route.push(chosen);
        (at, load) = (sub.tasks.way(chosen).end, load + task.demand);
    }
    routes.push(route);
    routes
}
