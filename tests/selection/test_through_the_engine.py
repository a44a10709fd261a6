"""The engine flips the sign; this checks the confidence on both sides of that flip, with a real store."""

from random import Random

import pytest

from seeker.engine.dispatch import Dispatcher
from seeker.engine.location import Location
from seeker.engine.observer import Observer
from seeker.engine.searching import run_search
from seeker.engine.selecting import Selecting, queue_selection
from seeker.engine.workspace import create, open_to_write
from seeker.simulators.spec import OK, Outcome
from seeker.study.model import read_study
from tests.support.studies import study_text
from tests.support.worlds import lowest_acceptable

RUNS = 50
DEVIATIONS = [0.5, 1.5, 1.0, 2.0]


class InstantPool:
    """System 3 leads the others by just over delta."""

    size = 1

    def __init__(self, sign):
        self.sign, self.finished = sign, []

    @property
    def outstanding(self):
        return len(self.finished)

    def submit(self, jobs, urgent=False):
        for job in jobs:
            x = job.variables["x"]
            value = Random(job.seed * 4 + x).gauss(self.sign * 1.001 * (x == 3), DEVIATIONS[x])
            self.finished.append(Outcome(job, OK, {"cost": value}))

    def collect(self, seconds):
        finished, self.finished = self.finished, []
        return finished


@pytest.mark.parametrize(("direction", "sign"), [("minimize", -1), ("maximize", 1)])
def test_each_procedure_keeps_its_confidence(tmp_path, direction, sign):
    good = dict.fromkeys(["screen", "rinott", "continue", "restart", "sort"], 0)
    for run in range(RUNS):
        text = study_text(
            variables={"x": {"min": 0, "max": 3}},
            simulator={"command": "unused"},
            objective={direction: "cost"},
            search={"replications": 22, "method": {"name": "exhaustive", "replications": 7}},  # 7, 7, 7 and 1
            selection={"delta": 1, "confidence": 0.9},
            seed=run,
        )
        database = tmp_path / f"{run}.db"
        create(database, read_study(text, tmp_path / "study.yaml"), Observer(), fresh=False)
        with open_to_write(Location(database)) as workspace:
            store = workspace.store
            dispatcher = Dispatcher(workspace.study, store, InstantPool(sign), Observer())
            run_search(dispatcher, store.stages()[0])
            best = next(system for system, values in store.systems().items() if values["x"] == 3)
            for name in good:
                wanted = read_study(text, tmp_path / "study.yaml", {"selection.procedure": name}).selection
                stage, selection = queue_selection(store, workspace.revision.id, wanted)
                Selecting(dispatcher, stage, selection).run()
                status = {standing.system: standing.status for standing in store.standings(selection.id)}[best]
                good[name] += status == "selected" or (name == "screen" and status == "contender")
    assert min(good.values()) / RUNS >= lowest_acceptable(0.9, RUNS), good
