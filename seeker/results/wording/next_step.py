"""The one next step that is worth its cost."""

from seeker.digits import at_most, roughly
from seeker.engine.budget.balance import open_balance
from seeker.engine.budget.dividing import FEWEST_FOR_A_PLATEAU, has_seen_all
from seeker.phrases import duration, listed, written
from seeker.results.figures.front import Front, telling_deltas
from seeker.results.figures.further_costs import cost_of_a_cover, cost_of_a_race
from seeker.results.figures.improvement import Comparison
from seeker.results.figures.reach import ends_of_ranges
from seeker.results.figures.summary import Summary
from seeker.results.shape import NextStep, SearchResult
from seeker.stats.normality import FEWEST_TO_TRUST
from seeker.store.records import OPEN, SEARCH, SHORT_RUNS

_FEWEST_WORTH_ADDING = 60  # replications, for a selection
_SHARPER = 3  # times the last selection: it halves an interval
_TOO_COSTLY = 20  # times all that has been spent
_ROOM_IN_A_CAP = 2  # times a forecast


def next_step(summary: Summary, search: SearchResult, comparison: Comparison | None, front: Front | None) -> NextStep:
    state, stopped_by = summary.state
    guarantee, advice = summary.guarantee, _Advice(summary)
    picks, better = ("states a front", "front") if front else ("picks a system", "system")
    if summary.study.trips and (state in ("searching", "selecting") or summary.store.requests.in_state(OPEN)):
        return _step("seeker ask", "prints the replications that are wanted now")
    if state == "searched" and (balance := open_balance(summary.study, summary.store)) and balance.is_spent:
        return advice.search_more(f"{picks} again")
    if state == "searched":
        return _step("seeker select", f"{picks} with a guarantee")
    if state != "finished" or not guarantee:
        return _step("seeker resume", "carries on, unless the run is still going")
    if stopped_by == SHORT_RUNS:
        return _step("seeker run --fresh", "starts again, once you have made the runs at least four times as long")
    if stopped_by == "infeasible" and summary.limits:
        return advice.search_more("searches on, best after you relax a constraint or widen a range")
    if stopped_by in ("infeasible", "failures") or search["still_improving"]:
        return advice.search_more("searches on" + f", and may find a better {better}" * search["still_improving"])
    if not guarantee.get("deltas") and guarantee["delta"] is None and guarantee["kind"] != "subset":
        return advice.select_more("gives the selection enough for a statement")
    if front:
        return _after_a_front(summary, front, advice)
    if guarantee.get("feasibility") == "not-shown":
        return advice.show_feasible(
            max(guarantee["requested_delta"] or summary.assessment.delta, guarantee["delta"] or 0)
        )
    if (delta := guarantee["requested_delta"]) and not guarantee["met"]:
        return advice.cover_all(written(delta))
    if not delta and _was_short(summary):
        return advice.search_more("may find a better system, since the search was short")
    is_noisy = summary.limits or not summary.study.has_exact_objective
    if is_noisy and summary.ended_with_a_final and summary.best and summary.best.replications < FEWEST_TO_TRUST:
        enough = FEWEST_TO_TRUST * (guarantee["systems"] + 2)
        return advice.select_more("checks the pick on enough replications to show rarer events", enough)
    if not comparison and _can_compare(summary):
        return advice.select_more("compares the pick with today's system")
    low, high = comparison.improvement["interval"] if comparison and not comparison.broken else (0, 0)
    if low < 0 < high and not delta:
        return advice.select_more("tells more sharply whether the pick beats today's system")
    if guarantee["scope"] == "finalists":
        return advice.cover_all(_as_a_flag(guarantee["delta"] or summary.assessment.delta))
    ends = [name for name, (end, value) in ends_of_ranges(summary).items() if end == "highest" or value not in (0, 1)]
    if ends := list(dict.fromkeys(name.partition("[")[0] for name in ends)):
        return advice.search_more(f"looks further, if you can first widen the range of {listed(ends, 3)}")
    return _no_command("Nothing more is likely to be worth its cost.")


