//! The search behind carprs, a solver for the capacitated arc routing problem.
//!
//! A [`Problem`] is a [`network`] and the [`tasks`] to be served on it. [`construction`] gives a
//! first [`Solution`], and [`grouping`] finds which of its routes lie near each other. Each group
//! is improved on a [`subproblem`] that owns a small table of distances, by [`anneal`] or
//! by [`maens`]. [`mixed`] has the rules of fleets that are not all alike. [`districts`] says
//! which route should serve what. [`tidy`] makes routes easier to drive, along the [`paths`] that the
//! checker takes.
//!
//! [`postman`] has the exact flows for long routes, and [`cuts`] the inequalities for a lower bound.
//!
//! Nothing here decides what to do next: the cycles are coordinated by the caller.

pub mod anneal;
pub mod construction;
pub mod cuts;
pub mod districts;
pub mod fleet;
pub mod grouping;
pub mod halt;
pub mod maens;
pub mod mixed;
pub mod network;
pub mod paths;
pub mod postman;
pub mod problem;
pub mod random;
mod sets;
pub mod solution;
pub mod subproblem;
pub mod tasks;
#[cfg(test)]
mod testing;
pub mod tidy;

pub use fleet::Fleet;
pub use halt::Halt;
pub use problem::Problem;
pub use random::Random;
pub use solution::{Route, Solution};

/// The cost of one shortest path. It is narrow so that tables of them stay in the cache.
pub type Distance = i32;
/// A sum of distances and service costs.
pub type Cost = i64;
/// A demand, or a sum of demands.
pub type Load = i64;

/// Stands for "no path". Two of these can be added without overflow.
pub const FAR: Distance = Distance::MAX / 2;

/// Why a problem could not be set up.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// No route can serve the task, because it is too far away or cannot be reached or left.
    #[error("task {0} cannot be reached from the depot and left again")]
    OutOfReach(usize),
    /// The task is bound to a route, and no vehicle that is left can begin that.
    #[error("no vehicle is left for the route that task {0} is bound to")]
    NoVehicle(usize),
    /// Routes from outside name a way that does not exist, or do not serve every task once.
    #[error("the routes do not fit the problem")]
    ForeignRoutes,
    /// The [`Halt`] was raised first.
    #[error("the work was halted")]
    Halted,
}
