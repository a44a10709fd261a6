"""A machine shop: each casting needs operations 10, 20 and 30, on a dedicated or a flexible machine.

A reconstruction. Boesel and Nelson ("Accounting for randomness in heuristic simulation optimization")
give the four kinds of machine, their prices, the 80 hours and the target of 190 parts. They do not
publish the model, so the processing times and the rules of the floor are ours.

Inputs:     op10, op20, op30, flexible (numbers of machines)
Outputs:    throughput (parts finished in 80 hours), flow_time (their mean minutes on the floor)
Randomness: one stream for arrivals, and one for each operation's processing times
"""

import json
import sys
from collections import deque
from random import Random

import simpy

MINUTES = 80 * 60
MEAN_MINUTES = [120, 40, 56]  # of operations 10, 20 and 30
FLEXIBLE_SLOWDOWN = 1.1
MINUTES_BETWEEN_CASTINGS = 23


class Shop:
    def __init__(self, dedicated: list[int], flexible: int, seed: int) -> None:
        self.env = simpy.Environment()
        self.seed = seed
        self.idle, self.idle_flexible = list(dedicated), flexible
        self.queues = [deque() for _ in MEAN_MINUTES]
        self.flow_times = []
        self.env.process(self.arrivals())

    def arrivals(self):
        gaps = Random(f"{self.seed}/arrivals")
        streams = [Random(f"{self.seed}/operation/{index}") for index in range(len(MEAN_MINUTES))]
        while True:
            # Drawn on arrival, so that a casting needs the same work in every design of the shop.
            work = [stream.gammavariate(9, mean / 9) for stream, mean in zip(streams, MEAN_MINUTES, strict=True)]
            self.queues[0].append((self.env.now, work))
            self.dispatch()
            yield self.env.timeout(gaps.gammavariate(4, MINUTES_BETWEEN_CASTINGS / 4))

    def dispatch(self) -> None:
        """Dedicated machines go first. A flexible one takes the casting that is closest to done."""
        for operation in reversed(range(len(self.queues))):
            queue = self.queues[operation]
            while queue and (self.idle[operation] or self.idle_flexible):
                flexible = not self.idle[operation]
                self.occupy(operation, flexible, 1)
                self.env.process(self.machine(operation, flexible, queue.popleft()))

    def occupy(self, operation: int, flexible: bool, machines: int) -> None:
        if flexible:
            self.idle_flexible -= machines
        else:
            self.idle[operation] -= machines

    def machine(self, operation: int, flexible: bool, casting: tuple):
        arrived, work = casting
        yield self.env.timeout(work[operation] * (FLEXIBLE_SLOWDOWN if flexible else 1))
        self.occupy(operation, flexible, -1)
        if operation + 1 < len(self.queues):
            self.queues[operation + 1].append(casting)
        else:
            self.flow_times.append(self.env.now - arrived)
        self.dispatch()


def simulate(inputs: dict) -> dict:
    shop = Shop([inputs["op10"], inputs["op20"], inputs["op30"]], inputs["flexible"], inputs["seed"])
    shop.env.run(until=MINUTES)
    return {"throughput": len(shop.flow_times), "flow_time": sum(shop.flow_times) / len(shop.flow_times)}


if __name__ == "__main__":
    print(json.dumps(simulate(json.loads(sys.stdin.readline()))))
