"""The race: bounds on fresh replications that hold whenever it stops. docs/guarantee.md has the proof."""

import numpy as np

from seeker.rounds import Round, Verdict
from seeker.selection.field import Field, Procedure
from seeker.selection.race.allocation import first_sizes, next_sizes
from seeker.selection.race.plan import Plan
from seeker.selection.race.planning import make_plan
from seeker.selection.race.track import Track
from seeker.selection.race.two_stages import two_stages


def race(field: Field, *, fallback: bool = True) -> Procedure:
    if len(field) == 1 and not field.limits:
        return Verdict(np.array([0]), pick=0, delta=field.delta, gaps=np.zeros(1))
    plan = Plan.restore(field.plan, field.ids) or (yield from make_plan(field, fallback))
    if plan.first_stage:
        return (yield from two_stages(field, plan))
    track, stored = Track(field, plan), plan.as_json()
    # What an earlier selection drew comes back from the store at no cost.
    sizes = field.drawn[plan.stream] if plan.stream in field.drawn else first_sizes(track)
    remaining = None
    while True:
        systems, first, count = track.request(sizes)
        standing = track.verdict(field.delta)
        reply = yield Round(
            systems, first, count, plan.stream, divisible=True, standing=standing, remaining=remaining, plan=stored
        )
        track.add(systems, reply)
        step = next_sizes(track, field.delta, field.batch) if track.achieved()[1] > field.delta else None
        if step is None:
            return track.verdict(field.delta)
        sizes, remaining = step
