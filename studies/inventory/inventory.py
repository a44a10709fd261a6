"""An (s, S) inventory: when the stock has fallen to s or below, order up to S.

Orders arrive at once, demand is Poisson, and unmet demand waits. exact.py computes the expected cost
of this very model, so the best policy is known.

Inputs:     s, S
Outputs:    cost (for each period)
Randomness: one stream, for the demands
"""

import math
import sys
from random import Random

PERIODS = 30
MEAN_DEMAND = 25
COST_OF_AN_ORDER, COST_OF_A_UNIT, COST_OF_HOLDING, COST_OF_BACKLOG = 32, 3, 1, 5


def ordering_cost(units: int) -> float:
    return COST_OF_AN_ORDER + COST_OF_A_UNIT * units


def stock_cost(level: int) -> float:
    return COST_OF_HOLDING * max(level, 0) + COST_OF_BACKLOG * max(-level, 0)


def poisson(rng: Random, mean: float) -> int:
    count, chance = 0, math.exp(-mean)
    left = rng.random() - chance
    while left > 0 and chance > 0:
        count += 1
        chance *= mean / count
        left -= chance
    return count


def simulate(inputs: dict) -> dict:
    demands = Random(inputs["seed"])
    level, total = inputs["S"], 0.0
    for _ in range(PERIODS):
        if level <= inputs["s"]:
            total += ordering_cost(inputs["S"] - level)
            level = inputs["S"]
        level -= poisson(demands, MEAN_DEMAND)
        total += stock_cost(level)
    return {"cost": total / PERIODS}


if __name__ == "__main__":
    inputs = dict(zip(("s", "S", "seed"), map(int, sys.argv[1:]), strict=True))
    print("cost =", simulate(inputs)["cost"])
