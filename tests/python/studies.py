"""A small study as a mapping, and functions for it."""

from random import Random

STUDY = {
    "variables": {"x": {"min": 2, "max": 5}},
    "objective": {"minimize": "cost"},
    "search": {"replications": 12, "method": {"name": "exhaustive", "replications": 3}},
    "selection": {"delta": 1},
}


def bowl(lowest=3):
    def simulate(x, seed):
        return {"cost": 5 * (x - lowest) ** 2 + Random(seed).random()}

    return simulate
