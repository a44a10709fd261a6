"""What it would cost to go on."""

import numpy as np

from seeker.engine.data.judge import aims_of
from seeker.results.figures.summary import Summary
from seeker.results.shape import NextStep
from seeker.selection.bounded.trips import COST_OVER_A_RACE
from seeker.selection.cover.forecast import race_cost
from seeker.store.records import SEARCH, SELECTION

_SECONDS_TO_SELECT, _SECONDS_TO_SEARCH = 1e-3, 1e-2  # Seeker's own, for each replication
_SECONDS_TO_START = 3.0  # a study
_BEST_SAVING = 4  # a further race may need this many times fewer replications than the last statement suggests


def cost_of_a_race(summary: Summary, delta: float) -> float:
    """The model's forecast; or where it has missed some noise, what the last statement took, scaled to this one."""
    assert summary.guarantee
    drawn = reused = selected = summary.selections_replications
    if summary.ended_with_a_final and summary.best:
        drawn, reused = min(summary.best.replications * summary.guarantee["systems"], drawn), 0
    by_the_last = drawn * ((summary.guarantee["delta"] or 0) / delta) ** 2 / _BEST_SAVING
    if summary.study.trips:
        return COST_OVER_A_RACE * max(summary.assessment.cost_of_all(delta), by_the_last)
    return max(summary.assessment.cost_of_all(delta) - reused, selected / 2, by_the_last)


def cost_of_a_cover(summary: Summary, deltas: dict[str, float]) -> float:
    """Likewise for several objectives."""
    assert summary.guarantee
    achieved = summary.guarantee["deltas"] or {}
    noisy = [each.name for each in summary.study.objectives if not summary.study.is_exact(each)]
    finer, selected = max((achieved[name] / deltas[name] for name in noisy), default=0), summary.selections_replications
    wanted = list(deltas.values())
    foreseen = race_cost(summary.assessment.front, np.array(wanted), summary.limits, aims_of(summary.study, wanted))
    return max(foreseen - selected * (not summary.finalists), selected / 2, selected * finer**2 / _BEST_SAVING)


def seconds_for(summary: Summary, step: NextStep) -> float | None:
    """The JSON leaves this out, so as not to depend on the clock."""
    if not step["replications"] or summary.study.trips:
        return None
    seconds = sum(stage.seconds for stage in summary.stages if stage.phase in (SEARCH, SELECTION))
    used = summary.replications_in(SEARCH, SELECTION)
    # Start-up makes a short study's own pace look slow. But a search that has thought for long will do so again.
    selects = "select" in (step["command"] or "")
    usual = (summary.store.replications.recent_seconds() or 0) + (_SECONDS_TO_SELECT if selects else _SECONDS_TO_SEARCH)
    seen = 0 if selects else (seconds - _SECONDS_TO_START) / max(used, 1)
    return step["replications"] * min(seconds / max(used, 1), max(usual, seen))
