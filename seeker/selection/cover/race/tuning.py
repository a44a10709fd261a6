"""The values that steer the race for a cover. They decide its cost and the length of its list, never its confidence."""

# The short list. A longer one leaves every rival more room, and so is shown to cover sooner.
PRICE_OF_A_MEMBER, SHARE_FOR_A_MEMBER = 10.0, 0.03  # in replications; and on top, a share of the race's whole cost
CAUTION = 0.4  # standard errors against a candidate
HOPE = 0.6  # standard errors: the room that is hoped for in a rival that seems to have none
FREE_FOR_MEMBERS = 10.0  # seeds that two members share in any case
NEAR_THE_FRONT = 0.5  # in deltas, for a candidate
MOST_CANDIDATES, FINEST_SPACING = 60, 0.2  # more are thinned, to so many deltas apart
LENGTH_OF_A_MEMBER = 2.5  # times a rival's runs
LONG_LIST = 8  # members, beyond which one more matters less and less
PRICE_OF_A_NEW_CLAIM = 1.2  # times its forecast, so that one that is under way is not dropped lightly

# Blocks.
SHARE_OF_NEED = 0.5
MOST_GROWTH = 1.2  # of the replications that a rival has, and of those that its appraisal is worth
UNDIVIDED, SMALLEST_BLOCK, FIRST_BLOCK = 7.0, 3, 5
AS_CHEAP = 1.5  # more replications, that it is worth to show a rival dominated and not only covered

# The purse.
SHARE_AT_STAKE, SHARE_AT_STAKE_IF_SCOUTING = 0.85, 0.3  # the rest is kept for claims that are yet to come
FOR_SHARING_IT = 3.5  # the log evidence that a new claim is forecast to need, beyond that for all of alpha
LEAST_WEIGHT = 0.15  # of a doubtful claim, beside a sure one that costs as much
WORTH_KEEPING = 1.5  # times its refund: the wealth of a claim that is not wanted now
IDLE_HEATS = 3  # after which it is closed all the same

# Under a cap, the race aims at deltas that it can surely afford, and then at tighter ones.
SAFETY = 1.8  # times the forecast
STEP_OF_AIM, WIDEST_AIM = 1.2, 6.0  # factors, of the deltas

# Scouting, so that the many poor rivals are not measured against members that are then replaced.
SCOUTING_SHARE = 0.3  # it goes on until it has cost this much of what is forecast to remain
SHARE_SCOUTED = 0.3  # of the threatening rivals, in one heat
OPTIMISM, THREATENING = 1.5, 0.5  # a rival is scouted if, with so many standard errors, it leads by so many deltas

# Where a person runs each heat by hand.
MARGIN_OF_A_TRIP, MARGIN_OF_THE_LAST_TRIP = 1.2, 2.5  # times the forecast need
LONGEST_FIRST_TRIP = 12  # replications of a rival
