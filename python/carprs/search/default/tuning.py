"""The default algorithm's tuning constants. A change must measure better in `benches/quality.py`.

Those of the moves are in `rust/core/src/anneal/tuning.rs`. Temperatures are multiples of the
instance's length scale, the mean distance from one service to the next.
"""

from carprs.search.grouping import Sampling

# The schedule

ITERATIONS_PER_SECOND = 100_000
"""A rough speed on one thread. It is used only to choose a strategy for a time limit."""
THREAD_ITERATIONS = 6_000
"""The least that a thread does in one cycle, so that Python's share of the time stays small."""
FIRST_ROUND = 8
"""The cycles in the first round of a search that has no budget: about half a second."""

# One solution and its groups

WAVES = 2
"""How often the routes are grouped in one cycle."""
WINDOWS = 2
"""Roughly how many windows a group opens in a wave. Each needs a table of its own."""
SAMPLING = Sampling(spare_candidates=2, tasks_per_route=3)
"""Few candidates and few tasks are quick, and they move the borders from wave to wave."""
HOT = 0.75
"""Where annealing starts: hot enough for routes to trade whole districts."""
COLD = 0.03
"""Where annealing ends. Hardly any move that raises the cost is still taken there."""
WARM = 0.2
"""The highest temperature after a warm start, which more heat would melt."""
FIRST_EXCESS_PRICE = 1.0
"""What a unit of excess counts for, in cost, when first solutions are compared as starts."""
LATE_START_SHARE = 0.6
"""The share of a search after which a start that still breaks a rule is given up."""
FULL_HEAT_EFFORT = 100
"""With fewer iterations for each task, a search starts cooler, since it can repair less."""
COARSEST = 0.7
"""The share of the services that a hurried search holds to the next, to move more at a time."""
CITY_TASKS = 5000
"""With more tasks than this, a hurried search visits each place only a few times."""
CITY_FULL_HEAT_EFFORT = 200
"""Such a search starts cooler still, in proportion to its iterations for each task below this."""
CITY_COARSEST = 0.92
"""It also holds more services together."""
FINE_EFFORT = 60
"""With this many iterations for each task, a search moves every service on its own."""
FLOW_TASKS = 200
"""A single route with more tasks than this is improved by flows, which beat crossover there."""
FLIPS = 8
"""After each job on a single route, the tries at serving each two-way street the other way."""
LARGEST_GROUP = 3000
"""The most tasks in a group. Choosing a window takes time in proportion to their number."""
FEWEST_ROUTES = 3
"""The fewest routes in a group. Fewer would have too little to trade."""

# Shedding a route

SHEDDING_EFFORT = 40
"""With fewer iterations for each task, there is no time to spread the work of a route."""
SHEDDING_SPAN = (0.25, 0.35)
"""The part of an annealing in which routes are shed. They have settled, but are still warm."""
SPREADING_END = 0.45
"""The share of an annealing after which a shed route's overload may get a vehicle again."""
SHEDDING_FULLNESS = 0.997
"""A route is shed only if the other vehicles would then be less full than this, on average."""
LIGHT_ROUTE = 0.5
"""Where vehicles cost nothing, a route is shed only if it has less than this of the mean load."""
SHEDDING_CANDIDATES = 50
"""Only so many of the lightest routes may take a shed route's work, to limit the distances."""
SHEDDING_NEIGHBOURS = 6
"""A shed route's work goes to the lightest among so many of its nearest routes."""

# Reheating

REHEAT_LEAST_EFFORT = 600
"""With fewer iterations for each task, one annealing makes better use of them than reheating."""
FIRST_ANNEALING = 0.35
"""The share of a round for the annealing of all routes that comes before reheating."""
REHEAT_TASKS = 200
"""The tasks in a reheated group, which are enough for its routes to be laid out anew."""
REHEAT = 0.3
"""The temperature of a reheated group. It changes the routes, but keeps their rough shape."""
REHEAT_ITERATIONS = 70
"""The iterations for each task of a reheated group."""

# A population

