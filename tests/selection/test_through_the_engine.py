"""The engine flips the sign; this checks the confidence on both sides of that flip, with a real store."""

from functools import partial
from random import Random

import pytest

from seeker.selection import PROCEDURES
from tests.support.in_process import searched
from tests.support.studies import study_text
from tests.support.worlds import lowest_acceptable

RUNS = 50
DEVIATIONS = [0.5, 1.5, 1.0, 2.0]


def simulate(sign, inputs):
    """System 3 leads the others by just over delta."""
    x = inputs["x"]
    return {"cost": Random(inputs["seed"] * 4 + x).gauss(sign * 1.001 * (x == 3), DEVIATIONS[x])}


@pytest.mark.parametrize(("direction", "sign"), [("minimize", -1), ("maximize", 1)])
def test_each_procedure_keeps_its_confidence(tmp_path, direction, sign):
    good = dict.fromkeys(sorted(PROCEDURES, key=lambda name: name != "screen"), 0)  # it has only the search's data
    for run in range(RUNS):
        text = study_text(
            variables={"x": {"min": 0, "max": 3}},
            simulator={"command": "unused"},
            objective={direction: "cost"},
            search={"replications": 22, "method": {"name": "exhaustive", "replications": 7}},  # 7, 7, 7 and 1
            selection={"delta": 1, "confidence": 0.9},
            seed=run,
        )
        with searched(text, tmp_path / f"{run}.db", partial(simulate, sign)) as study:
            best = next(system for system, values in study.store.systems().items() if values["x"] == 3)
            for name in good:
                status = {standing.system: standing.status for standing in study.select(name)[0]}[best]
                good[name] += status == "selected" or (name == "screen" and status == "contender")
    assert min(good.values()) / RUNS >= lowest_acceptable(0.9, RUNS), good
