"""A day in a call centre, call by call. Callers are answered in turn, and hang up when their patience runs out.

The model and all its figures are ours. When the roster shrinks, agents finish their calls, and no call is answered
until fewer are busy than the roster has. The last hour's agents stay for whoever is waiting at midnight.

Inputs:     staff (agents in each of the 24 hours)
Outputs:    abandoned (percent of callers), wait (mean seconds on hold, whether answered or not)
Randomness: one stream each for how busy the day is, the arrivals, the talk times and the patience
"""

import heapq
from random import Random

CALLS_AN_HOUR = [12, 8, 6, 6, 8, 14, 30, 60, 105, 140, 150, 130, 100, 105, 120, 115, 95, 80, 85, 70, 50, 35, 25, 16]
MEAN_TALK, MEAN_PATIENCE = 5, 3  # minutes


def calls(seed):
    """Each one's arrival, talk time and patience. All are drawn, so that every roster meets the same callers."""
    day, gaps, talk, patience = (Random(f"{seed}/{name}") for name in ("day", "arrivals", "talk", "patience"))
    busyness = day.gammavariate(100, 1 / 100)
    for hour, rate in enumerate(CALLS_AN_HOUR):
        now = 60 * hour
        while (now := now + gaps.expovariate(busyness * rate / 60)) < 60 * (hour + 1):
            yield now, talk.expovariate(1 / MEAN_TALK), patience.expovariate(1 / MEAN_PATIENCE)


def holds(staff, calls):
    """Each caller's minutes on hold, and whether they end in hanging up."""
    busy_until, now = [], 0.0  # `now` moves on to when an agent can next answer
    for arrival, talk, patience in calls:
        now = max(now, arrival)
        while now <= arrival + patience:
            while busy_until and busy_until[0] <= now:
                heapq.heappop(busy_until)
            hour = int(now // 60)
            if len(busy_until) < staff[min(hour, len(staff) - 1)]:
                heapq.heappush(busy_until, now + talk)
                yield now - arrival, False
                break
            now = min([60 * (hour + 1), *busy_until[:1]])
        else:
            yield patience, True


def simulate(staff, seed):
    minutes, hung_up = zip(*holds(staff, calls(seed)), strict=True)
    return {"abandoned": 100 * sum(hung_up) / len(hung_up), "wait": 60 * sum(minutes) / len(minutes)}