FEWEST_MEMBERS = 4
"""If the budget allows fewer members, one solution and its groups make better use of it."""
MOST_MEMBERS = 30
"""With more members than this, each would have too few children."""
FOUNDING_SHARE = 0.3
"""The share of the budget for the first members. Poor ones would waste their children's time."""
TABLE_TASKS = 400
"""A larger instance is improved one window at a time, and its children need no longer."""
LEAST_SPEED = ITERATIONS_PER_SECOND / 10
"""The slowest speed that is assumed, which bounds the length of a cycle."""
CHILD_ITERATIONS = 12_000
"""The iterations for a child with `TABLE_TASKS` tasks, enough to mend the seams of a crossover."""
FOUNDER_HEAT = 0.4
"""The first temperature with `TABLE_TASKS` tasks. With fewer, the penalty shakes them enough."""
CHILD_HEAT = 0.18
"""A child's first temperature. It is low, so that the child keeps what its parents gave it."""

# Days, and the smallest fleet

HELD_DAYS_SHARE = 0.5
"""The share of a search after which visits may leave their first days, if rules are
still broken.
"""
SHRINKING_SHARE = 0.35
"""The largest share of a round for the search for a smaller fleet."""
SHRINKING_HEAT = 0.3
"""The temperature of that search."""
SHRINKING_ITERATIONS = 8
"""The iterations for each task after which it looks whether an attempt has succeeded."""

# Balancing

EVEN_STARTS = 5
"""How many first solutions are tried. The total of each sets the cap of the next."""
LATE_TOUR = 0.9
"""A tour that breaks a rule is searched from if its makespan is below this share of the best."""
FIRST_PRICE = 1.0
"""The price of the first unit above the target. It starts low, so that the total falls first."""
LAST_PRICE = 8.0
"""The price of that unit at the end of a round, when only evenness is left to gain."""
PRICE_SCALE = 1.0
"""The excess at which the price has doubled, as a multiple of the length scale."""
FIRM_PRICE = 30.0
"""The price above a firm target, which no saving in driving should outweigh."""
FIRM_SHARE = 0.5
"""The share of the jobs that have a firm target by the end of a round."""
SQUEEZE_ITERATIONS_PER_TASK = 40
"""A squeeze repacks the best solution under a hard cap, and need not change much of it."""
MOST_SQUEEZES = 8
"""The most squeezes in a cycle. Only very small jobs have time for so many."""
LAST_STRETCH = 0.8
"""A large job is squeezed only after this share of a round. Earlier gains are soon overtaken."""

# Districts

FREE_SHARE = 0.15
"""The share of a round for the search without districts."""
PATIENT_SHARE = 0.9
"""The share of a round after which districts that still break a rule are given up."""
MENDING_SHARE = 0.75
"""The share of their search during which districts that break a rule get no further vehicle."""
MENDING_PRICE = 500.0
"""The highest price of a unit of lateness during that time."""
SETTLING_EFFORT = 10
"""The iterations for each task with which the routes of a fresh cut are annealed one by one."""
SETTLING_SHARE = 0.15
"""The largest share of the districts' budget that this may take."""
SETTLING_STAGES = 2
"""The steps of falling temperature in settling. A flow pairs the deadheading afresh after each."""
MOST_PARTITIONS = 64
"""The most cuts that are tried. Their estimates are too rough for more to find a better one."""
PARTITION_ITERATIONS = 20
"""One more cut is tried for each so many iterations that the budget has for a task."""
GATHERING = 0.012
"""The weight of borders where no districts are asked for. It only decides between equals."""
PREFERENCE_HOT = 0.4
"""The highest temperature while there are borders, which more heat would fray."""

# A front

DIRECTIONS = 12
"""The number of directions. Each moves within its band, so a few reach every point in time."""
FRONT_EFFORT = 2
"""The work spent on the directions, for each unit spent on the cheapest plan."""
ANCHORS = 5
"""The anchors of a large front. With more, each would have too little time."""
LOOSEST_ANCHOR = 1.5
"""The highest of their caps, as a multiple of the makespan at the front's first knee."""
TIGHTEST_ANCHOR = 0.75
"""The lowest, as a multiple of the geometric mean of that makespan and the shortest."""
ANCHORS_SHARE = 0.75
"""The share of a round for the anchors. The directions then spread what those have found."""
CHILD_ITERATIONS_PER_TASK = 30
"""A child with fewer iterations for each task starts cooler, since it can repair less."""
LARGEST_CHILD = 1023
"""The most tasks in a child. A larger table would take longer than the child's annealing."""
