"""The race's fallback for a few near ties: Rinott's two stages on fresh data, at the full alpha.

Sample sizes depend on the first stage's variances alone, so whatever sizes have been reached support
delta = max h S_i / sqrt(n_i). The second stage therefore goes in steps, and can stop or carry on.
"""

from dataclasses import replace

import numpy as np

from seeker.rounds import Round, Verdict
from seeker.selection.field import Field, Procedure
from seeker.selection.race.plan import Plan
from seeker.selection.race.track import guarded_variance
from seeker.selection.stages import select_largest
from seeker.stats.moments import Moments
from seeker.stats.rinott import rinott_constant


def two_stages(field: Field, plan: Plan) -> Procedure:
    systems, stored = np.arange(len(field)), plan.as_json()
    moments = Moments.empty(len(field))
    standing = Verdict(np.argsort(plan.ranks), pick=None, met=False)
    sizes, spread = np.full(len(field), plan.first_stage), None
    needed = np.zeros(len(field))
    while not standing.met:
        count = np.maximum(sizes - moments.n, 0)
        remaining = None if spread is None else float((np.maximum(needed, sizes) - moments.n).clip(0).sum())
        reply = yield Round(
            systems, moments.n.copy(), count, plan.stream,
            common=False, divisible=True, standing=standing, remaining=remaining, plan=stored,
        )  # fmt: skip
        moments.add(systems, reply.moments())
        if moments.n.min() < plan.first_stage:
            continue
        if spread is None:
            spread = rinott_constant(len(field), field.alpha, plan.first_stage) ** 2 * guarded_variance(moments, plan)
        needed = np.ceil(np.minimum(spread / field.delta**2, 1e12))
        met = bool((moments.n >= needed).all())
        achieved = field.delta if met else float(np.sqrt(spread / moments.n).max())
        standing = replace(select_largest(systems, moments.mean, achieved), met=met)
        reached = (moments.n / np.maximum(needed, 1)).min()
        share = min(1, reached + max(0.1 * reached, field.batch / max(needed.sum(), 1)))
        sizes = np.maximum(np.ceil(share * needed).astype(np.int64), field.drawn.get(plan.stream, 0))
    return standing
