"""Kim and Nelson's (2001) fully sequential procedure, on fresh common seeds.

It promises the best system only when that leads all others by delta.
"""

import numpy as np

from seeker.errors import InputError
from seeker.rounds import Round, Verdict
from seeker.selection.field import Field, Procedure
from seeker.selection.tools.stages import FirstStage
from seeker.stats.moments import ranking

_MOST_SYSTEMS = 5000  # it keeps a variance for every pair
_OVERSHOOT_ONE_IN, _USUAL_BATCH = 10, 64  # a round may add one step in so many, or one for each such batch


def kn(field: Field, *, first_stage: FirstStage = 10) -> Procedure:
    k, delta = len(field), field.delta
    if k > _MOST_SYSTEMS:
        raise InputError(
            f"`kn` compares every pair, and takes at most {_MOST_SYSTEMS:,} systems, not {k:,}. Use `race`."
        )
    alive = np.arange(k)
    if k == 1:
        return Verdict(alive, pick=0, kind="best-if-clear", delta=delta)
    reply = yield Round(alive, np.zeros_like(alive), np.full(k, first_stage), "kn", purpose="The first stage")
    first = reply.values.reshape(k, first_stage) - reply.values[0]
    centred = first - first.mean(axis=1, keepdims=True)
    products = centred @ centred.T / (first_stage - 1)
    variances = np.maximum(np.diag(products)[:, None] + np.diag(products) - 2 * products, 0)  # of differences
    eta = ((2 * field.alpha / (k - 1)) ** (-2 / (first_stage - 1)) - 1) / 2
    openings = eta * (first_stage - 1) * variances / delta  # h^2 S^2 / (2 delta): each triangle's half-width at 0
    origin, sums, r, ahead = reply.values[0], first.sum(axis=1), first_stage, np.empty((k, 0))
    while True:
        allowance = np.maximum(openings - delta * r / 2, 0)
        kept = (sums - sums[:, None] <= allowance).all(axis=1)
        if not kept.all():
            alive, sums, ahead, openings = alive[kept], sums[kept], ahead[kept], openings[np.ix_(kept, kept)]
        order = alive[ranking(sums)]
        if len(alive) == 1 or openings.max() <= delta * r / 2:
            return Verdict(order, pick=int(order[0]), kind="best-if-clear", delta=delta)
        if not ahead.size:
            # Several steps at a time keep workers busy; each is still judged in its turn.
            steps = max(1, min(field.batch // len(alive), max(r // _OVERSHOOT_ONE_IN, field.batch // _USUAL_BATCH)))
            standing = Verdict(order, pick=None, kind="best-if-clear", met=False)
            reply = yield Round(alive, np.full(len(alive), r), np.full(len(alive), steps), "kn", standing=standing)
            ahead = reply.values.reshape(len(alive), steps) - origin
        sums, ahead, r = sums + ahead[:, 0], ahead[:, 1:], r + 1