def _after_a_front(summary: Summary, front: Front, advice: "_Advice") -> NextStep:
    guarantee = summary.guarantee
    assert guarantee
    requested, achieved = guarantee["requested_deltas"], guarantee["deltas"] or {}
    if guarantee.get("feasibility") == "not-shown":
        return advice.select_more("may show that the front meets the constraints")
    if all(requested.values()) and not guarantee["met"]:
        return advice.cover_front({name: delta for name, delta in requested.items() if delta})
    if not all(requested.values()) and _was_short(summary):
        return advice.search_more("may find a better front, since the search was short")
    if not front.gains and _can_compare(summary) and summary.front != [summary.current]:
        return advice.select_more("compares the front with today's system")
    wanted = {name: requested[name] or delta for name, delta in telling_deltas(front).items()}
    if summary.finalists or any(achieved[name] > delta for name, delta in wanted.items()):
        return advice.cover_front(wanted)
    if len(front.members) == 1:
        return _no_command("Nothing more is likely to be worth its cost.")
    return _no_command("Choose from the front, or go on with one objective.")


def _was_short(summary: Summary) -> bool:
    return len(summary.visited.runs.values) < FEWEST_FOR_A_PLATEAU and not has_seen_all(summary.study, summary.visited)


def _can_compare(summary: Summary) -> bool:
    return bool(summary.study.current) and not any(row.system == summary.current for row in summary.failures)


def _as_a_flag(delta: float) -> str:
    return at_most(delta).replace(",", "")


def _no_command(advice: str) -> NextStep:
    return {"advice": advice, "command": None, "replications": None}


def _step(command: str, effect: str, replications: float | None = None) -> NextStep:
    cost = None if replications is None else roughly(replications)
    return {"advice": f"`{command}` {effect}.", "command": command, "replications": cost}


class _Advice:
    def __init__(self, summary: Summary) -> None:
        self._summary = summary
        self._searched, self._selected = summary.replications_in(SEARCH), summary.selections_replications

    def search_more(self, effect: str) -> NextStep:
        """As much again as so far: less would seldom show."""
        summary, both = self._summary, max(self._searched + self._selected, _FEWEST_WORTH_ADDING)
        if not summary.study.budget:
            more = roughly(max(self._searched, _FEWEST_WORTH_ADDING))
            return _step(f"seeker resume --replications {more}", effect, more + self._selected)
        time = sum(allotment.time_limit or 0 for allotment in summary.store.allotments())
        if time and not summary.study.budget.replications:
            return _step(f"seeker resume --budget {duration(time)}", effect)
        return _step(f"seeker resume --budget {roughly(both)}", effect, both)

    def select_more(self, effect: str, at_least: float = 0) -> NextStep:
        more = roughly(max(_SHARPER * self._selected, _FEWEST_WORTH_ADDING, at_least))
        return _step(f"seeker select --replications {more}", effect, more)

    def show_feasible(self, finest: float) -> NextStep:
        """By a race, since a final does not pay for a costly margin."""
        delta = _as_a_flag(self._summary.assessment.cheap_delta(finest))
        effect = "picks a system that is shown to meet the constraints, which may be a dearer one"
        return self._race(delta, cost_of_a_race(self._summary, float(delta)), effect)

    def cover_all(self, delta: str) -> NextStep:
        return self._cover(delta, cost_of_a_race(self._summary, float(delta)))

    def cover_front(self, deltas: dict[str, float]) -> NextStep:
        cost = cost_of_a_cover(self._summary, deltas)
        return self._cover(",".join(f"{name}={written(delta)}" for name, delta in deltas.items()), cost)

    def _cover(self, delta: str, cost: float) -> NextStep:
        summary = self._summary
        if cost > _TOO_COSTLY * (self._searched + self._selected):
            return self.select_more(f"tightens the statement; delta {delta} over all would take some {roughly(cost):,}")
        if summary.guarantee and summary.guarantee["scope"] != "finalists":
            return self._race(delta, cost, "tightens the statement")
        return self._race(delta, cost, f"extends the guarantee to all {len(summary.visited.systems):,} visited systems")

    def _race(self, delta: str, cost: float, effect: str) -> NextStep:
        command, caps = f"seeker select --delta {delta}", self._summary.study.selection
        if caps.replications:
            command += f" --replications {roughly(_ROOM_IN_A_CAP * cost)}"
        if caps.time:
            command += f" --time {duration(caps.time * max(_ROOM_IN_A_CAP * cost / max(self._selected, 1), 1))}"
        return _step(command, effect + ", if its trips are enough" * bool(self._summary.study.trips), cost)
