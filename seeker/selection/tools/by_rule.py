"""The papers' procedures under constraints on outputs: they choose among the systems that pass a rule.

The rule judges each system alone, so feasibility is outside their guarantee.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seeker.rounds import Round, Verdict
from seeker.selection.field import Field, Procedure
from seeker.selection.tools.stages import USUAL_FIRST_STAGE
from seeker.stats.feasibility import passes_rule, violations
from seeker.stats.intervals import shown_infeasible


def among_those_that_pass(procedure: Callable[[Field], Procedure], field: Field, top_up: bool = True) -> Procedure:
    runs = field.runs
    if top_up:
        hopeful = violations(field.limits, runs) == 0
        size = np.maximum(USUAL_FIRST_STAGE, hopeful * max(limit.fewest_to_pass() for limit in field.limits))
        short = np.flatnonzero(runs.count < size)
        count = (size - runs.count)[short]
        reply = yield Round(
            short, np.zeros_like(count), count, "feasibility", common=False, purpose="Judging feasibility"
        )
        runs = runs.extended(short, count, reply.values, np.full(len(reply.values), -1), reply.excess)
    passed = passes_rule(field.limits, runs.excesses)
    kept, outside = np.flatnonzero(passed), shown_infeasible(field.limits, runs.excesses, field.alpha)

    def judged(verdict: Verdict) -> Verdict:
        infeasible, without_margin = (np.flatnonzero(~passed & which) for which in (outside, ~outside))
        return replace(verdict, infeasible=infeasible, without_margin=without_margin, feasibility="judged")

    if not len(kept):
        return judged(Verdict(kept, pick=None, met=False))

    def in_the_field(verdict: Verdict) -> Verdict:
        return judged(replace(verdict.in_field(kept, len(field)), finalists=None, closest=None))

    steps = procedure(replace(field, runs=runs.of(kept), ids=field.ids[kept], limits=(), favourite=None, drawn={}))
    try:
        request = next(steps)
        while True:
            standing = request.standing and in_the_field(request.standing)
            systems = kept[np.asarray(request.systems, np.int64)]
            request = steps.send((yield replace(request, systems=systems, standing=standing)))
    except StopIteration as end:
        return in_the_field(end.value)
