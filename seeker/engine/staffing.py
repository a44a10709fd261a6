"""Choosing and starting the workers."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from seeker.engine.attach import model_files, simulator_spec
from seeker.engine.dispatch import Dispatcher
from seeker.engine.observer import Observer
from seeker.engine.workspace import Workspace
from seeker.errors import InputError
from seeker.store.database import failures_folder
from seeker.study.model import Study
from seeker.workers import Pool
from seeker.workers.local import LocalPool, usable_cores


@dataclass(frozen=True)
class Options:
    """How to run. None of it changes the result."""

    observer: Observer
    workers: int | None = None
    scheduler: str | None = None
    keep_data: bool = False


def open_pool(study: Study, options: Options, failures_dir: Path | None = None) -> Pool:
    spec = simulator_spec(study, failures_dir)
    if options.scheduler is None:
        return LocalPool(spec, options.workers or usable_cores())
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask. Install Seeker with its `dask` extra: pip install '.[dask]'")
    from seeker.workers.cluster import ClusterPool

    return ClusterPool(spec, options.scheduler, model_files(study), options.workers, options.observer.note)


@contextmanager
def dispatching(workspace: Workspace, options: Options) -> Iterator[Dispatcher]:
    with closing(open_pool(workspace.study, options, failures_folder(workspace.database))) as pool:
        yield Dispatcher(workspace.study, workspace.store, pool, options.observer)
