"""The exact expected cost of each policy of inventory.py, from the distribution of the stock."""

import math
from collections import defaultdict

from inventory import MEAN_DEMAND, PERIODS, ordering_cost, stock_cost

DEMANDS = [math.exp(d * math.log(MEAN_DEMAND) - MEAN_DEMAND - math.lgamma(d + 1)) for d in range(3 * MEAN_DEMAND)]


def expected_cost(s: int, S: int) -> float:
    chances, total = {S: 1.0}, 0.0
    for _ in range(PERIODS):
        stocked = defaultdict(float)
        for level, chance in chances.items():
            if level <= s:
                total += chance * ordering_cost(S - level)
            stocked[S if level <= s else level] += chance
        chances = defaultdict(float)
        for level, chance in stocked.items():
            for demand, chance_of_demand in enumerate(DEMANDS):
                chances[level - demand] += chance * chance_of_demand
        total += sum(chance * stock_cost(level) for level, chance in chances.items())
    return total / PERIODS


if __name__ == "__main__":
    policies = [(s, S) for s in range(0, 41, 5) for S in range(20, 101, 5) if s < S]
    for cost, s, S in sorted((expected_cost(s, S), s, S) for s, S in policies)[:5]:
        print(f"s={s} S={S} cost={cost:.3f}")
