"""Storing the results of requested replications. The first result for a request stands."""

import json
from dataclasses import dataclass, field

from seeker.engine.data.judge import judge, penalty
from seeker.engine.data.objective_values import Values, objective_values
from seeker.engine.data.repeats import doubts_about_repeats, reused_in, why_not_taken
from seeker.engine.phases.importing import is_same_result
from seeker.engine.running.units import refuse_other_units
from seeker.errors import InputError, SimulatorError
from seeker.phrases import counted, listed
from seeker.simulators.spec import OK
from seeker.store.records import FAILED, OPEN, TOLD, WITHDRAWN, Replication, Request
from seeker.store.store import Store
from seeker.study.expressions.lists import items
from seeker.study.model import Study
from seeker.study.scalars import Value
from seeker.tables.told import Asked, ToldRow, ToldTable

_FEWEST_TO_DOUBT_THE_TOOL = 4  # systems, all of which failed
_IDS_LISTED = 20
_KEPT = "Results that look like reused random numbers were kept. If they are, no statement or interval holds."
_CONTRADICTED = "Some rows were told again with other results. The first ones stand, so the statement rests on them."
_TO_CORRECT = "`seeker run --fresh` starts afresh, and the right tables can be told again without their column `id`"


@dataclass
class Told:
    """Counts of the table's rows."""

    replications: int = 0  # that were taken, failures included
    failed: int = 0
    repeats: int = 0  # of requests that had their result
    withdrawn: int = 0
    open: int = 0  # requests, afterwards
    finished: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def all_asked(store: Store) -> dict[int, Asked]:
    systems = store.systems()
    return {
        each.id: Asked(each.seed, None if each.state == WITHDRAWN else systems[each.system])
        for each in store.requests.in_state(OPEN, TOLD, WITHDRAWN)
    }


def store_told(study: Study, store: Store, table: ToldTable, keep_repeats: bool) -> Told:
    """The caller commits, so an error stores nothing."""
    requests = {each.id: each for each in store.requests.in_state(OPEN, TOLD)}
    refuse_other_units(study, store, table.name, (row.outputs for row in table.rows if not row.has_failed))
    results = _judged(study, store, table, requests)
    new = {each: row for each, row in results.items() if requests[each].state == OPEN}
    told = Told(repeats=sum(row.request in requests for row in table.rows) - len(new), notes=list(table.notes))
    told.withdrawn = sum(row.request not in requests for row in table.rows)
    told.warnings += _on_changed_results(study, store, {each: results[each] for each in results.keys() - new.keys()})
    if study.simulator.on_failure == "stop" and (failed := [each for each in new if new[each].status != OK]):
        told.warnings.append(f"Still open, since they failed and `on_failure` is `stop`: the ids {_ids(failed)}.")
        new = {each: row for each, row in new.items() if row.status == OK}
    for row in new.values():  # a failure that gets another try
        store.replications.drop(row.stream, row.system, row.position)
    store.replications.add(list(new.values()))
    store.requests.set_state(new, TOLD)

    numbers = {requests[each].trip for each in new}
    trip = [each for each in requests.values() if each.trip in numbers]
    _refuse_a_trip_of_failures(store, trip)
    if reused := reused_in(study, store, trip):
        told.warnings += _on_reused(store, reused, keep_repeats)
    told.warnings += doubts_about_repeats(study, store)
    still_open = {each.id for each in store.requests.in_state(OPEN)}
    taken = [row for each, row in new.items() if each not in still_open]
    told.replications, told.failed, told.open = len(taken), sum(row.status != OK for row in taken), len(still_open)
    told.warnings += _on_a_flat_trip(study, store, taken)
    if told.repeats:
        told.notes.append(f"Counted once: {counted(told.repeats, 'row')} whose request already had its result.")
    if told.withdrawn:
        told.warnings.append(
            f"Not taken: {counted(told.withdrawn, 'row')} of a trip that was withdrawn when the plan changed. "
            "`seeker import` can add them to the search's data."
        )
    if unreadable := sorted(still_open.intersection(table.unreadable)):
        told.warnings.append(
            f"Still open, since their results are errors or missing: the ids {_ids(unreadable)}. "
            "Run them again, or write `failed` in a column `status`."
        )
    return told


def _ids(ids: list[int]) -> str:
    return listed(map(str, ids), _IDS_LISTED)


