"""Adding replications that were made elsewhere. All of a table is stored, or none of it."""

import json
import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from seeker.engine.budget.dividing import queue_remaining_budget
from seeker.engine.data.judge import judge, penalty
from seeker.engine.data.objective_values import Values, objective_values
from seeker.engine.opening.workspace import Workspace
from seeker.engine.running.units import refuse_other_units
from seeker.errors import InputError
from seeker.phrases import counted, written
from seeker.simulators.spec import OK
from seeker.store.records import GUIDE_STREAM, IMPORTED, Replication, Stage
from seeker.study.model import Study
from seeker.study.space import Point
from seeker.tables.records import Record, Records

_SAME_WITHIN = 1e-5


@dataclass(frozen=True)
class Imported:
    replications: int
    systems: int
    repeats: int
    notes: list[str]
    warnings: list[str]
    missing: list[dict[str, object]]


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


def is_same_result(stored: float | None, offered: float | None) -> bool:
    """A spreadsheet may have rounded it."""
    if stored is None or offered is None:
        return True  # a failure is tried again by `resume --retry-failed`, not by an import
    decimals = len(written(offered).partition(".")[2])
    return math.isclose(stored, offered, rel_tol=_SAME_WITHIN) or (decimals > 0 and round(stored, decimals) == offered)


def import_records(workspace: Workspace, table: Records, keep_data: bool) -> Imported:
    """The records have been judged."""
    study, store = workspace.study, workspace.store
    refuse_other_units(study, store, table.name, (each.outputs for each in table.records if each.status == OK))
    ids = {json.dumps(values, sort_keys=True): system for system, values in store.systems().items()}
    keys = {point: json.dumps(study.space.values(point), sort_keys=True) for point in table.points}
    notes = list(table.notes)
    stored_ids = {point: ids.get(key) for point, key in keys.items()}
    records = _not_yet_stored(workspace, table, stored_ids, notes, keep_data)
    points = list(dict.fromkeys(record.point for record in records))
    if repeats := len(table.records) - len(records):
        notes.append(f"Counted once: {counted(repeats, 'replication')} that the database already had.")
    if barred := sum(not study.space.allows(point) for point in points):
        notes.append(f"Stored, but never picked: {counted(barred, 'system')} that the constraints rule out.")
    if records:
        new = [point for point in points if keys[point] not in ids]
        ids |= zip(map(keys.__getitem__, new), store.add_systems(list(map(study.space.values, new))), strict=True)
        stage = Stage(workspace.revision.id, IMPORTED, finished=True)
        store.save_stage(stage)
        rows, positions = [], Counter[tuple[int, str]]()
        for record in records:
            system, ok = ids[keys[record.point]], record.status == OK
            outputs = json.dumps(record.outputs) if ok or record.outputs else None
            error = None if ok else "It failed before it was imported."
            stream = f"{stage.id}/{GUIDE_STREAM if record.is_guide else IMPORTED}"
            place = system, IMPORTED, stage.id, 0, stream, positions[system, stream]
            result = record.seed, record.status, record.objective, outputs, record.seconds
            rows.append(Replication(*place, *result, attempts=1, error=error, settled=True))
            positions[system, stream] += 1
        store.replications.add(rows)
        store.outdate_selections()
        queue_remaining_budget(study, store, workspace.revision.id)
        store.commit()
    return Imported(len(records), len(points), repeats, notes, table.warnings, table.missing)


def _not_yet_stored(
    workspace: Workspace, table: Records, ids: dict[Point, int | None], notes: list[str], keep_data: bool
) -> list[Record]:
    study, systems, records = workspace.study, workspace.store.systems(), table.records
    variables = {point: study.space.values(point) for point in ids}
    results = {id(r): objective_values(study, variables[r.point], r.objective, r.outputs) for r in records}
    seeded: dict[tuple[int | None, int | None], Values] = {}
    unseeded, simulated = defaultdict[int, Counter[object]](Counter), set[object]()
    for row in workspace.store.replications.in_order_asked():
        result = objective_values(study, systems[row.system], row.objective, row.outputs)
        if row.seed is None:
            unseeded[row.stage][row.system, result] += 1
        elif row.settled:
            seeded[row.system, row.seed] = result
            simulated.update([] if row.phase == IMPORTED else [(row.system, row.seed)])
    differing = [
        r for r in records if not all(map(is_same_result, seeded.get((ids[r.point], r.seed), ()), results[id(r)]))
    ]
    is_reproducible = workspace.revision.reproductions and not workspace.revision.irreproducible
    for record in differing:
        if is_reproducible and (ids[record.point], record.seed) in simulated and not keep_data:
            raise InputError(
                f"{table.name}, row {record.row}: the study's simulator gave another result for this system and seed, "
                "so the table is from another model. --keep-data imports it all the same."
            )
        record.seed = None  # it evidently does not decide the result
    # Without seeds, equal values may be chance. But a table that holds all of an earlier one repeats it.
    offered = Counter[object]((ids[r.point], results[id(r)]) for r in records if r.seed is None)
    repeats = Counter[object]()
    for earlier in unseeded.values():
        if earlier <= offered - repeats:
            repeats += earlier
    fresh = []
    for record in records:
        key = ids[record.point], results[id(record)]
        if record.seed is None and repeats[key]:
            repeats[key] -= 1
        elif (ids[record.point], record.seed) not in seeded:
            fresh.append(record)
    if new := len({*map(id, differing)} & {*map(id, fresh)}):
        notes.append(
            f"Added, though the database has another result for the same system and seed: "
            f"{counted(new, 'replication')}. Check that they come from the same model."
        )
    return fresh
