"""Tables with several objectives whose true means are known, for `select --data`. Larger is better."""

import numpy as np

from seeker.selection.from_table.cover import TableCover
from tests.support.front_worlds import is_true_cover

ALPHA = 0.05
# How to draw values with these means, which are negative, as costs are.
KINDS = {
    "normal": lambda rng, means: rng.normal(means, 2),
    "exponential costs": lambda rng, means: -rng.exponential(-means),
    "exponential gains": lambda rng, means: rng.exponential(8 + means) - 8,
    "Poisson counts": lambda rng, means: -rng.poisson(-means),
    "rare counts": lambda rng, means: -10 * rng.poisson(-means / 10),
}
FIELDS = ("two tied", "near ties", "exact cost", "unlike scales", "three objectives")


def true_means(field):
    """Each system on the front has a twin that it beats by a little."""
    if field == "two tied":
        return np.array([[-4.0, -4.0], [-4.1, -4.1]])
    along = np.linspace(-1, 1, 4) * (3.7 if field == "unlike scales" else 1)
    front = np.column_stack([-4 + along, -4 - along, -4 + along**2][: 3 if field == "three objectives" else 2])
    return np.vstack([front, front - 0.1])


def drawn(kind, field, means, count, rng):
    rows = np.repeat(means, count, axis=0)
    values = KINDS[kind](rng, rows).astype(float)
    if field == "exact cost":
        values[:, 0] = rows[:, 0]
    return values


def one_table(kind, field, n, rng, with_deltas):
    """Whether it made a statement, whether that was true, and whether all the bounds were."""
    means = true_means(field)
    count = np.full(len(means), n)
    table = TableCover(drawn(kind, field, means, count, rng), count, ALPHA)
    # Too fine to be reached, so that the statement is the tightest that the bounds allow.
    found = table.cover(np.full(means.shape[1], 0.05 if with_deltas else np.nan))
    stated = found.deltas is not None
    bounded = ((table.low <= means + 1e-9) & (means - 1e-9 <= table.high)).all()
    return stated, not stated or is_true_cover(means, means[found.members], found.deltas), bool(bounded)
