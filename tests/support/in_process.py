"""The real engine and store, with a function of this process in place of the workers."""

from contextlib import contextmanager
from dataclasses import dataclass

from seeker.engine.dispatch import Dispatcher
from seeker.engine.location import Location
from seeker.engine.observer import Observer
from seeker.engine.phases import run_phases
from seeker.engine.searching import run_search
from seeker.engine.selecting import Selecting, queue_selection
from seeker.engine.workspace import Workspace, create, open_to_write
from seeker.report.result import result
from seeker.report.summary import Summary
from seeker.simulators.spec import EXIT, OK, Outcome
from seeker.study.model import read_study


class FunctionPool:
    size, runs, lost_seconds = 1, 0, 0.0

    def __init__(self, simulate, parameters):
        self.simulate, self.parameters, self.finished = simulate, parameters, []

    @property
    def outstanding(self):
        return len(self.finished)

    def submit(self, jobs, urgent=False):
        """None from the function is a failure."""
        for job in jobs:
            self.runs += 1
            outputs = self.simulate({"seed": job.seed, **job.variables, **self.parameters})
            self.finished.append(
                Outcome(job, EXIT if outputs is None else OK, outputs, started=self.runs, ended=self.runs)
            )

    def collect(self, seconds):
        finished, self.finished = self.finished, []
        return finished

    def abandon(self):
        return self.collect(0)


@dataclass
class Searched:
    workspace: Workspace
    dispatcher: Dispatcher

    @property
    def store(self):
        return self.workspace.store

    def select(self, procedure, **flags):
        """Each system's standing, and the replications that it took."""
        study = self.workspace.study
        overrides = {f"selection.{key}": str(value) for key, value in (flags | {"procedure": procedure}).items()}
        wanted = read_study(study.text, study.path, overrides).selection
        stage, selection = queue_selection(study, self.store, self.workspace.revision.id, wanted)
        Selecting(self.dispatcher, stage, selection).run()
        return self.store.standings(selection.id), self.store.replications.counts_by_stage().get(stage.id, 0)


def run_whole(text, database, simulate, systems):
    """The JSON result, and how many times the simulator ran. It fills `systems` with the visited ones, by id."""
    create(database, read_study(text, database.with_name("study.yaml")), Observer(), fresh=False)
    with open_to_write(Location(database)) as workspace:
        pool = FunctionPool(simulate, workspace.study.parameters)
        run_phases(Dispatcher(workspace.study, workspace.store, pool, Observer()), workspace.revision.id, True, "")
        summary = Summary(workspace)
        systems |= {system: summary.variables[system] for system in summary.evidence.systems.tolist()}
        return result(summary), pool.runs


@contextmanager
def searched(text, database, simulate, **overrides):
    create(database, read_study(text, database.with_name("study.yaml"), overrides), Observer(), fresh=False)
    with open_to_write(Location(database)) as workspace:
        pool = FunctionPool(simulate, workspace.study.parameters)
        dispatcher = Dispatcher(workspace.study, workspace.store, pool, Observer())
        run_search(dispatcher, workspace.store.stages()[0])
        yield Searched(workspace, dispatcher)
