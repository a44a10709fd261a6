"""Running a procedure on a part of the field, for as long as the allowance lasts."""

import math
from dataclasses import replace

import numpy as np

from seeker.rounds import Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.terms import Terms
from seeker.selection.field import Procedure
from seeker.stats.moments import Ints


def run_among(finalists: Ints, systems: int, steps: Procedure, terms: Terms, allowance: Allowance) -> Procedure:
    """The procedure knows only these of so many systems. It ends when only what is kept back is left."""
    standing, is_cut = Verdict(finalists, pick=None, met=False), False
    held: Verdict | None = None  # a statement in hand, which makes a reserve for a fallback needless
    try:
        request = next(steps)
        while True:
            standing = request.standing.in_field(finalists, systems) if request.standing else standing
            request = replace(request, systems=finalists[np.asarray(request.systems, np.int64)], standing=standing)
            cost = allowance.cost(request)
            if standing.delta is not None and not terms.confirms and (held or cost > allowance.spare):
                held = standing
                allowance.keep_back(0)
            fits = cost <= allowance.spare
            if is_cut or not (fits or (request.divisible and allowance.spare >= 1)):
                return replace(held or standing, met=False, unaffordable=None if request.divisible else request)
            most = allowance.for_one_round if request.divisible else math.inf
            affordable, is_last = allowance.cut_down(request, most), not fits and most == allowance.spare
            reply = yield from allowance.spend(affordable)
            is_cut = is_last or bool((reply.count < affordable.count).any())
            request = steps.send(replace(reply, budget=replace(reply.budget, left=allowance.spare)))
    except StopIteration as end:
        verdict: Verdict = end.value
        return verdict.in_field(finalists, systems)
