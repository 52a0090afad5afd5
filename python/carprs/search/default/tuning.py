"""The default algorithm's tuning constants. A change must measure better in `benches/quality.py`.

Those of the moves are in `rust/core/src/anneal/tuning.rs`. Temperatures are multiples of the
instance's length scale, the mean distance from one service to the next.
"""

from carprs.search.grouping import Sampling

# The schedule

ITERATIONS_PER_SECOND = 100_000
"""Roughly, on one thread. It turns a time limit into a choice of strategy, and limits nothing."""
MIXED_SLOWDOWN = 3
"""How many times longer an iteration takes with a mixed fleet."""
DUMPING_SLOWDOWN = 10
"""The same if it also unloads, which makes routes long and each of their loads depend on order."""
THREAD_ITERATIONS = 6_000
"""The least that a thread does in one cycle, so that Python's share of the time stays small."""
FIRST_ROUND = 8
"""The cycles in the first round of a search that has no budget: about half a second."""

# One solution and its groups

WAVES = 2
"""Groupings in a cycle."""
WINDOWS = 2
"""Roughly how many a group opens in a wave, whose tables it has to repay."""
SAMPLING = Sampling(spare_candidates=2, tasks_per_route=3)
"""Few candidates and few tasks are quick, and they move the borders from wave to wave."""
HOT = 0.75
"""Where annealing starts: hot enough for routes to trade whole districts."""
COLD = 0.03
"""Where it ends: hardly any worse move is still taken."""
WARM = 0.2
"""The highest temperature after a warm start, which more heat would melt."""
FULL_HEAT_EFFORT = 100
"""Iterations for each task. A shorter search starts cooler, having no time to repair much."""
COARSEST = 0.7
"""The share of the services that a hurried search holds to the next, to move more at a time."""
FINE_EFFORT = 60
"""Iterations for each task, with which it has time to move every service on its own."""
FLOW_TASKS = 200
"""A single route with more is left to flows, which beat crossover there."""
FLIPS = 8
"""After each job on a single route, the tries at serving each two-way street the other way."""
LARGEST_GROUP = 3000
"""In tasks. Choosing a window takes time in proportion to the size of its group."""
FEWEST_ROUTES = 3
"""In a group. Fewer have too little to trade."""

# Reheating

REHEAT_LEAST_EFFORT = 600
"""Iterations for each task. With fewer, one annealing makes better use of them all."""
FIRST_ANNEALING = 0.35
"""Of a round, for the annealing of the whole that comes first."""
REHEAT_TASKS = 200
"""In a group: enough for its routes to be laid out anew."""
REHEAT = 0.3
"""It loosens a group without melting it."""
REHEAT_ITERATIONS = 70
"""For each task of a group."""

# A population

FEWEST_MEMBERS = 4
"""Where the budget allows fewer, one solution and its groups make better use of it."""
MOST_MEMBERS = 30
"""More would leave each too few children."""
FOUNDING_SHARE = 0.3
"""Of the budget. Founders must be good, or their children only repair them."""
TABLE_TASKS = 400
"""A larger instance is improved one window at a time, and its children need no longer."""
LEAST_SPEED = ITERATIONS_PER_SECOND / 10
"""It bounds the length of a cycle."""
CHILD_ITERATIONS = 12_000
"""For a full table: enough to mend the seams of a crossover."""
FOUNDER_HEAT = 0.4
"""For a full table. Fewer tasks get less, being shaken more by the swings of the penalty."""
CHILD_HEAT = 0.18
"""Mild, so that a child keeps what its parents gave it."""

# Balancing

EVEN_STARTS = 5
"""First solutions tried. Each one's total sets the cap of the next, which settles in a few."""
FIRST_PRICE = 1.0
"""For the first unit above the target. It starts low, so that the total comes down first."""
LAST_PRICE = 8.0
"""The same at the end of a round, when evenness is all that is left to gain."""
PRICE_SCALE = 1.0
"""The excess at which the price has doubled, as a multiple of the length scale."""
FIRM_PRICE = 30.0
"""The price above a firm target, which no saving in driving should outweigh."""
FIRM_SHARE = 0.5
"""Of the jobs, by the end of a round."""
SQUEEZE_ITERATIONS_PER_TASK = 40
"""A squeeze repacks the best solution under a hard cap, and need not change much of it."""
MOST_SQUEEZES = 8
"""In a cycle. Only a handful of tasks leave time for so many."""
LAST_STRETCH = 0.8
"""Of a round. Before it, a large instance's best solution is soon overtaken, and not squeezed."""

# Districts

FREE_SHARE = 0.15
"""Of a round, for the search without districts."""
PATIENT_SHARE = 0.55
"""Of a round, by when the districts must keep to the rules."""
MOST_PARTITIONS = 64
"""Cuts tried. Their estimates are too rough for more to find a better one."""
PARTITION_ITERATIONS = 10
"""For each task, the budget that pays for one more cut."""
GATHERING = 0.012
"""The weight of borders where no districts are asked for. It only decides between equals."""
HEEDING_HOT = 0.4
"""The highest temperature while there are borders, which more heat would fray."""

# A front

DIRECTIONS = 12
"""They move within their bands, so few of them reach every point in time."""
FRONT_EFFORT = 2
"""The work spent on the directions, for each unit spent on the cheapest plan."""
CHILD_ITERATIONS_PER_TASK = 30
"""A direction's child that gets fewer starts cooler, having no time to repair much."""
LARGEST_CHILD = 1023
"""Tasks. The table for a larger child would take longer than its short annealing."""
