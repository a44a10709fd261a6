"""The connection to a Dask scheduler."""

import asyncio
import json
import logging
import uuid
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import distributed

from seeker.errors import InputError

# Most of Dask has no types.
_connect: Callable[..., Any] = distributed.Client
_rpc: Callable[..., Any] = distributed.rpc
_security: Callable[..., Any] = distributed.Security
SECONDS_TO_CONNECT = 10
_SECONDS_TO_FETCH = 10
_MOST_PLACEHOLDERS = 256
_RESOURCE_THAT_NOBODY_HAS = "seeker-placeholder"


def other_dask(version: str) -> str | None:
    """Dask's messages change between releases, with no promise that two can work together."""
    ours = metadata.version("distributed")
    return None if version == ours else f"has Dask {version}, and Seeker here has {ours}"


class Scheduler:
    """Its methods raise OSError once it is gone."""

    def __init__(self, address: str) -> None:
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        try:
            if address.endswith(".json") and not Path(address).is_file():
                raise OSError("there is no such file")
            with warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(1) as outside_any_event_loop:
                version = outside_any_event_loop.submit(asyncio.run, _version_at(address)).result()
                if mismatch := other_dask(version):
                    raise InputError(f"The scheduler at {address} {mismatch}. Install the same version on both.")
                where = {"scheduler_file" if address.endswith(".json") else "address": address}
                self._client = _connect(**where, timeout=SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, RuntimeError, KeyError) as error:
            raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
        self._placeholders: list[Any] = []

    @property
    def is_connected(self) -> bool:
        return bool(self._client.status == "running")

    def workers(self) -> dict[str, dict[str, Any]]:
        if not self.is_connected:
            raise OSError
        return dict(self._client.sync(self._client.scheduler.identity)["workers"])

    def versions(self, workers: Sequence[str], seconds: float) -> dict[str, str]:
        """Of Dask, on those that answer. This needs no pickling, which may be just what they cannot agree on."""
        ask = {"msg": {"op": "versions"}, "workers": list(workers), "on_error": "ignore"}
        with suppress(TimeoutError):
            answers = self._client.sync(self._client.scheduler.broadcast, **ask, callback_timeout=seconds)
            return {address: _version_in(answer) for address, answer in answers.items()}
        return {}

    def call(
        self, function: Callable[..., Any], *arguments: Any, workers: Sequence[str], seconds: float
    ) -> dict[str, Any]:
        """Each worker's answer or exception; nothing if they take too long."""

        async def ask() -> Any:
            return await self._client.run(function, *arguments, workers=list(workers), on_error="return")

        with suppress(TimeoutError):
            return dict(self._client.sync(ask, callback_timeout=seconds)) if workers else {}
        return {}

    def start(self, function: Callable[[Any], Any], arguments: Sequence[Any], **placement: Any) -> list[Any]:
        """A future for each argument. Dask takes tasks whose keys begin alike to last equally long."""
        keys = [f"seeker-{uuid.uuid4().hex}" for _ in arguments]
        return list(self._client.map(function, arguments, key=keys, **placement))

    def results(self, futures: Sequence[Any]) -> list[Any]:
        """Each one's result or exception. They are fetched together, with a limit in case their worker dies."""

        async def fetch() -> list[Any]:
            waits = (self._client.gather(future, asynchronous=True) for future in futures)
            return await asyncio.gather(
                *(asyncio.wait_for(w, _SECONDS_TO_FETCH) for w in waits), return_exceptions=True
            )

        return list(self._client.sync(fetch)) if futures else []

    def show_demand(self, tasks: int) -> None:
        """An adaptive cluster grows by the tasks that wait. Ours wait here, so it gets as many that can never run."""
        tasks = min(tasks, _MOST_PLACEHOLDERS)
        # A restart of the cluster cancels them.
        self._placeholders = [future for future in self._placeholders if not future.done()][:tasks]
        if more := tasks - len(self._placeholders):
            self._placeholders += self.start(abs, [0] * more, resources={_RESOURCE_THAT_NOBODY_HAS: 1})

    def close(self) -> None:
        self._placeholders.clear()
        with suppress(OSError):
            self._client.close(timeout=5)


async def _version_at(address: str) -> str:
    """Asked before a client is made, since that hangs or fails obscurely with another version."""
    address = json.loads(Path(address).read_bytes())["address"] if address.endswith(".json") else address
    credentials = _security().get_connection_args("client")
    if address.startswith("tls://") and credentials["ssl_context"] is None:
        raise OSError("it needs a key. Set `ca-file`, `client.cert` and `client.key` in `distributed.comm.tls`.")
    async with _rpc(address, connection_args=credentials, timeout=SECONDS_TO_CONNECT) as scheduler:
        return _version_in(await asyncio.wait_for(scheduler.versions(), 2 * SECONDS_TO_CONNECT))


def _version_in(answer: Any) -> str:
    return str(answer["packages"]["distributed"])
