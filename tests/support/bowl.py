"""The bowl of studies.py where there is no awk. It is copied beside a study, and serves as a function or a command."""

import os
import sys
import time

LARGEST = 2**31 - 1


def noise(seed):
    """From the first three numbers of Debian's awk, an additive generator, so that a test has the same data here."""
    state = [max(int(seed), 1) * pow(16807, step, LARGEST) % LARGEST for step in range(31)]
    state += state[:3]
    while len(state) < 347:
        state.append((state[-31] + state[-3]) % 2**32)
    return sum((each >> 1) / LARGEST for each in state[-3:]) - 1.5


def simulate(x, y, seed):
    if calls := os.environ.get("BOWL_CALLS"):
        with open(calls, "a") as log:
            log.write(f"{x} {y} {seed}\n")
    if ticks := os.environ.get("BOWL_TICKS"):
        with open("clock", "a") as clock:
            clock.write(" " * int(ticks))
    time.sleep(float(os.environ.get("BOWL_NAP", 0)))
    shared, own = noise(seed), noise((seed + 7919 * x + 104729 * y) % LARGEST)
    cost = round((x - 3) ** 2 + (y - 7) ** 2 + 2 * shared + own, 10)
    return {"cost": cost, "gain": -cost}


if __name__ == "__main__":
    print("cost = {cost}\ngain = {gain}".format(**simulate(*map(int, sys.argv[1:4]))))
