"""A simulator that prints `900 ms` here and `1.2 s` there must not have the two compared as numbers."""

from seeker.errors import SimulatorError
from seeker.phrases import assignments
from seeker.simulators.spec import UNIT_SUFFIX, Outcome, Outputs
from seeker.study.model import Study


class UnitWatch:
    def __init__(self, study: Study, earlier: Outputs) -> None:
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


def _singular(unit: str) -> str:
    return unit.removesuffix("s") if len(unit) > 2 else unit
