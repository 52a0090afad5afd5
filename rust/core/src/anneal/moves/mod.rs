//! The moves, one to a file. `search.rs` tries each as often as `mix.rs` says.

pub mod cross_exchange;
pub mod recreate;
pub mod refit;
pub mod reinsert;
pub mod relocate;
pub mod rematch;
pub mod ruin;
pub mod swap_star;
pub mod trade;
pub mod two_opt;
