"""Queries on the replications, of which there can be millions."""

import json
import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, Connection, Table, bindparam, false, func, null, or_, select, true, tuple_, update

from seeker.rounds import block_length
from seeker.stats.common_seeds import Runs
from seeker.stats.moments import Floats, Ints
from seeker.store import schema
from seeker.store.records import GUIDE_STREAM, IMPORTED, OPEN, SELECTION, Replication, Success

_ROWS_AT_ONCE = 20_000
_OK = "ok"
Measure = Callable[[int, str], Sequence[float]]  # of a system and its outputs, as JSON
_column = schema.replications.c
_IS_GUIDE = (_column.phase == IMPORTED) & _column.stream.endswith(GUIDE_STREAM)
# Those that are told first may be the fast runs or the good ones, so none counts until its whole trip is told.
_request = schema.requests.c
_AWAITS_ITS_TRIP = tuple_(_column.stage, _column.round).in_(
    select(_request.stage, _request.round).where(_request.state == OPEN)
)


def insert_many(connection: Connection, table: Table, columns: Sequence[str], rows: Sequence[Any]) -> None:
    """Tuples go straight to the driver, at a third of the cost of mappings."""
    if rows:
        names, marks = ", ".join(f'"{name}"' for name in columns), ", ".join("?" * len(columns))
        connection.exec_driver_sql(f"INSERT INTO {table.name} ({names}) VALUES ({marks})", rows)


@dataclass(frozen=True)
class Samples:
    """Objective values, system after system, in an order that does not depend on how they arrived."""

    systems: Ints
    count: Ints
    values: Floats
    seeds: Ints  # -1 where unknown
    measures: Floats | None = None  # a row for each value, if a `Measure` was given

    @property
    def runs(self) -> Runs:
        return Runs(self.count, self.values, self.seeds, self.measures)

    def runs_of(self, systems: Ints) -> Runs:
        return self.runs.of(np.searchsorted(self.systems, systems))


