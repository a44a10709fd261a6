"""What should make a reader doubt a result."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from seeker.engine.data.repeats import doubts_about_repeats
from seeker.engine.data.warm_up import why_not_steady
from seeker.phrases import counted, listed, shown
from seeker.results.figures.front import Front
from seeker.results.figures.improvement import Comparison
from seeker.results.figures.reach import ends_of_ranges, has_never_passed, how_nearly_all_scored_the_same, stands_out
from seeker.results.figures.summary import Summary
from seeker.results.shape import Best
from seeker.results.wording.discretion import briefly, reason_of
from seeker.results.wording.normality import doubts_about_output, doubts_about_shapes
from seeker.selection.field import FALLBACK, FINAL
from seeker.stats.moments import Ints
from seeker.stats.normality import FEWEST_TO_JUDGE
from seeker.store.records import SHORT_RUNS


def warnings(summary: Summary, best: Best | None, comparison: Comparison | None, front: Front | None) -> list[str]:
    found = [*summary.objections, *summary.store.lasting_warnings()]
    found += summary.study.warnings
    found += doubts_about_repeats(summary.study, summary.store)
    found += summary.selection.warnings if summary.selection and summary.guarantee else []
    found += _doubts_about_normality(summary, front) if summary.guarantee else []
    found += _flat_objectives(summary) if front else _doubts_about_the_search(summary)
    found += [] if comparison or (front and front.gains) else _why_not_compared(summary)
    found += why_not_steady(summary.study, summary.store, [summary.best.system] if summary.best else summary.front)
    if newcomers := summary.newcomers:
        found.append(
            f"Evaluated since the selection, and so outside its guarantee: {counted(len(newcomers), 'system')} "
            f"({listed(map(str, newcomers))}). `seeker select` chooses again among all."
        )
    if best and summary.guarantee and summary.guarantee.get("feasibility") == "judged":
        found += [
            f"The pick passed the rule, but the selection's data do not show that it meets `{row['constraint']}`."
            for row in best["constraints"]
            if not row["met"]
        ]
    return list(dict.fromkeys([*found, *_on_failures(summary)]))


def _on_failures(summary: Summary) -> list[str]:
    found = []
    settled = [failure for failure in summary.failures if failure.settled]
    if excluded := sorted(summary.visited.excluded):
        kinds = Counter(failure.status for failure in settled if failure.system in summary.visited.excluded)
        found.append(
            f"Excluded for failing, and outside any guarantee: {counted(len(excluded), 'system')} "
            f"({listed(map(str, excluded))}). Failures: {listed(f'{n:,} {kind}' for kind, n in sorted(kinds.items()))}."
        )
    if penalized := sum(failure.objective is not None for failure in settled):
        found.append(f"The penalty stands in for the objective of {counted(penalized, 'failed replication')}.")
    if unsettled := len(summary.failures) - len(settled):
        found.append(
            f"Not held against any system: {counted(unsettled, 'failed replication')}, "
            "since the simulator was not seen to work afterwards."
        )
    return found


def _doubts_about_normality(summary: Summary, front: Front | None) -> list[str]:
    """Of every well-sampled system in the field, the pick first."""
    stored = summary.everything
    judged = set(np.intersect1d(stored.systems[stored.count >= FEWEST_TO_JUDGE], summary.visited.systems).tolist())
    systems = np.array([standing.system for standing in summary.ranked() if standing.system in judged], np.int64)
    runs = stored.runs_of(systems)
    if front:
        shapes = doubts_about_shapes(summary.study, systems, runs.count, None, runs.excess)
        return [*_shapes_of_objectives(summary, front, systems), *shapes]
    assumes_no_shape = summary.ended_with_a_final and summary.study.failing_value is not None
    values = None if assumes_no_shape else runs.values
    return doubts_about_shapes(summary.study, systems, runs.count, values, runs.excess)


def _shapes_of_objectives(summary: Summary, front: Front, systems: Ints) -> Iterator[str]:
    by_a_final = any(member.stream.endswith((FINAL, FALLBACK)) for member in front.members)
    runs = summary.in_all_objectives(systems)
    for column, objective in enumerate(summary.study.objectives if len(systems) else ()):
        assumes_no_shape = by_a_final and summary.study.failing_value_of(objective) is not None
        if not (assumes_no_shape or summary.study.is_exact(objective)):
            values = objective.sign * runs.objectives[:, column]
            yield from doubts_about_output(f"the objective `{objective.name}`", systems, runs.count, values)


def _why_not_compared(summary: Summary) -> list[str]:
    answer = [summary.best.system] if summary.best else summary.front if summary.has_a_statement else []
    if (
        not (summary.study.current and answer and summary.state[0] == "finished")
        or answer == [summary.current]
        or summary.state[1] == SHORT_RUNS
    ):
        return []
    failure = next((row for row in summary.failures if row.system == summary.current and row.settled), None)
    if failure and failure.objective is None:
        reason = briefly(failure.status, reason_of(failure.error, summary.study))
        return [f"There is no gain to report, since the current system failed with seed {failure.seed}. {reason}"]
    what = "front" if summary.front else "pick"
    return [f"The {what} has not been compared with the current system. `seeker select` does that."]


def _flat_objectives(summary: Summary) -> Iterator[str]:
    for column, objective in enumerate(summary.study.objectives if len(summary.visited.systems) else ()):
        if same := how_nearly_all_scored_the_same(summary.visited.runs.in_objective(column)):
            yield (
                f"Nearly all systems scored the same in `{objective.name}` ({same}), so there is little to trade it "
                "against. Check that the variables reach the model."
            )


def _doubts_about_the_search(summary: Summary) -> Iterator[str]:
    is_condition, same = summary.study.objective.is_condition, how_nearly_all_scored_the_same(summary.visited.runs)
    if is_condition and has_never_passed(summary):
        yield (
            "The pick never met the objective's condition, so nothing shows that it is any better than the others. "
            "The search may need a larger budget or wider ranges, or no system may be able to meet it."
        )
    elif same and not (is_condition and stands_out(summary)):
        advice = "For a pass or fail, write its comparisons in the objective, as in `wait <= 30`."
        yield (
            f"Nearly all systems scored the same ({same}), so the search had little to steer by. Check that the "
            f"variables reach the model. {'The condition may be too easy to meet.' if is_condition else advice}"
        )
    elif ends := ends_of_ranges(summary):
        which = listed((f"{name}={shown(value)} is its {end}" for name, (end, value) in ends.items()), 6)
        yield f"The pick is at the edge of a range ({which}). If that can be widened, a better system may lie beyond."
