"""Ten jobs cross a shop of five machines. A machine that falls free takes the waiting job of the highest priority.

The model and all its figures are ours. A replication is the mean of 20 weeks, each of which starts with all ten jobs
and an empty shop. No operation is interrupted, and no machine is held for a job that has yet to reach it.

Inputs:     order (the jobs' names, the highest priority first)
Outputs:    fines (dollars a week for lateness), late (jobs a week), makespan (hours until the last is done)
Randomness: one stream for each job's processing times
"""

import heapq
from random import Random

WEEKS = 20
SHAPE = 16  # of the gamma distribution: a time's standard deviation is a quarter of its mean
JOBS = {  # the hour at which it is due, dollars for each hour after that, and its route with mean hours
    "axle": (22, 40, [("saw", 2), ("lathe", 6), ("mill", 3), ("grinder", 4)]),
    "bracket": (14, 20, [("saw", 1), ("mill", 4), ("drill", 3)]),
    "bushing": (30, 10, [("saw", 1), ("lathe", 3), ("grinder", 2)]),
    "cam": (26, 50, [("mill", 5), ("drill", 1), ("grinder", 6)]),
    "cover": (20, 30, [("mill", 3), ("drill", 4), ("grinder", 1)]),
    "flange": (18, 20, [("saw", 3), ("lathe", 4), ("drill", 5)]),
    "gear": (32, 60, [("saw", 2), ("lathe", 3), ("mill", 7), ("grinder", 3)]),
    "housing": (34, 40, [("saw", 4), ("mill", 6), ("drill", 6), ("lathe", 2)]),
    "pulley": (16, 30, [("lathe", 5), ("drill", 2), ("mill", 1)]),
    "spindle": (28, 70, [("saw", 3), ("lathe", 7), ("grinder", 7)]),
}


def completions(order, routes):
    """The hour at which each job is done. `routes` has each one's machines and hours."""
    left = {job: list(routes[job]) for job in order}
    waiting, running, busy, done, now = set(order), [], set(), {}, 0.0
    while waiting or running:
        for job in order:
            if job in waiting and left[job][0][0] not in busy:
                machine, hours = left[job].pop(0)
                waiting.remove(job)
                busy.add(machine)
                heapq.heappush(running, (now + hours, job, machine))
        now, job, machine = heapq.heappop(running)
        busy.remove(machine)
        if left[job]:
            waiting.add(job)
        else:
            done[job] = now
    return done


def simulate(order, seed):
    streams = {job: Random(f"{seed}/{job}") for job in JOBS}
    fines = late = makespan = 0
    for _ in range(WEEKS):
        # Drawn beforehand, so that a job needs the same work under every order.
        routes = {
            job: [(machine, streams[job].gammavariate(SHAPE, mean / SHAPE)) for machine, mean in route]
            for job, (_, _, route) in JOBS.items()
        }
        done = completions(order, routes)
        fines += sum(fine * max(0, done[job] - due) for job, (due, fine, _) in JOBS.items())
        late += sum(done[job] > due for job, (due, _, _) in JOBS.items())
        makespan += max(done.values())
    return {"fines": fines / WEEKS, "late": late / WEEKS, "makespan": makespan / WEEKS}