class Replications:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def add(self, rows: Sequence[Replication]) -> None:
        insert_many(self._connection, schema.replications, Replication._fields, rows)

    def lookup(self, stream: str, systems: Ints, first: Ints, count: Ints) -> Iterator[Sequence[Any]]:
        """For what is stored of these requests: the request's index, position, objective, `settled` and outputs."""
        requests = json.dumps(np.column_stack((systems, first, first + count)).tolist())
        yield from self._connection.exec_driver_sql(
            "SELECT request.key, position, objective, settled, outputs FROM json_each(?) AS request "
            "CROSS JOIN replications ON system = json_extract(request.value, '$[0]') AND stream = ? "
            "AND position >= json_extract(request.value, '$[1]') AND position < json_extract(request.value, '$[2]')",
            (requests, stream),
        )

    def drop_failure(self, stream: str, system: int, position: int) -> None:
        self._connection.execute(
            schema.replications.delete().where(_at(stream, system, position), _column.status != _OK)
        )

    def drop(self, stream: str, system: int, position: int) -> None:
        self._connection.execute(schema.replications.delete().where(_at(stream, system, position)))

    def settle(self, stream: str, system: int, position: int, objective: float | None) -> None:
        change = update(schema.replications).where(_at(stream, system, position))
        self._connection.execute(change.values(settled=True, objective=objective))

    def unsettle_failures(self) -> int:
        change = update(schema.replications).where(_column.status != _OK)
        return self._connection.execute(change.values(settled=False, objective=None)).rowcount

    def rejudge(self, rows: Sequence[dict[str, Any]]) -> None:
        """Each has `row`, the id, and the columns to change."""
        if rows:
            self._connection.execute(update(schema.replications).where(_column.id == bindparam("row")), rows)

    def counts_by_stage(self) -> Counter[int]:
        query = select(_column.stage, func.count()).where(_column.settled).group_by(_column.stage)
        return Counter(dict(iter(self._connection.execute(query))))

    def seeds(self) -> Ints:
        query = select(_column.seed).where(_column.seed.is_not(None)).distinct()
        return np.fromiter(self._connection.scalars(query), np.int64)

    def drawn(self, stages: Collection[int]) -> list[tuple[str, int, int]]:
        """How far these stages took each system in each stream: stream, system, end."""
        query = select(_column.stream, _column.system, func.max(_column.position) + 1).where(_column.stage.in_(stages))
        rows = self._connection.execute(query.group_by(_column.stream, _column.system))
        return [(stream, system, end) for stream, system, end in rows]

    def newcomers(self, stage: int) -> list[int]:
        """The systems that were first simulated after this stage."""
        query = select(_column.system).where(~_IS_GUIDE).group_by(_column.system)
        return list(self._connection.scalars(query.having(func.min(_column.stage) > stage)))

    def count_systems(self) -> int:
        return self._connection.scalar(select(func.count(_column.system.distinct())).where(~_IS_GUIDE)) or 0

    def recent_seconds(self) -> float | None:
        """The mean run time of the latest replications."""
        latest = select(_column.seconds).where(_column.seconds.is_not(None)).order_by(_column.id.desc()).limit(500)
        mean: float | None = self._connection.scalar(select(func.avg(latest.subquery().c.seconds)))
        return mean

    def latest_successes(self, most: int = 1, after: int = 0, up_to: float = math.inf) -> list[Success]:
        """Of those with an id in this range that were not imported; the latest first."""
        query = select(schema.systems.c.variables, _column.seed, _column.outputs)
        query = query.join_from(schema.replications, schema.systems)
        query = query.where(_column.status == _OK, _column.phase != IMPORTED, _column.id > after, _column.id <= up_to)
        rows = self._connection.execute(query.order_by(_column.id.desc()).limit(most))
        return [Success(json.loads(variables), seed, json.loads(outputs or "{}")) for variables, seed, outputs in rows]

    def last_id(self) -> int:
        return self._connection.scalar(select(func.max(_column.id))) or 0

    def has_guides(self) -> bool:
        return self._connection.scalar(select(_column.id).where(_IS_GUIDE).limit(1)) is not None

    def any_success(self) -> bool:
        return self._connection.scalar(select(_column.id).where(_column.status == _OK).limit(1)) is not None

    def first_visits(self, phase: str | None = None) -> tuple[dict[int, int], int]:
        """Outside selections, or in one phase: each system's first replication, in the order asked; and the total."""
        order = (_column.stage, _column.round, _column.system)
        counted = _column.phase == phase if phase else _column.phase != SELECTION
        query = select(_column.system, func.count()).where(counted).group_by(*order).order_by(*order)
        firsts: dict[int, int] = {}
        total = 0
        for system, count in self._connection.execute(query):
            firsts.setdefault(system, total + 1)
            total += count
        return firsts, total

    def failures(self) -> list[Replication]:
        query = _whole_rows().where(_column.status != _OK)
        ordered = query.order_by(_column.stage, _column.round, _column.system, _column.position)
        return [Replication(*row) for row in self._connection.execute(ordered)]

    def in_order_asked(self, system: int | None = None, whole_trips: bool = False) -> Iterator[Replication]:
        query = _whole_rows().where(true() if system is None else _column.system == system)
        query = query.where(~_AWAITS_ITS_TRIP) if whole_trips else query
        ordered = query.order_by(_column.stage, _column.round, _column.system, _column.stream, _column.position)
        return (Replication(*row) for row in self._connection.execute(ordered))

    def pages(self) -> Iterator[Sequence[Any]]:
        """Every row, in pages that are safe to change while reading."""
        last = 0
        query = select(schema.replications).order_by(_column.id).limit(_ROWS_AT_ONCE)
        while page := self._connection.execute(query.where(_column.id > last)).all():
            yield page
            last = page[-1].id

    def output_names(self) -> list[str]:
        names = self._connection.exec_driver_sql(
            "SELECT DISTINCT output.key FROM replications, json_each(replications.outputs) AS output"
        )
        return sorted(names.scalars())

    def output_means(self, largest: float) -> dict[int, dict[str, float]]:
        """By system, of the outputs that are numbers up to `largest`, over the replications with an objective."""
        output = func.json_each(_column.outputs).table_valued("key", "value", "type", joins_implicitly=True)
        query = select(_column.system, output.c.key, func.avg(output.c.value)).where(
            _column.objective.is_not(None),
            ~_IS_GUIDE,
            ~_AWAITS_ITS_TRIP,
            output.c.type.in_(("integer", "real", "true", "false")),
        )
        query = query.group_by(_column.system, output.c.key)
        means: dict[int, dict[str, float]] = {}
        for system, name, mean in self._connection.execute(
            query.having(func.max(func.abs(1.0 * output.c.value)) <= largest)
        ):
            means.setdefault(system, {})[name] = mean
        return means

    def before(self, stage: int | None, reusable: Iterable[str], measure: Measure | None, with_guides: bool) -> Samples:
        """What a stage may start from: all earlier data but those that a selection's outputs steered."""
        earlier = true() if stage is None else _column.stage < stage
        earlier = earlier if with_guides else earlier & ~_IS_GUIDE
        return self._samples(earlier & ((_column.phase != SELECTION) | _on_one_of(reusable)), measure)

    def of_stages(self, stages: Collection[int], measure: Measure | None = None, but: Iterable[str] = ()) -> Samples:
        """`but` names streams to leave out."""
        return self._samples(_column.stage.in_(stages) & ~_IS_GUIDE & ~_on_one_of(but), measure)

    def _samples(self, condition: ColumnElement[bool], measure: Measure | None) -> Samples:
        columns = (
            _column.system,
            _column.stream,
            _column.position,
            _column.objective,
            func.coalesce(_column.seed, -1),
        )
        query = select(*columns, _column.outputs if measure else null()).where(
            condition, _column.objective.is_not(None), ~_AWAITS_ITS_TRIP
        )
        result = self._connection.execute(query.order_by(_column.system, _column.stream, _column.position))
        streams: dict[str, int] = {}
        labels, values = [np.empty((4, 0), np.int64)], [np.empty(0)]
        measures: list[Sequence[float]] = []
        for rows in result.partitions(_ROWS_AT_ONCE):
            system, stream, position, objective, seed, outputs = zip(*rows, strict=True)
            measures += map(measure, system, outputs) if measure else ()
            numbered = [streams.setdefault(name, len(streams)) for name in stream]
            labels.append(np.array([system, numbered, position, seed], np.int64))
            values.append(np.array(objective, float))
        systems, stream_numbers, positions, seeds = np.concatenate(labels, axis=1)
        lengths = np.array(list(map(block_length, streams)), np.int64)[stream_numbers]
        kept = _unbroken(systems, stream_numbers, positions, lengths)
        ids, count = np.unique(systems[kept], return_counts=True)
        return Samples(
            ids, count, np.concatenate(values)[kept], seeds[kept], np.array(measures, float)[kept] if measures else None
        )


def _unbroken(systems: Ints, streams: Ints, positions: Ints, block_lengths: Ints) -> np.ndarray:
    """Rows before the first gap in their stream or block. Those after one finished early, and so are biased."""
    index = np.arange(len(systems))
    blocks = np.floor_divide(positions, block_lengths, out=np.zeros_like(positions), where=block_lengths > 0)
    starts = np.logical_or.reduce([np.diff(each, prepend=-1) != 0 for each in (systems, streams, blocks)])
    return np.asarray(positions - blocks * block_lengths == index - np.maximum.accumulate(np.where(starts, index, 0)))


def _on_one_of(streams: Iterable[str]) -> ColumnElement[bool]:
    return or_(false(), *(_column.stream.endswith(f"/{name}") for name in streams))


def _at(stream: str, system: int, position: int) -> ColumnElement[bool]:
    return (_column.system == system) & (_column.stream == stream) & (_column.position == position)


def _whole_rows() -> Any:
    return select(*(_column[name] for name in Replication._fields))
