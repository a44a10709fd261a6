"""A day at a help desk, to be replaced by your own model.

Callers wait for an agent, and hang up if the queue is full.
"""

import heapq
import json
import sys
from random import Random
from typing import Any


def simulate(inputs: dict[str, Any]) -> dict[str, float]:
    """`inputs` has the seed, the variables and the parameters. Return the outputs by name."""
    # One stream for each source of randomness: then every design meets the same callers,
    # and Seeker tells two designs apart with far fewer replications.
    arrivals = Random(f"{inputs['seed']}/arrivals")
    lengths = Random(f"{inputs['seed']}/lengths")
    free_at = [0.0] * inputs["agents"]
    queue: list[float] = []  # when each waiting caller will be answered
    now, waiting, lost = 0.0, 0.0, 0
    while (now := now + arrivals.expovariate(inputs["calls_per_minute"])) < 8 * 60:
        minutes = lengths.expovariate(1 / 6) / (1 + inputs["training"])
        queue = [answered for answered in queue if answered > now]
        if free_at[0] > now and len(queue) >= inputs["queue_limit"]:
            lost += 1
            continue
        answered = max(now, free_at[0])
        heapq.heapreplace(free_at, answered + minutes)
        queue.append(answered)
        waiting += answered - now
    return {"waiting": waiting, "lost": lost}


if __name__ == "__main__":  # as a command, it gets the same inputs as a line of JSON
    print(json.dumps(simulate(json.loads(sys.stdin.readline()))))
