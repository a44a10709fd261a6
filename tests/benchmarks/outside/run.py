"""One peer's run on one task: it hands out the budget, and keeps what the peer would have recommended on the way."""

from random import Random

import numpy as np

CHECKPOINTS = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0)  # shares of the budget


class OverBudget(Exception):
    pass


class Run:
    def __init__(self, task, budget, seed):
        self.task, self.budget, self.seed = task, budget, seed
        self.used, self.history, self._rng = 0, [], Random(seed)

    def evaluate(self, x, replications=1, common_seed=None):
        """The mean of so many replications. They are on fresh seeds, unless the peer chooses common ones."""
        if self.used + replications > self.budget:
            raise OverBudget
        self.used += replications
        x, rng = self.task.nearest(x), self._rng if common_seed is None else Random(f"{self.seed}/{common_seed}")
        return float(np.mean([self.task.simulate(x, rng.randrange(1, 2**31)) for _ in range(replications)]))

    def recommend(self, x):
        """The last is the peer's pick."""
        self.history.append((self.used, self.task.nearest(x)))


def checkpoints(budget):
    return [round(share * budget) for share in CHECKPOINTS]


def at_checkpoints(history, start, budget):
    """The last recommendation made within each checkpoint, or else the start."""
    return [[start, *(x for used, x in history if used <= limit)][-1] for limit in checkpoints(budget)]
