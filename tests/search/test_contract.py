"""What every search method must do, through the real engine and store."""

import json
from random import Random

import pytest

from seeker.engine.observer import Observer
from seeker.engine.opening.loading import load_study
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import create, open_to_write
from seeker.engine.phases.search import run_search
from seeker.engine.running.runner import RoundRunner
from seeker.errors import InputError
from seeker.search import METHODS, NEED_ORDER
from tests.support.in_process import FunctionPool
from tests.support.studies import study_of, study_text

BUDGET = 130
NUMBERS = {"x": {"min": 0, "max": 40}, "y": {"min": 0, "max": 2, "increment": 0.05}, "z": {"values": [1, 10, 100]}}
pytestmark = pytest.mark.parametrize("method", METHODS)


def bowl(inputs):
    noise = Random(inputs["seed"]).gauss() + Random(inputs["seed"] + inputs["x"]).gauss()
    return {"cost": (inputs["x"] - 12) ** 2 / 20 + 9 * (inputs["y"] - 1) ** 2 + (inputs.get("rule") == "a") + noise}


class StopsAfter(Observer):
    def __init__(self, replications):
        self.replications = replications

    def update(self, progress):
        self.interrupted = progress.replications >= self.replications


def search(database, method, simulate=bowl, observer=None, **sections):
    """Starts or continues the search. Returns what was run now, and everything that is stored."""
    variables = NUMBERS | ({} if method in NEED_ORDER else {"rule": {"choices": ["a", "b", "c"]}})
    sections = {"variables": variables, "simulator": {"command": "unused"}, "selection": {"delta": 0.5}} | sections
    space = study_of(**sections).space
    start = [space.values(space.any_point())]
    text = study_text(search={"replications": BUDGET, "method": method, "start": start}, **sections)
    create(database, load_study(text, database.with_name("study.yaml"), {}), Observer(), fresh=False)
    with open_to_write(Location(database), Observer()) as workspace:
        pool, store = FunctionPool(simulate, {}), workspace.store
        run_search(RoundRunner(workspace.study, store, pool, observer or Observer()), store.stages()[0])
        systems = store.systems()
        rows = [
            (json.dumps(systems[row.system]), row.seed, row.objective) for row in store.replications.in_order_asked()
        ]
        return pool.runs, rows


def test_it_stays_in_the_space_keeps_the_budget_and_runs_nothing_twice(tmp_path, method):
    runs, rows = search(tmp_path / "a.db", method, constraints=["x + 20 * y <= 30", "x != 12"])
    assert runs == len(rows) == len(set(rows)) == (5 if method == "manual" else BUDGET)
    for variables in (json.loads(row[0]) for row in rows):
        assert variables["x"] + round(20 * variables["y"]) <= 30
        assert variables["x"] != 12


def test_it_is_repeatable_and_resumes(tmp_path, method):
    _, whole = search(tmp_path / "a.db", method)
    before, _ = search(tmp_path / "b.db", method, observer=StopsAfter(BUDGET // 2))
    after, resumed = search(tmp_path / "b.db", method)
    assert resumed == whole
    assert before + after == len(whole)


def test_it_survives_a_region_that_crashes(tmp_path, method):
    _, rows = search(
        tmp_path / "a.db", method, lambda inputs: None if inputs["x"] > 13 or inputs["y"] == 1 else bowl(inputs)
    )
    assert rows[0][2] is None  # the start is in it
    assert len(rows) == (1 if method == "manual" else BUDGET)


def test_it_takes_constraints_on_outputs_and_no_noise_at_all(tmp_path, method):
    _, rows = search(
        tmp_path / "a.db", method, lambda inputs: {"cost": 1.0, "delay": 40 - inputs["x"]}, constraints=["delay <= 9"]
    )
    assert len(rows) == (5 if method == "manual" else BUDGET)


@pytest.mark.parametrize("last", [3, 4, 60])
def test_it_ends_on_a_tiny_space(tmp_path, method, last):
    _, rows = search(tmp_path / "a.db", method, variables={"x": {"min": 3, "max": last}, "y": {"values": [1]}})
    assert 1 <= len(rows) <= BUDGET
    assert len({row[0] for row in rows}) >= (1 if method == "manual" else min(last - 2, 6))


def test_it_takes_huge_grids(tmp_path, method):
    variables = {"x": {"min": 0, "max": 10**12}, "y": {"min": 0, "max": 1, "increment": 1e-12}}
    variables |= {f"v{index}": {"min": 0, "max": 9} for index in range(98)}
    assert len(search(tmp_path / "a.db", method, variables=variables)[1]) == (5 if method == "manual" else BUDGET)


def test_it_takes_choices_or_says_that_it_cannot(tmp_path, method):
    variables = {name: {"choices": list("abcde")} for name in ("rule", "mode", "kind")}
    try:
        _, rows = search(tmp_path / "a.db", method, lambda inputs: {"cost": ord(inputs["rule"])}, variables=variables)
        assert rows
        assert method not in NEED_ORDER
    except InputError as refusal:
        assert method in NEED_ORDER
        assert "cannot take the `choices` of `rule`" in str(refusal)


KINDS = {
    "rate": {"min": 1e-6, "max": 1, "scale": "log"},
    "staff": {"min": 0, "max": 9, "size": 12},
    "extra": {"values": [False, True]},
    "helpers": {"min": 1, "max": 5, "size": 2, "when": "extra"},
}


def roster(inputs):
    return {"cost": max(inputs["staff"]) + inputs["rate"] + Random(inputs["seed"]).gauss()}


def test_it_takes_vectors_and_log_scales(tmp_path, method):
    _, rows = search(tmp_path / "a.db", method, roster, variables=KINDS, constraints=["sum(staff) == 40"])
    assert len(rows) == len(set(rows)) == (5 if method == "manual" else BUDGET)
    for variables in (json.loads(row[0]) for row in rows):
        assert sum(variables["staff"]) == 40
        assert (variables["helpers"] is None) != variables["extra"]


def test_it_takes_an_order_or_says_that_it_cannot(tmp_path, method):
    sections = {"variables": KINDS | {"order": {"permutation": list("abcdefgh")}}, "constraints": ["order[0] != 'a'"]}
    if method in NEED_ORDER:
        with pytest.raises(InputError, match="cannot take the `permutation` of `order`"):
            search(tmp_path / "a.db", method, roster, **sections)
        return
    orders = [json.loads(row[0])["order"] for row in search(tmp_path / "a.db", method, roster, **sections)[1]]
    assert len(orders) == (5 if method == "manual" else BUDGET)
    assert all(sorted(order) == list("abcdefgh") and order[0] != "a" for order in orders)


def test_systems_that_differ_only_in_an_absent_variable_are_one(tmp_path, method):
    """The simulator gets null for it, so a twin would show as a second system with the same values."""
    variables = {"x": {"min": 0, "max": 30}, "y": {"min": 0, "max": 40, "when": "x > 27"}}
    _, rows = search(tmp_path / "a.db", method, lambda inputs: {"cost": inputs["x"]}, variables=variables)
    with open_to_write(Location(tmp_path / "a.db"), Observer()) as workspace:
        systems = [(values["x"], values["y"]) for values in workspace.store.systems().values()]
    assert len(rows) == len(set(rows))
    assert len(systems) == len(set(systems))
    assert all((y is None) == (x <= 27) for x, y in systems)