def _judged(study: Study, store: Store, table: ToldTable, requests: dict[int, Request]) -> dict[int, Replication]:
    systems, phases = store.systems(), {stage.id: stage.phase for stage in store.stages()}
    results: dict[int, Replication] = {}
    firsts: dict[int, ToldRow] = {}
    for row in table.rows:
        if not (request := requests.get(row.request)):
            continue
        status, reason, objective = OK, "", row.objective
        if row.has_failed:
            status, reason = FAILED, "It was told as failed."
        elif objective is None:
            status, reason, objective = judge(study, systems[request.system], row.outputs)
        place = request.system, phases[request.stage], request.stage, request.round, request.stream, request.position
        outputs = None if row.has_failed else json.dumps(row.outputs)
        result = Replication(
            *place, request.seed, status, objective if status == OK else penalty(study), outputs,
            seconds=None, attempts=1, error=reason or None, settled=True,
        )  # fmt: skip
        first = firsts.setdefault(request.id, row)
        if not _agree(study, systems[request.system], results.setdefault(request.id, result), result):
            raise InputError(
                f"{table.name}, rows {first.row} and {row.row}: id {request.id} has two different results. "
                "Keep the one that was run first."
            )
    return results


def _values(study: Study, variables: dict[str, Value], row: Replication) -> Values:
    return objective_values(study, variables, row.objective, row.outputs)


def _agree(study: Study, variables: dict[str, Value], first: Replication, second: Replication) -> bool:
    if first.status != OK or second.status != OK:
        return (first.status == OK) == (second.status == OK)
    own, other = (json.loads(each.outputs or "{}") for each in (first, second))
    names = [name for name in study.needed_outputs if name in own and name in other]
    if not names:
        return all(map(is_same_result, _values(study, variables, first), _values(study, variables, second)))
    ones, others = (
        [items(each[name]) if name in study.list_outputs else [each[name]] for name in names] for each in (own, other)
    )
    return all(len(a) == len(b) and all(map(is_same_result, a, b)) for a, b in zip(ones, others, strict=True))


def _on_changed_results(study: Study, store: Store, again: dict[int, Replication]) -> list[str]:
    stored = {(row.system, row.stream, row.position): row for row in store.replications.in_order_asked()}
    systems = store.systems()
    changed = [
        each
        for each, row in again.items()
        if not _agree(study, systems[row.system], stored[row.system, row.stream, row.position], row)
    ]
    if not changed:
        return []
    _keep_in_the_result(store, _CONTRADICTED)
    return [
        f"Not taken: other results for the ids {_ids(sorted(changed))}, which were told before. The first result "
        "stands, since a choice between two would bias the statement. `seeker resume --retry-failed` opens the "
        f"failures again. If the first was a slip, {_TO_CORRECT}."
    ]


def _refuse_a_trip_of_failures(store: Store, trip: list[Request]) -> None:
    failed = {(row.system, row.stream, row.position) for row in store.replications.failures()}
    is_all = all((each.system, each.stream, each.position) in failed for each in trip)
    if is_all and len({each.system for each in trip}) >= _FEWEST_TO_DOUBT_THE_TOOL:
        raise SimulatorError(
            "Every replication of this trip has failed, so no system is blamed and the table was not taken. "
            "Fix the cause, and run them again."
        )


def _on_a_flat_trip(study: Study, store: Store, taken: list[Replication]) -> list[str]:
    results = [row for row in taken if row.status == OK]
    if len({row.system for row in results}) < _FEWEST_TO_DOUBT_THE_TOOL or study.has_exact_objective:
        return []
    systems = store.systems()
    columns = zip(*(_values(study, systems[row.system], row) for row in results), strict=True)
    noisy = {each.name: own for each, own in zip(study.objectives, columns, strict=True) if not study.is_exact(each)}
    if any(len(set(own)) > 1 for own in noisy.values()):
        return []
    what = listed(f"`{name}`" for name in noisy) if study.has_several_objectives else "objective"
    return [f"Every row has the same {what}. If the tool did not work them out, {_TO_CORRECT}."]


def _keep_in_the_result(store: Store, warning: str) -> None:
    revision = store.revisions()[-1]
    revision.warnings = sorted({*revision.warnings, warning})
    store.save_revision(revision)


def _on_reused(store: Store, reused: list[Request], keep: bool) -> list[str]:
    ids = sorted(each.id for each in reused)
    if keep:
        _keep_in_the_result(store, _KEPT)
        return [_KEPT]
    for each in reused:
        store.replications.drop(each.stream, each.system, each.position)
    store.requests.set_state(ids, OPEN)
    return [why_not_taken(_ids(ids))]
