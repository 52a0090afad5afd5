//! A vehicle for each part, before the others are sent out.

use std::cmp::Reverse;

use super::Dispatch;
use crate::mixed::{Leg, Segment};
use crate::network::Dijkstra;
use crate::subproblem::Duty;
use crate::tasks::WayId;
use crate::{Error, Halt};

impl Dispatch<'_> {
    /// Those that fewest vehicles fit come first. Returns how many there are.
    pub(super) fn serve_parts(
        &mut self,
        warm_start: &[Duty],
        search: &mut Dijkstra,
        halt: &Halt,
    ) -> Result<usize, Error> {
        let members = self.parts.members();
        let mut order: Vec<usize> = (0..members.len()).collect();
        order.sort_by_cached_key(|&part| {
            let vehicles = 0..self.details.vehicles.len();
            let fit = vehicles.filter(|&vehicle| self.misfit(vehicle, &members[part]) == (0, 0));
            (fit.count(), Reverse(members[part].len()))
        });
        for part in order {
            self.serve_part(part, &members[part], warm_start.get(part), search, halt)?;
        }
        Ok(members.len())
    }

    fn way_for(&self, vehicle: usize, task: usize) -> Option<WayId> {
        let mut ways = self.problem.tasks.all()[task].ways.clone();
        ways.find(|&way| self.details.vehicles[vehicle].may_serve[way as usize])
    }

    pub(super) fn is_bound(&self, task: usize) -> bool {
        self.problem.territory.firm_label(task).is_some()
    }

    /// Of those `tasks` that are bound: how many a vehicle may not serve, and its overload with all.
    fn misfit(&self, vehicle: usize, tasks: &[usize]) -> (usize, i64) {
        let (mut barred, mut sum) = (0, Segment::EMPTY);
        for &task in tasks.iter().filter(|&&task| self.is_bound(task)) {
            match self.way_for(vehicle, task) {
                Some(way) => sum.append(Leg::default(), &self.problem.segment(vehicle, way)),
                None => barred += 1,
            }
        }
        let overload = sum.overload(&self.details.vehicles[vehicle].capacity);
        (barred, if self.problem.fleet.unloading.is_some() { 0 } else { overload })
    }

    /// One route for the tasks of a part, along an `earlier` one if that is given.
    fn serve_part(
        &mut self,
        part: usize,
        tasks: &[usize],
        earlier: Option<&Duty>,
        search: &mut Dijkstra,
        halt: &Halt,
    ) -> Result<(), Error> {
        let vehicles = &self.details.vehicles;
        let preferred = self.parts.vehicles.get(part).copied().or(earlier.map(|duty| duty.vehicle));
        let misfit = |&vehicle: &usize| {
            (self.misfit(vehicle, tasks), preferred != Some(vehicle), vehicles[vehicle].capacity[0])
        };
        let spare = (0..vehicles.len()).filter(|&vehicle| self.has_spare(&vehicles[vehicle]));
        let Some(vehicle) = spare.min_by_key(misfit) else { return self.refuse_to_drop(tasks) };

        let (before, are_optional) = (self.walks.len(), self.details.are_optional);
        let mut ways = earlier.map_or(Vec::new(), |duty| duty.ways.clone());
        if ways.is_empty() {
            for &task in tasks {
                let mut own = self.approaches(task).into_iter().filter(|each| each.0 == vehicle);
                let first = own.find(|each| !are_optional || self.opening(*each).0.0 == 0);
                if let Some((_, way, _)) = first {
                    ways.push(way);
                    break;
                }
            }
        }
        self.follow(&Duty { vehicle, ways }, halt)?;
        let Some(mut walk) = self.walks.drain(before..).next() else {
            return self.refuse_to_drop(tasks);
        };
        let left: Vec<usize> =
            tasks.iter().copied().filter(|&task| !self.is_served[task]).collect();
        let open = left.iter().filter(|&&task| self.way_for(vehicle, task).is_some()).count();
        self.part = Some(part);
        self.extend(&mut walk, (!are_optional).then_some(open), search, halt)?;
        self.part = None;
        for task in left {
            if !self.is_served[task] && self.is_bound(task) && !are_optional {
                let any = self.problem.tasks.all()[task].ways.start;
                let way = self.way_for(vehicle, task).unwrap_or(any);
                self.visit(&mut walk, way, Leg::default());
            }
        }
        self.walks.push(walk);
        Ok(())
    }

    /// For a part that got no route.
    fn refuse_to_drop(&self, tasks: &[usize]) -> Result<(), Error> {
        let bound = tasks.iter().find(|&&task| self.is_bound(task));
        bound
            .filter(|_| !self.details.are_optional)
            .map_or(Ok(()), |&task| Err(Error::NoVehicle(task)))
    }
}
