"""The real engine and store, with a function of this process in place of the workers."""

from contextlib import contextmanager
from dataclasses import dataclass

from seeker.engine.observer import Observer
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import Workspace, create, open_to_write
from seeker.engine.phases.search import run_search
from seeker.engine.phases.selection import SelectionPhase, queue_selection
from seeker.engine.phases.sequence import run_phases
from seeker.engine.running.runner import RoundRunner
from seeker.results.figures.summary import Summary
from seeker.results.study import study_result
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
    runner: RoundRunner

    @property
    def store(self):
        return self.workspace.store

    def select(self, procedure, **flags):
        """Each system's standing, and the replications that it took."""
        study = self.workspace.study
        overrides = {f"selection.{key}": str(value) for key, value in (flags | {"procedure": procedure}).items()}
        wanted = read_study(study.text, study.path, overrides).selection
        stage, selection = queue_selection(study, self.store, self.workspace.revision.id, wanted)
        SelectionPhase(self.runner, stage, selection).run()
        return self.store.standings(selection.id), self.store.replications.counts_by_stage().get(stage.id, 0)


def run_whole(text, database, simulate, systems):
    """The JSON result, and how many times the simulator ran. It fills `systems` with the visited ones, by id."""
    create(database, read_study(text, database.with_name("study.yaml")), Observer(), fresh=False)
    with open_to_write(Location(database), Observer()) as workspace:
        pool = FunctionPool(simulate, workspace.study.parameters)
        run_phases(RoundRunner(workspace.study, workspace.store, pool, Observer()), workspace.revision.id, True, "")
        summary = Summary(workspace)
        systems |= {system: summary.variables[system] for system in summary.visited.systems.tolist()}
        return study_result(summary).json, pool.runs


@contextmanager
def searched(text, database, simulate, **overrides):
    create(database, read_study(text, database.with_name("study.yaml"), overrides), Observer(), fresh=False)
    with open_to_write(Location(database), Observer()) as workspace:
        pool = FunctionPool(simulate, workspace.study.parameters)
        runner = RoundRunner(workspace.study, workspace.store, pool, Observer())
        run_search(runner, workspace.store.stages()[0])
        yield Searched(workspace, runner)
