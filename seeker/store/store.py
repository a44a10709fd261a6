"""Everything stored about a study. Nothing is kept until `commit`."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, Table, delete, func, insert, select, update

from seeker.phrases import storable
from seeker.store import schema
from seeker.store.records import Allotment, Revision, SeedBlock, Selection, Stage, Standing
from seeker.store.replications import Replications, insert_many
from seeker.store.requests import Requests

_PATHS = {"path", "relative_path"}


class Store:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.replications = Replications(connection)
        self.requests = Requests(connection)
        self.is_on_hold = False  # while it is in doubt which model makes the replications

    def commit(self) -> None:
        if not self.is_on_hold:
            self._connection.commit()

    def roll_back(self) -> None:
        """To the last commit, which was before any hold."""
        self._connection.rollback()
        self.is_on_hold = False

    def _rows(self, table: Table) -> Iterator[Mapping[Any, Any]]:
        return iter(self._connection.execute(select(table).order_by(table.c.id)).mappings())

    def _save(self, table: Table, record: Allotment | Revision | Stage) -> None:
        columns = {name: value for name, value in asdict(record).items() if name != "id"}
        for name in _PATHS & columns.keys():
            if storable(columns[name]) != columns[name]:  # a folder's name need not be UTF-8
                columns[name] = os.fsencode(columns[name])
        if record.id:
            self._connection.execute(update(table).where(table.c.id == record.id), columns)
        else:
            record.id = self._connection.execute(insert(table), columns).lastrowid

    def revisions(self) -> list[Revision]:
        return [
            Revision(**{**row, **{name: os.fsdecode(row[name]) for name in _PATHS}})
            for row in self._rows(schema.studies)
        ]

    def lasting_warnings(self) -> list[str]:
        """Of every revision, such as that the model changed under the stored replications."""
        return list(dict.fromkeys(warning for revision in self.revisions() for warning in revision.warnings))

    def save_revision(self, revision: Revision) -> None:
        self._save(schema.studies, revision)

    def stages(self, phase: str | None = None) -> list[Stage]:
        return [Stage(**row) for row in self._rows(schema.stages) if phase in (None, row["phase"])]

    def save_stage(self, stage: Stage) -> None:
        self._save(schema.stages, stage)

    def allotments(self) -> list[Allotment]:
        return [Allotment(**row) for row in self._rows(schema.budgets)]

    def save_allotment(self, allotment: Allotment) -> None:
        self._save(schema.budgets, allotment)

    def budget_readings(self, stage: int) -> dict[int, tuple[float, float | None, float]]:
        rows = self._connection.execute(select(schema.rounds).where(schema.rounds.c.stage == stage))
        return {row.number: (row.budget_spent, row.replications_left, row.thinking) for row in rows}

    def add_budget_reading(self, stage: int, number: int, spent: float, left: float | None, thinking: float) -> None:
        insert_many(self._connection, schema.rounds, schema.rounds.c.keys(), [(stage, number, spent, left, thinking)])

    def systems(self) -> dict[int, dict[str, Any]]:
        rows = self._connection.execute(select(schema.systems).order_by(schema.systems.c.id))
        return {system: json.loads(variables) for system, variables in rows}

    def find_system(self, variables: Mapping[str, Any]) -> int | None:
        return next((system for system, values in self.systems().items() if values == variables), None)

    def add_systems(self, variables: Sequence[Mapping[str, Any]]) -> range:
        first = (self._connection.scalar(select(func.max(schema.systems.c.id))) or 0) + 1
        rows = [(first + offset, json.dumps(values)) for offset, values in enumerate(variables)]
        insert_many(self._connection, schema.systems, ("id", "variables"), rows)
        return range(first, first + len(rows))

    def drop_unsimulated_systems(self) -> None:
        """Those that a search proposed just as its budget ran out."""
        simulated = select(schema.replications.c.id).where(schema.replications.c.system == schema.systems.c.id)
        self._connection.execute(delete(schema.systems).where(~simulated.exists()))

    def seed_blocks(self, stream: str) -> list[SeedBlock]:
        table = schema.seed_blocks
        query = select(*(table.c[name] for name in SeedBlock._fields)).where(table.c.stream == stream)
        return [SeedBlock(*row) for row in self._connection.execute(query.order_by(table.c.id))]

    def add_seed_blocks(self, blocks: Sequence[SeedBlock]) -> None:
        insert_many(self._connection, schema.seed_blocks, SeedBlock._fields, blocks)

    def seed_counters(self) -> dict[str, int]:
        """For each scramble, how far its counter has been handed out."""
        table = schema.seed_blocks
        query = select(table.c.scramble, func.max(table.c.counter + table.c.size)).group_by(table.c.scramble)
        return dict(iter(self._connection.execute(query)))

    def current_selection(self) -> Selection | None:
        """The latest, unless more search or a changed study has outdated it."""
        table = schema.selections
        row = self._connection.execute(select(table).order_by(table.c.id.desc()).limit(1)).mappings().first()
        return None if row is None or row["outdated"] else Selection(**row)

    def selections(self) -> list[Selection]:
        return [Selection(**row) for row in self._rows(schema.selections)]

    def selection_stages(self, origin: int) -> list[int]:
        """Of the selections that carry on from one another."""
        return [selection.id for selection in self.selections() if selection.origin == origin]

    def save_selection(self, selection: Selection) -> None:
        self._connection.execute(insert(schema.selections).prefix_with("OR REPLACE"), vars(selection))

    def outdate_selections(self) -> None:
        self._connection.execute(update(schema.selections).values(outdated=True))

    def standings(self, selection: int) -> list[Standing]:
        """The contenders first, in their order."""
        table = schema.selection_systems
        query = select(*(table.c[name] for name in Standing._fields)).where(table.c.selection == selection)
        rows = self._connection.execute(query.order_by(table.c.rank.is_(None), table.c.rank, table.c.system))
        return [Standing(*row) for row in rows]

    def set_standings(self, selection: int, standings: Iterable[Standing]) -> None:
        table = schema.selection_systems
        self._connection.execute(delete(table).where(table.c.selection == selection))
        rows = [(selection, *standing) for standing in standings]
        insert_many(self._connection, table, ("selection", *Standing._fields), rows)
