"""An M/M/c queue in its steady state, with the exact mean wait beside it.

Inputs:     servers, arrival_rate (the mean service time is 1)
Outputs:    wait (mean time in the queue)
Randomness: one stream each for the starting state, the arrivals and the services
"""

import heapq
import math
from random import Random

CUSTOMERS = 2000


def chances_up_to(servers: int, load: float) -> list[float]:
    """Of 0 to servers - 1 customers, and last of any more: Erlang's C."""
    weights = [load**n / math.factorial(n) for n in range(servers + 1)]
    weights[-1] /= 1 - load / servers
    return [weight / sum(weights) for weight in weights]


def exact_wait(servers: int, load: float) -> float:
    return chances_up_to(servers, load)[-1] / (servers - load)


def simulate(inputs: dict) -> dict:
    servers, load = inputs["servers"], inputs["arrival_rate"]
    start, arrivals, services = (Random(f"{inputs['seed']}/{name}") for name in ("start", "arrivals", "services"))
    # The first customer finds the steady state, so there is no warm-up to discard.
    [present] = start.choices(range(servers + 1), chances_up_to(servers, load))
    while present >= servers and start.random() < load / servers:
        present += 1
    free_at, now, waited = [0.0] * servers, 0.0, 0.0
    for _ in range(present):
        heapq.heapreplace(free_at, free_at[0] + start.expovariate(1))
    for _ in range(CUSTOMERS):
        begins = max(now, free_at[0])
        heapq.heapreplace(free_at, begins + services.expovariate(1))
        waited += begins - now
        now += arrivals.expovariate(load)
    return {"wait": waited / CUSTOMERS}
