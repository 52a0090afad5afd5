//! A problem's [`Territory`](crate::districts::Territory), as it bears on one subproblem.

use rustc_hash::FxHashMap;

use crate::Cost;
use crate::districts::Contacts;
use crate::sets::Sets;
use crate::subproblem::{Duty, Subproblem};

/// For a task that is served by no tour.
pub const UNSERVED: u32 = u32::MAX;
/// For leaving the tour that a task is bound to. Nothing outweighs it, and its sums do not overflow.
const FIRM_PRICE: Cost = 1 << 50;

/// The tour that a task belongs in.
#[derive(Clone, Copy)]
pub struct Home {
    /// None if it lies outside the subproblem.
    pub tour: Option<usize>,
    price: Cost,
}

impl Home {
    pub fn is_firm(self) -> bool {
        self.price == FIRM_PRICE
    }
}

pub struct Leanings {
    contacts: Contacts,
    homes: Vec<Option<Home>>,
    /// For each piece of a tour's work beyond its first.
    pub island_price: Cost,
    /// How many tours the homes call for.
    pub tour_count: usize,
    /// If so, a district also has a border with what is left, and pays its half of that.
    may_leave_tasks: bool,
}

impl Leanings {
    /// For tours that are numbered as `duties` are. None if there is nothing to heed.
    pub fn new(sub: &Subproblem, duties: &[Duty]) -> Option<Self> {
        let (territory, count) = (&sub.problem.territory, sub.tasks.count());
        if territory.ties.is_empty() && (territory.contacts.is_none() || sub.fleet.heed == 0.0) {
            return None;
        }
        let heeded = |price: Cost| (price as f64 * sub.fleet.heed) as Cost;
        let mut pairs = Vec::new();
        if let Some(contacts) = &territory.contacts {
            let members = || (0..count).flat_map(|own| sub.members(own).map(move |t| (t, own)));
            let owners: FxHashMap<usize, usize> = members().collect();
            for (task, own) in members() {
                for &(other, price) in contacts.of(task) {
                    if let Some(&theirs) = owners.get(&(other as usize)).filter(|&&it| it < own) {
                        pairs.push((own as u32, theirs as u32, heeded(price)));
                    }
                }
            }
        }

        let mut claims: Vec<_> = (duties.iter().enumerate())
            .filter_map(|(tour, duty)| {
                let tasks = sub.tasks.served(&duty.ways).flat_map(|own| sub.members(own));
                territory.common_tie(tasks).map(|(tie, kept)| (tie.is_firm, kept, tie.label, tour))
            })
            .collect();
        // Of two tours with one label, the stronger claim comes last, and stands.
        claims.sort_unstable();
        let mut tours: FxHashMap<u32, usize> =
            claims.iter().map(|claim| (claim.2, claim.3)).collect();
        // A route that is nowhere in use has an empty tour kept for it.
        let mut tour_count = duties.len();
        let is_whole = count == sub.problem.tasks.count();
        for label in (0..count).filter(|_| is_whole).filter_map(|task| territory.firm_label(task)) {
            tours.entry(label).or_insert_with(|| {
                tour_count += 1;
                tour_count - 1
            });
        }
        let home = |own| {
            let (tie, kept) = territory.common_tie(sub.members(own))?;
            let wish = heeded(territory.change_price * kept as Cost);
            let price = if tie.is_firm { FIRM_PRICE } else { wish };
            Some(Home { tour: tours.get(&tie.label).copied(), price })
        };
        let island_price =
            territory.island_price.filter(|_| sub.fleet.heed >= 1.0).map_or(0, heeded);
        let may_leave_tasks = sub.problem.details.as_ref().is_some_and(|own| own.are_optional);
        Some(Self {
            contacts: Contacts::new(count, pairs),
            homes: (0..count).map(home).collect(),
            may_leave_tasks,
            island_price,
            tour_count,
        })
    }

    /// The connected pieces in what all the tours serve.
    pub fn pieces(&self, tour_of: &[u32]) -> usize {
        let mut sets = Sets::new(self.homes.len());
        let served = tour_of[..self.homes.len()].iter().filter(|&&tour| tour != UNSERVED).count();
        let within = self
            .contacts
            .pairs()
            .filter(|&(a, b, _)| tour_of[a] == tour_of[b] && tour_of[a] != UNSERVED);
        served - within.filter(|&(a, b, _)| sets.join(a, b)).count()
    }

    pub fn home(&self, task: usize) -> Option<Home> {
        self.homes[task]
    }

    /// What it adds to move `task` from one tour to another, given where the others are.
    pub fn change(&self, task: usize, from: u32, to: u32, tour_of: &[u32]) -> Cost {
        self.surcharge(task, to, tour_of) - self.surcharge(task, from, tour_of)
    }

    fn surcharge(&self, task: usize, tour: u32, tour_of: &[u32]) -> Cost {
        let Some(home) = self.homes.get(task).filter(|_| tour != UNSERVED || self.may_leave_tasks)
        else {
            return 0;
        };
        let border = |&(other, price): &(u32, Cost)| match tour_of[other as usize] {
            theirs if theirs == tour => 0,
            theirs if theirs.max(tour) == UNSERVED => Cost::from(self.may_leave_tasks) * price / 2,
            _ => price,
        };
        let left = home.filter(|home| tour != UNSERVED && home.tour != Some(tour as usize));
        self.contacts.of(task).iter().map(border).sum::<Cost>() + left.map_or(0, |home| home.price)
    }
}
