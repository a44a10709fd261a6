"""Choosing and starting the workers."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from seeker import clock
from seeker.engine.attach import model_files, simulator_spec
from seeker.engine.dispatch import Dispatcher
from seeker.engine.observer import Observer
from seeker.engine.workspace import Workspace
from seeker.errors import InputError
from seeker.store.files import failures_folder, usual_database
from seeker.store.network import network_mount
from seeker.study.model import Study
from seeker.workers import Pool
from seeker.workers.local import LocalPool
from seeker.workers.machine import usable_cores


@dataclass(frozen=True)
class Options:
    """How to run. None of it changes the result."""

    observer: Observer
    workers: int | None = None
    scheduler: str | None = None
    keep_data: bool = False
    started: float = field(default_factory=clock.now)  # the command, which a time budget counts from


def open_pool(study: Study, options: Options, database: Path | None = None) -> Pool:
    """Without a database, no failure's folder is kept."""
    note = options.observer.note
    if options.scheduler is None:
        spec = simulator_spec(study, database, database and failures_folder(database))
        return LocalPool(spec, options.workers or usable_cores(), note)
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask. Install Seeker with its `dask` extra: pip install '.[dask]'")
    from seeker.workers.cluster import ClusterPool

    # The database may be on a disk that the workers cannot see.
    spec = simulator_spec(study, database, database and failures_folder(usual_database(study.path)))
    return ClusterPool(spec, options.scheduler, model_files(study, database), options.workers, note)


@contextmanager
def dispatching(workspace: Workspace, options: Options) -> Iterator[Dispatcher]:
    if (mount := network_mount(workspace.database)) and not mount.shares_locks:
        options.observer.note(
            f"{workspace.database} is on a file system ({mount.type}) whose locks other machines may not see. "
            "While the study runs, read it from there only with Seeker; or keep it on a local disk with --db."
        )
    with closing(open_pool(workspace.study, options, workspace.database)) as pool:
        yield Dispatcher(workspace.study, workspace.store, pool, options.observer, options.started)
