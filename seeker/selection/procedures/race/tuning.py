"""The main values that steer the race. Tuned on stored searches, they decide its cost but never its confidence."""

# Blocks. Small ones stop close to the goal; large ones lose fewer degrees of freedom and need fewer rounds.
SHARE_OF_NEED = 0.42  # of the replications that a rival is forecast to need
MOST_GROWTH = 0.9  # of those that it has, since the forecast is no better than they are
TAPER_FROM, TAPER_POWER = 20.0, 0.3  # both shares fall from this size on, as a lost degree matters less
LEAST_GROWTH = 0.09
UNDIVIDED = 4.0  # a need up to this is met in one block
FIRST_BLOCK = 4  # allowed however few it has
CHAMPIONS_NOISE = 0.3  # the share of its unshared variance that is expected to stay in a comparison

# Bets. Those that count on more room settle a poor rival sooner, and lose more on a close one.
LEAST_ROOM = 0.8  # in deltas: no bet expects a rival to be nearer to its limit than this
WEIGHT_OF_COST = 0.5  # the power of its cost by which each possible lead counts

# Scouting. It finds a better champion before the many poor rivals have been measured against a worse one.
SCOUTING_SHARE = 0.5  # it goes on until it has cost this much of what is forecast to remain
OPTIMISM = 1.7  # standard deviations in a rival's favour
OWN_SAY = 0.15  # the weight of its own data beside the shrunk estimate, since the best may be one of a kind
FEWEST_SCOUTED = 8
SHARE_SCOUTED = 0.25  # of the threats, in each round

# Changing the champion. It widens every rival's room, but costs a round and some of the evidence.
CAUTION = 0.55  # standard deviations against a challenger
DECISIVE_ADVANTAGE = 0.5  # in deltas: whatever the forecast, since at 1 the race could never end
GAIN_PER_LINK = 0.03  # the share of the cost that a change must save for each earlier one, or near ties take turns
DOUBT = 0.55  # standard deviations against each lead, when champions are compared
LEAST_ROOM_COMPARED = 0.1  # in deltas
LINK_PRICE = 3.5  # in replications, for each of the link's seeds
REOPENING_PRICE = 0.4  # in log evidence, for each rival that has any
SHORTEST_LINK = 4
CAUTION_AMONG_FEASIBLE = 1.0  # standard errors, in the choice of whom to show feasible

# The end, and large batches.
ALWAYS_WORTH_IT = 1000  # runs of the pick, to rule out losses that others have shown
BATCH_OF_A_CLUSTER, SLACK_IN_A_BATCH = 256, 16  # from the first on, a heat fills all of a batch but the second
