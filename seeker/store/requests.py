"""Queries on what has been asked of a simulator that Seeker cannot start."""

from collections.abc import Collection, Sequence

from sqlalchemy import Connection, bindparam, func, select, update

from seeker.store import schema
from seeker.store.records import OPEN, TOLD, WITHDRAWN, Request
from seeker.store.replications import insert_many

_column = schema.requests.c


class Requests:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def in_state(self, *states: str) -> list[Request]:
        query = select(*(_column[name] for name in Request._fields)).where(_column.state.in_(states))
        return [Request(*row) for row in self._connection.execute(query.order_by(_column.id))]

    def last_id(self) -> int:
        return self._connection.scalar(select(func.max(_column.id))) or 0

    def save(self, requests: Sequence[Request]) -> None:
        """They take the place of the open ones."""
        self._connection.execute(update(schema.requests).where(_column.state == OPEN).values(state=WITHDRAWN))
        if requests:
            self._connection.execute(schema.requests.delete().where(_column.id >= requests[0].id))
        insert_many(self._connection, schema.requests, Request._fields, requests)

    def renumber(self, after: int) -> None:
        requests = [each._replace(id=each.id + after) for each in self.in_state(OPEN, TOLD, WITHDRAWN)]
        self._connection.execute(schema.requests.delete())
        insert_many(self._connection, schema.requests, Request._fields, requests)

    def set_state(self, ids: Collection[int], state: str) -> None:
        if ids:
            change = update(schema.requests).where(_column.id == bindparam("request")).values(state=state)
            self._connection.execute(change, [{"request": each} for each in ids])

    def size_of_the_last_trip(self, phase: str) -> int:
        """What has been told of it."""
        query = select(func.count()).join_from(schema.requests, schema.stages).group_by(_column.trip)
        query = query.where(_column.state == TOLD, schema.stages.c.phase == phase)
        return self._connection.scalar(query.order_by(_column.trip.desc()).limit(1)) or 0

    def trips_made(self) -> dict[int, tuple[int, int]]:
        """The stage and the round of each trip of which anything has been told."""
        query = select(_column.trip, _column.stage, _column.round).where(_column.state == TOLD).distinct()
        return {trip: (stage, number) for trip, stage, number in self._connection.execute(query)}
