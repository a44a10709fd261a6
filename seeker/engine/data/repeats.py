"""Whether a simulator that Seeker cannot start has used the same random numbers twice for a system."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence

from seeker.simulators.spec import OK
from seeker.stats.repeats import Results, Values, are_reused, look_repeated
from seeker.store.records import IMPORTED, Replication, Request
from seeker.store.store import Store
from seeker.study.model import Study

_REMEDY = "Every row needs random numbers of its own: pass its `seed`, or start each run on an unused stream."


def reused_in(study: Study, store: Store, trip: Sequence[Request]) -> list[Request]:
    """Those of the trip whose stored results are copies of others, beyond reasonable doubt."""
    places = {(each.system, each.stream, each.position): each for each in trip}
    results = {each.system: Results({}, []) for each in trip}
    requests = defaultdict(list)
    for row, values in _results(study, store):
        if request := places.get((row.system, row.stream, row.position)):
            results[row.system].new.append(values)
            requests[row.system].append(request)
        elif row.system in results:
            results[row.system].earlier[values] = row.seed or 0
    if not are_reused(list(results.values())):
        return []
    return [requests[system][index] for system, own in results.items() for index in own.repeats()]


def why_not_taken(ids: str) -> str:
    return (
        f"Not taken, and still open: the ids {ids}. Each repeats another result of its system digit for digit, so the "
        f"tool seems to reuse its random numbers. {_REMEDY} If they are equal by chance, add --keep-repeats."
    )


def doubts_about_repeats(study: Study, store: Store) -> list[str]:
    if not study.trips:
        return []
    samples = defaultdict(list)
    for row, values in _results(study, store):
        samples[row.system].append(values)
    if not look_repeated(list(samples.values())):
        return []
    return [
        "Replications of a system keep giving the very same result. That is fine if the model is deterministic, or its "
        f"output has only a few values. Otherwise the noise is hidden, and no statement or interval holds. {_REMEDY}"
    ]


def _results(study: Study, store: Store) -> Iterator[tuple[Replication, Values]]:
    """By what the study uses: another output, such as a run time, may differ whatever the random numbers."""
    for row in store.replications.in_order_asked():
        if row.status == OK and row.objective is not None and row.phase != IMPORTED:
            outputs = json.loads(row.outputs or "{}")
            yield row, tuple(outputs.get(name, row.objective) for name in study.needed_outputs)
