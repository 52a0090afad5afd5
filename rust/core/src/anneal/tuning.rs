//! The optimiser's tuning constants. A change to one must measure better in `benches/quality.py`.
//!
//! Temperatures and the lengths of jobs are the caller's: see `search/default/tuning.py`.

/// The deadheads open in a window. The table of this many fits a core's own cache.
pub const WINDOW_DEADHEADS: usize = 400;
/// The same where turns matter at most junctions, which gives each task four points of its own.
pub const TURNING_WINDOW_DEADHEADS: usize = 120;
/// The same where routes are long. Each insertion then looks at most of a window's gaps.
pub const LONG_WINDOW_DEADHEADS: usize = 200;
/// The mean number of tasks from which they count as long.
pub const LONG_ROUTE: usize = 150;
/// The stay in a window. It repays the table, and a longer one only delays the rest of the map.
pub const ITERATIONS_PER_DEADHEAD: u64 = 3;
/// In temperatures, the most that a window may lose. Beyond it, the search goes on from its best.
pub const WINDOW_SETBACK: f64 = 30.0;
/// The same for a subproblem with all the tasks, whose stay is longer, and whose best is newer.
pub const WHOLE_SETBACK: f64 = 5.0;
/// The unserved tasks in a window, for each open deadhead.
pub const UNSERVED_SHARE: f64 = 0.5;
/// Relocations look at every gap. With more tasks than this they pay only against overload.
pub const SMALL_SUBPROBLEM: usize = 200;

/// The nearest tasks kept for each: enough for a ruin to find its strings in different tours.
pub const NEIGHBOURS: usize = 16;
/// How many of those the smaller moves reach. A farther partner seldom saves any driving.
pub const REACH: usize = 5;
/// How often a trade starts from an overloaded tour while there is one, which ends overload sooner.
pub const FOCUS: f64 = 0.7;
/// The same for a ruin. It is less, since ruins do most of the work elsewhere.
pub const RUIN_FOCUS: f64 = 0.5;

/// The iterations between two adjustments of the penalty, and between two looks at the clock.
pub const BATCH: u64 = 10;
/// Each verdict moves a price up or down. The swings shake the routes as heat does, and fewer tasks
/// can follow faster ones: a step down is about 7% for 90 tasks, and 0.7% for 400.
pub const SWING: f64 = 15.0;
/// Bounds that step for a handful of tasks.
pub const LARGEST_STEP: f64 = 1.15;
/// How much larger a step up is, so that three verdicts in five are "feasible".
pub const RISE: f64 = 1.5;
/// The factor by which an overloaded tour's own weight rises at each verdict.
pub const WEIGHT_STEP: f64 = 1.1;
/// The lowest weight, where the mean is 1. A tour with less would be filled far beyond capacity.
pub const LEAST_WEIGHT: f64 = 0.6;
/// The first price of overload, as a multiple of what the capacity of one more route would cost.
/// It is high, so that a search begins with feasible routes.
pub const FIRST_MARKUP: f64 = 6.0;
/// The lowest. It is low, so that full vehicles can be repacked by way of overloaded ones.
pub const LEAST_MARKUP: f64 = 0.6;
/// With dump sites nothing is ever overloaded, so the price sinks to this and stays there.
pub const MARKUP_WITH_DUMPS: f64 = 3.0;
/// The highest price of one unit of excess, in routes. Where the rules cannot be met, a price
/// without a bound would take the rest of the search to come down.
pub const HIGHEST_PRICE: f64 = 1000.0;

/// The lowest price of being late. Below 1, so that a search can cross between feasible orders.
pub const LEAST_LATENESS_PRICE: f64 = 0.1;
/// What a prize is worth, as a multiple of what the routes so far pay for one.
pub const PRIZE_MARKUP: f64 = 2.5;
/// With more than this share of the tasks unserved, room is kept for those that are worth their cost.
pub const PLENTY: f64 = 0.15;
/// How often it is, then. The other reinsertions fill whatever room is left.
pub const CHOOSY_CHANCE: f64 = 0.9;
/// The most unserved tasks that a ruin offers the room it makes.
pub const MOST_OFFERED: usize = 16;
/// How often a mixed fleet's reinsertion passes over a tour's cheapest gap.
pub const REINSERT_BLINK: f64 = 0.01;
/// How often it first gives a task to an idle vehicle, whatever that costs.
pub const RECRUIT_CHANCE: f64 = 0.03;
/// One iteration in this many tries another vehicle for a tour, and other dumps.
pub const REFIT_EVERY: u64 = 2;
/// The same where vehicles differ only in their depots.
pub const REHOME_EVERY: u64 = 5;
/// How often a tour that changes its vehicle is also cut open where it passes the new start.
pub const ROTATION_CHANCE: f64 = 0.8;

/// The mean number of tasks that a ruin removes. Greedy insertion rebuilds few more than this well.
pub const RUIN_MEAN_REMOVED: f64 = 8.0;
/// The same for a mixed fleet, whose insertions take longer.
pub const MIXED_MEAN_REMOVED: f64 = 6.0;
/// The most services in one of its strings, so that a ruin spans several.
pub const RUIN_LONGEST: f64 = 6.0;
/// How often a ruin takes at most one string from a tour. Otherwise it may change several of a
/// route's passes through one place.
pub const ONE_STRING_CHANCE: f64 = 0.9;
/// A ruin changes more at once than the other moves, and is judged so much hotter.
pub const RUIN_HEAT: f64 = 1.5;
/// A task can save at most the way from its start to its end. A reinsertion is given up when it
/// would fail though each task that is left saved this share of that.
pub const LIKELY_SAVING: f64 = 0.7;
/// A task is offered to the ruined tours, and to those that serve this many of its neighbours.
pub const RECREATE_NEARBY: usize = 8;
/// How often tasks are offered to every tour, which finds those that only drive past.
pub const RECREATE_WIDE_CHANCE: f64 = 0.05;

/// The most services that SWAP* takes. Each length multiplies the trades to be priced.
pub const SWAP_STAR_LONGEST: usize = 3;
/// The most that it gives for them.
pub const SWAP_STAR_GIVEN: usize = 2;
/// How far along the other tour it looks for a string, either way.
pub const SWAP_STAR_SPAN: usize = 5;
/// The gaps of a tour that it tries a string in. A farther one is seldom the best.
pub const SWAP_STAR_GAPS: usize = 24;
/// The most gaps of each tour that CROSS looks at. Its work grows with the square of this.
pub const CROSS_SPAN: usize = 16;
/// The most services in a relocated string. A longer one seldom fits another vehicle.
pub const RELOCATE_LONGEST: usize = 4;

/// With fewer tasks than this, the other moves leave nothing for rematching to find.
pub const REMATCH_FEWEST_TASKS: usize = 80;
/// The partners tried for an end, by which its search branches.
pub const REMATCH_NEAREST: usize = 8;
/// The most pairs that one cycle breaks, which is the depth of that search.
pub const REMATCH_LONGEST_CYCLE: usize = 8;
/// Bounds the search from one end, which would otherwise be exponential.
pub const REMATCH_MOST_STEPS: usize = 2000;

/// With fewer tasks than this, a route is not worth pairing afresh by a flow.
pub const REPAIR_FEWEST_TASKS: usize = 80;
/// A route is re-paired only if the network has at most so many nodes for each of its tasks.
pub const REPAIR_MOST_NODES: usize = 100;

/// The largest share of the donor's routes that a child takes, so it stays like its first parent.
pub const MOST_DONATED: f64 = 0.5;
