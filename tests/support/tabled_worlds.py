"""`select --data` as a user would follow it: run what it asks for, until it names the final replications."""

import numpy as np

from seeker.selection.from_table import TableSelection
from seeker.stats.moments import Moments

# Larger is better. The last system leads by just over delta: its mean, the others', delta, and how to draw values.
KINDS = {
    "normal": (1.001, 0.0, 1.0, lambda rng, means: rng.normal(means, 2)),
    "Poisson counts": (-0.999, -1.5, 0.5, lambda rng, means: -rng.poisson(-means)),
    "rare wins": (0.1, 0.02, 0.07, lambda rng, means: rng.random(len(means)) < means),
    "exponential costs": (-0.999, -1.3, 0.3, lambda rng, means: -rng.exponential(-means)),
    "exponential gains": (1.301, 1.0, 0.3, lambda rng, means: rng.exponential(means)),
}


def follow_the_table(kind, k, n, rng):
    """Whether the first subset held the best, and whether the further replications found it."""
    best, others, delta, draw = KINDS[kind]
    means = np.r_[np.full(k - 1, others), best]
    samples = [draw(rng, np.full(n, mean)).astype(float) for mean in means]
    in_subset = None
    while True:
        values, count = np.concatenate(samples), np.array([len(sample) for sample in samples])
        selection = TableSelection(Moments.of(values, count), values, 0.05)
        in_subset = k - 1 in selection.subset().contenders if in_subset is None else in_subset
        further = selection.further(delta)
        for system, more in zip(further.systems, further.count, strict=True):
            samples[system] = np.append(samples[system], draw(rng, np.full(more, means[system])))
        if further.final:
            return in_subset, max(further.systems, key=lambda system: samples[system].mean()) == k - 1
