"""The bowl of studies.py where there is no awk. It is copied beside a study, and serves as a function or a command."""

import os
import random
import sys
import time


def simulate(x, y, seed):
    if calls := os.environ.get("BOWL_CALLS"):
        with open(calls, "a") as log:
            log.write(f"{x} {y} {seed}\n")
    if ticks := os.environ.get("BOWL_TICKS"):
        with open("clock", "a") as clock:
            clock.write(" " * int(ticks))
    time.sleep(float(os.environ.get("BOWL_NAP", 0)))
    shared, own = (
        sum(rng.random() for _ in range(3)) - 1.5 for rng in map(random.Random, (seed, seed + 7919 * x + 104729 * y))
    )
    cost = round((x - 3) ** 2 + (y - 7) ** 2 + 2 * shared + own, 10)
    return {"cost": cost, "gain": -cost}


if __name__ == "__main__":
    print("cost = {cost}\ngain = {gain}".format(**simulate(*map(int, sys.argv[1:4]))))
