//! Districts for the vehicles of a solution that was found without any.

use rayon::prelude::*;

use super::Parts;
use crate::districts::{Brief, Contacts, Share, partition};
use crate::fleet::NO_LIMIT;
use crate::network::Direction;
use crate::{Cost, Distance, Error, FAR, Halt, Problem, Random, Route, Solution};

/// How much a part may be above an even share, if its vehicle has the room.
const LEEWAY: f64 = 0.04;
/// The share of the capacity above which it is loads that have to be shared out, and not driving.
const TIGHT: f64 = 0.7;

/// The best of some `tries` at a part for each route of `model`, by borders and by the way there.
pub fn districts_like(
    problem: &Problem,
    contacts: &Contacts,
    model: &Solution,
    tries: usize,
    random: &mut Random,
    halt: &Halt,
) -> Result<Parts, Error> {
    let (work, rooms) = work_and_rooms(problem, model);
    let own_tasks: Vec<Vec<usize>> =
        model.routes.iter().map(|route| problem.tasks.served(&route.ways).collect()).collect();
    let mut fixed: Vec<Option<usize>> = vec![None; work.len()];
    for (part, tasks) in own_tasks.iter().enumerate() {
        for &task in tasks.iter().filter(|&&task| problem.territory.firm_label(task).is_some()) {
            fixed[task] = Some(part);
        }
    }
    let vehicles: Vec<usize> = model.routes.iter().map(|route| route.vehicle).collect();
    let approaches = approaches(problem);
    let brief = Brief { contacts, work: &work, fixed: &fixed };
    let attempt = |mut random: Random| {
        let share = |(tasks, &room): (&Vec<usize>, &f64)| {
            let held = tasks.iter().copied().find(|&task| fixed[task].is_some());
            Share { room, seed: held.unwrap_or(tasks[random.below(tasks.len())]) }
        };
        let shares: Vec<_> = own_tasks.iter().zip(&rooms).map(share).collect();
        let parts = partition(&brief, &shares, &mut random, halt)?;
        let (mut nearest, mut loads) = (vec![FAR; rooms.len()], vec![0.0_f64; rooms.len()]);
        for (task, &part) in parts.iter().enumerate() {
            nearest[part] = nearest[part].min(approaches[vehicles[part]][task]);
            loads[part] += work[task];
        }
        let across = contacts.pairs().filter(|pair| parts[pair.0] != parts[pair.1]);
        let estimate = across.map(|pair| pair.2).sum::<Cost>()
            + nearest.iter().map(|&way_there| 2 * Cost::from(way_there)).sum::<Cost>();
        let excess = loads.iter().zip(&rooms).map(|(load, room)| load / room).fold(1.0, f64::max);
        Ok(((estimate as f64 * excess.powi(3)) as Cost, parts))
    };
    let streams: Vec<Random> = (0..tries.max(1)).map(|_| random.fork()).collect();
    let found: Vec<_> = streams.into_par_iter().map(attempt).collect::<Result<_, Error>>()?;
    let parts = found.into_iter().min().expect("there is a try").1;
    // A task that is bound to a route without a vehicle is in no part.
    let is_free =
        |task: usize| fixed[task].is_some() || problem.territory.firm_label(task).is_none();
    let of_task = parts.into_iter().enumerate().map(|(task, part)| is_free(task).then_some(part));
    Ok(Parts { of_task: of_task.collect(), vehicles })
}

/// The work of each task, and the most that each route should have.
fn work_and_rooms(problem: &Problem, model: &Solution) -> (Vec<f64>, Vec<f64>) {
    let capacity = |route: &Route| match &problem.details {
        Some(details) if problem.fleet.unloading.is_none() => {
            details.vehicles[route.vehicle].capacity[0] as f64
        }
        _ => problem.fleet.capacity.min(NO_LIMIT) as f64,
    };
    let capacities = || model.routes.iter().map(|route| capacity(route));
    let load: f64 = model.routes.iter().map(|route| route.load as f64).sum();
    let fullness = load / capacities().sum::<f64>();
    let is_tight = fullness > TIGHT;
    let mut work: Vec<f64> = (problem.tasks.all().iter())
        .map(|task| if is_tight { task.demand } else { task.service_cost.max(1) } as f64)
        .collect();
    model.unserved.iter().for_each(|&task| work[task as usize] = 0.0);
    let mean = work.iter().sum::<f64>() / model.routes.len() as f64;
    let room = |route: &Route| match (is_tight, problem.needs_segments) {
        (true, _) => capacity(route) * (fullness * (1.0 + LEEWAY)).min(0.995_f64.max(fullness)),
        (false, true) => problem.tasks.served(&route.ways).map(|task| work[task]).sum(),
        (false, false) => mean,
    };
    let rooms = model.routes.iter().map(|route| room(route).max(f64::MIN_POSITIVE)).collect();
    (work, rooms)
}

/// For each type of vehicle, the distance from its start to each task.
fn approaches(problem: &Problem) -> Vec<Vec<Distance>> {
    let starts = match &problem.details {
        Some(details) => details.vehicles.iter().map(|vehicle| vehicle.start).collect(),
        None => vec![Some(problem.fleet.start)],
    };
    let from = |start: Option<u32>| {
        let Some(start) = start else { return vec![0; problem.tasks.count()] };
        let distances = problem.network.distances(start, Direction::Outward);
        let nearest = |task| {
            let ways = problem.tasks.ways_of(task).iter();
            ways.filter_map(|way| distances[way.start as usize]).fold(FAR.into(), Cost::min) as _
        };
        (0..problem.tasks.count()).map(nearest).collect()
    };
    starts.into_iter().map(from).collect()
}
