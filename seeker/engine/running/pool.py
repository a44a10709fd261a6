"""Choosing and starting the workers."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from seeker.engine.opening.model_files import model_files
from seeker.engine.opening.simulator_spec import simulator_spec
from seeker.engine.opening.workspace import Workspace
from seeker.engine.options import Options
from seeker.engine.running.model_check import CheckedPool
from seeker.engine.running.runner import RoundRunner
from seeker.engine.running.trips import TripNeeded
from seeker.errors import InputError
from seeker.store.files import failures_folder, usual_database
from seeker.store.network import network_mount
from seeker.store.records import OPEN
from seeker.study.model import Study
from seeker.workers import Pool
from seeker.workers.local import LocalPool
from seeker.workers.machine import usable_cores


@contextmanager
def checked_pool(study: Study, options: Options, workspace: Workspace | None = None) -> Iterator[Pool]:
    """Workers whose simulator is watched. Raises InputError, at the end if not before, if that cannot be trusted."""
    with closing(_open_pool(study, options, workspace.database if workspace else None)) as workers:
        pool = CheckedPool(workers, study, options, workspace)
        yield pool
        pool.conclude()


def _open_pool(study: Study, options: Options, database: Path | None) -> Pool:
    """Without a database, no failure's folder is kept."""
    note = options.observer.note
    if options.scheduler is None:
        spec = simulator_spec(study, database, database and failures_folder(database))
        return LocalPool(spec, options.workers or usable_cores(), note)
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask. Install Seeker with its `dask` extra: pip install '.[dask]'")
    from seeker.workers.cluster.pool import ClusterPool

    # The database may be on a disk that the workers cannot see.
    spec = simulator_spec(study, database, database and failures_folder(usual_database(study.path)))
    return ClusterPool(spec, options.scheduler, model_files(study, database), options.workers, note)


@contextmanager
def round_runner(workspace: Workspace, options: Options) -> Iterator[RoundRunner]:
    if (mount := network_mount(workspace.database)) and not mount.shares_locks:
        options.observer.note(
            f"{workspace.database} is on a file system ({mount.type}) whose locks other machines may not see. "
            "While the study runs, read it from there only with Seeker; or keep it on a local disk with --db."
        )
    if workspace.study.trips:
        workspace.store.is_on_hold = False
        yield RoundRunner(workspace.study, workspace.store, None, options.observer)
        return
    with checked_pool(workspace.study, options, workspace) as pool:
        yield RoundRunner(workspace.study, workspace.store, pool, options.observer, options.started)


def check_the_model(workspace: Workspace, options: Options) -> None:
    """For a command with nothing to simulate, whose stored result would pass for that of the model as it is now."""
    if not workspace.study.trips:
        with checked_pool(workspace.study, options, workspace):
            pass


@contextmanager
def until_a_trip_is_needed(runner: RoundRunner) -> Iterator[None]:
    """An open trip that the study turns out not to need is withdrawn."""
    requests = runner.store.requests
    before = requests.in_state(OPEN)
    with suppress(TripNeeded):
        yield
        if before and not runner.observer.interrupted:
            requests.save([])
            runner.store.commit()
    if before and before[0].id not in {each.id for each in requests.in_state(OPEN)}:
        runner.observer.note(
            f"The plan has changed, so the ids {before[0].id} to {before[-1].id} are no longer wanted."
        )
