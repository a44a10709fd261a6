"""Adding replications that were made elsewhere. All of a table is stored, or none of it."""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass

from seeker.engine.judge import judge, penalty
from seeker.engine.searching import queue_remaining_budget
from seeker.engine.workspace import Workspace
from seeker.errors import InputError
from seeker.phrases import counted
from seeker.simulators.spec import OK
from seeker.store.records import IMPORTED, Replication, Stage
from seeker.study.model import Study
from seeker.study.space import Point
from seeker.tables.records import Record, Records


@dataclass(frozen=True)
class Imported:
    replications: int
    systems: int
    repeats: int
    notes: list[str]


def judged(study: Study, table: Records) -> Records:
    """Gives each record its objective, or refuses the table."""
    only_output = study.objective.tree.operator == "name" and study.objective.names == study.needed_outputs
    for record in table.records:
        if record.status != OK:
            record.objective = penalty(study)
        elif record.objective is None:
            status, reason, record.objective = judge(study, study.space.values(record.point), record.outputs)
            if status != OK:
                raise InputError(f"{table.name}, row {record.row}: {reason}")
        elif study.output_constraints:
            raise InputError(
                f"{table.name} gives only the objective, but the constraints need each replication's outputs."
            )
        elif only_output:
            record.outputs[study.needed_outputs[0]] = record.objective
    return table


def import_records(workspace: Workspace, table: Records) -> Imported:
    """The records have been judged."""
    study, store = workspace.study, workspace.store
    ids = {json.dumps(values, sort_keys=True): system for system, values in store.systems().items()}
    keys = {point: json.dumps(study.space.values(point), sort_keys=True) for point in table.points}
    records = _not_yet_stored(workspace, table.records, {point: ids.get(key) for point, key in keys.items()})
    points = list(dict.fromkeys(record.point for record in records))
    notes = list(table.notes)
    if repeats := len(table.records) - len(records):
        notes.append(f"Counted once: {counted(repeats, 'replication')} that the database already had.")
    if barred := sum(not study.space.allows(point) for point in points):
        notes.append(f"Stored, but never picked: {counted(barred, 'system')} that the constraints rule out.")
    if records:
        new = [point for point in points if keys[point] not in ids]
        ids |= zip(map(keys.__getitem__, new), store.add_systems(list(map(study.space.values, new))), strict=True)
        stage = Stage(workspace.revision.id, IMPORTED, finished=True)
        store.save_stage(stage)
        rows, positions = [], Counter[int]()
        for record in records:
            system, ok = ids[keys[record.point]], record.status == OK
            outputs = json.dumps(record.outputs) if ok or record.outputs else None
            error = None if ok else "It failed before it was imported."
            place = system, IMPORTED, stage.id, 0, f"{stage.id}/{IMPORTED}", positions[system]
            result = record.seed, record.status, record.objective, outputs, record.seconds
            rows.append(Replication(*place, *result, attempts=1, error=error, settled=True))
            positions[system] += 1
        store.replications.add(rows)
        store.outdate_selections()
        queue_remaining_budget(study, store, workspace.revision.id)
        store.commit()
    return Imported(len(records), len(points), repeats, notes)


def _not_yet_stored(workspace: Workspace, records: list[Record], ids: dict[Point, int | None]) -> list[Record]:
    seeded, unseeded = set(), defaultdict[int, Counter[object]](Counter)
    for row in workspace.store.replications.in_order_asked():
        if row.seed is None:
            unseeded[row.stage][row.system, row.objective] += 1
        elif row.settled:
            seeded.add((row.system, row.seed))
    # Without seeds, equal values may be chance. But a table that holds all of an earlier one repeats it.
    offered = Counter[object]((ids[record.point], record.objective) for record in records if record.seed is None)
    repeats = Counter[object]()
    for earlier in unseeded.values():
        if earlier <= offered - repeats:
            repeats += earlier
    fresh = []
    for record in records:
        key = ids[record.point], record.objective
        if record.seed is None and repeats[key]:
            repeats[key] -= 1
        elif (ids[record.point], record.seed) not in seeded:
            fresh.append(record)
    return fresh
