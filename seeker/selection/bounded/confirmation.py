"""The pick and the current system on seeds that played no part in the choice, so that plain intervals hold."""

from dataclasses import replace

import numpy as np

from seeker.rounds import Verdict
from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.sample import CommonSample
from seeker.selection.bounded.terms import Terms
from seeker.selection.field import CONFIRMATION, Field, Procedure


def confirmation(field: Field, terms: Terms, allowance: Allowance, verdict: Verdict, most: float) -> Procedure:
    assert verdict.pick is not None
    systems = np.unique([verdict.pick, verdict.pick if terms.current is None else terms.current])
    if not field.exact:
        field = replace(field, runs=terms.all_runs())  # for the jumps that the procedure has seen
    yield from allowance.read()
    sample = CommonSample(field, terms, allowance, CONFIRMATION, systems)
    yield from sample.fill(systems, verdict, np.ceil(most))
    if sample.size([verdict.pick]) < 2:
        return verdict
    estimate = sample.estimate(verdict.pick, field.alpha, sample.shape(0))
    return replace(verdict, estimate=estimate, warnings=verdict.warnings + sample.warnings(verdict.pick))
