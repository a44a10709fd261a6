"""A simulator that prints `900 ms` here and `1.2 s` there must not have the two compared as numbers."""

from collections.abc import Iterable

from seeker.errors import InputError, SimulatorError
from seeker.phrases import assignments
from seeker.simulators.spec import UNIT_SUFFIX, Outcome, Outputs
from seeker.store.store import Store
from seeker.study.model import Study


class UnitWatch:
    def __init__(self, study: Study, store: Store) -> None:
        earlier = next((last.outputs for last in store.replications.latest_successes()), {})
        self._keys = [name + UNIT_SUFFIX for name in study.needed_outputs]
        self._units = {key: str(earlier[key]) for key in self._keys if key in earlier}

    def objection(self, outcome: Outcome) -> SimulatorError | None:
        outputs = outcome.outputs or {}
        for key in filter(outputs.__contains__, self._keys):
            usual, unit = self._units.setdefault(key, str(outputs[key])), str(outputs[key])
            if _singular(unit) != _singular(usual):
                return SimulatorError(
                    f"The simulator gave `{key.removesuffix(UNIT_SUFFIX)}` in `{usual}`, and then in `{unit}` for "
                    f"{assignments(outcome.job.variables)} with seed {outcome.job.seed}. Seeker converts no units. "
                    f"Have it always print `{usual}`, then `seeker resume`; or start again with --fresh."
                )
        return None


def refuse_other_units(study: Study, store: Store, table: str, rows: Iterable[Outputs]) -> None:
    """A table with `81%` must not join one with `0.81`. Plain numbers may join what a simulator printed with a unit."""
    for stored, new in zip(store.replications.latest_successes(), rows, strict=False):
        for name in study.needed_outputs:
            before, now = (str(each.get(name + UNIT_SUFFIX, "")) for each in (stored.outputs, new))
            if _singular(before) != _singular(now) and (now or study.trips):
                raise InputError(
                    f"{table} has `{name}` in {now or 'plain numbers'}, and the stored replications have it in "
                    f"{before or 'plain numbers'}. Seeker converts no units, so give it as those have it."
                )


def _singular(unit: str) -> str:
    return unit.removesuffix("s") if len(unit) > 2 else unit
