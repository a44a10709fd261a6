import functools
import importlib
import os
import random
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seeker
from seeker.api.pickling import given_function
from tests.python.studies import STUDY, bowl
from tests.support import studies
from tests.support.cluster import Cluster

# What a notebook or a script defines. It has no `if __name__` guard.
SCRIPT = """
import dataclasses, enum, functools, random
from random import gauss
import pandas as pd
import seeker
from seeker.api.pickling import given_function
import beside

class Rule(enum.Enum):
    FIFO = 1

@dataclasses.dataclass
class Desk:
    wage: float = 2.0
    @functools.cached_property
    def rate(self):
        return self.wage
    def cost(self, x):
        return self.rate * x

@functools.cache
def triangle(n):
    return n and n + triangle(n - 1)

calls = pd.DataFrame({"load": [1.0, 5.0], "day": ["mon", "tue"]})
days = {"mon", "tue", "wed", "thu"}

def simulate(x, seed):
    random.seed(seed)
    noise = gauss() - random.Random(seed).gauss()
    extra = triangle(3) + Rule.FIFO.value + len(days) + beside.fee() + float(open("rent.txt").read())
    return {"cost": Desk().cost(x) + calls.load.sum() + extra + noise}
"""


def mean_of(simulate, **sections):
    return seeker.evaluate(STUDY | sections, {"x": 4}, simulate=simulate, replications=2, workers=1)["mean"]


def run_script(text, hash_seed):
    Path("script.py").write_text(text)
    env = os.environ | {"PYTHONHASHSEED": hash_seed}
    return subprocess.run([sys.executable, "script.py"], env=env, capture_output=True, text=True, check=True).stdout


def test_a_script_with_classes_globals_and_a_module_beside_it_is_the_same_in_another_process():
    Path("beside.py").write_text("def fee():\n    return 100\n")
    Path("rent.txt").write_text("1000")
    show = "print(given_function(simulate).fingerprint)\n"
    evaluate = f"print(seeker.evaluate({STUDY}, {{'x': 4}}, simulate=simulate, workers=1)['mean'])\n"
    mean, fingerprint = run_script(SCRIPT + evaluate + show, hash_seed="1").split()
    assert float(mean) == 8 + 6 + 6 + 1 + 4 + 100 + 1000
    edits = [
        "calls.loc[0, 'load'] = 2",
        "days.add('fri')",
        "Desk.cost = lambda self, x: x",
        "Desk.__init__.__defaults__ = (3.0,)",
    ]
    later = run_script("\n\n" + SCRIPT + show + "".join(f"{edit}\n{show}" for edit in edits), hash_seed="2").split()
    assert later[0] == fingerprint
    assert len(set(later)) == 1 + len(edits)


def callables():
    class Model:
        def __init__(self, wage):
            self.wage = wage

        def __call__(self, inputs):
            return {"cost": self.wage * inputs["x"]}

        def method(self, x, seed):
            return {"cost": self.wage * x}

    def priced(x, seed, wage):
        return {"cost": wage * x}

    return {
        "lambda": lambda wage: lambda x, seed: {"cost": wage * x},
        "partial": lambda wage: functools.partial(priced, wage=wage),
        "method": lambda wage: Model(wage).method,
        "object": Model,
    }


@pytest.mark.parametrize("kind", callables())
def test_any_callable_runs_and_is_known_by_what_it_holds(kind):
    assert mean_of(callables()[kind](3)) == 12
    same, again, other = (given_function(callables()[kind](wage)).fingerprint for wage in (3, 3, 4))
    assert same == again != other


def test_a_table_counts_by_its_values_and_not_by_its_layout():
    def of(table):
        return given_function(lambda inputs: table).fingerprint

    whole = pd.DataFrame(np.arange(6.0).reshape(3, 2), columns=["a", "b"])
    pieced = pd.DataFrame({"a": [0.0, 2, 4]})
    pieced["b"] = [1.0, 3, 5]
    assert of(whole) == of(pieced)
    assert len({of(whole), of(whole.rename(columns={"b": "c"})), of(whole.set_axis([1, 2, 3])), of(whole + 1)}) == 4


def test_large_data_are_sent_once_to_each_worker(tmp_path):
    log = tmp_path / "log"

    def note(word):
        with log.open("a") as file:
            file.write(f"{word}\n")

    class Data:
        def __reduce__(self):
            return lambda content: note("loaded") or content, (bytes(20_000_000),)

    data = Data()
    result = seeker.run(STUDY, simulate=lambda x, seed: {"cost": x + len(data)}, workers=2)
    assert (result["best"]["mean"], result["replications"]["search"]) == (20_000_002, 12)
    assert log.read_text("utf-8").split() in (["loaded"], ["loaded"] * 2)


def test_what_cannot_be_pickled_is_named(tmp_path):
    with closing(sqlite3.connect(":memory:")) as connection:

        def load():
            return connection

        with pytest.raises(seeker.SeekerError, match=r"`<lambda>` cannot be pickled.*`load`, which uses `connection`"):
            seeker.run(STUDY, simulate=lambda inputs: load())
    assert not list(tmp_path.iterdir())


def test_the_simulators_keys_apply_and_a_crash_is_retried(tmp_path):
    def crashes_once(x):
        if not os.path.exists("crashed"):
            Path("crashed").touch()
            os._exit(1)
        return {"cost": x * int(os.environ["WAGE"])}

    assert mean_of(crashes_once, simulator={"call": "keywords", "env": {"WAGE": 3}}) == 12
    assert (tmp_path / "crashed").exists()


def test_a_function_that_hangs_is_stopped_at_the_time_out():
    with pytest.raises(seeker.SeekerError, match="stopped at the time-out"):
        mean_of(
            lambda x, seed: threading.Event().wait(), simulator={"timeout": 0.05, "on_failure": "stop", "retries": 0}
        )


def test_a_files_command_is_replaced_and_the_function_runs_in_the_callers_folder(tmp_path):
    study = studies.write_study(tmp_path / "far", variables=STUDY["variables"])
    Path("wage.txt").write_text("3")
    wage = seeker.evaluate(study, {"x": 4}, simulate=lambda x, seed: {"cost": int(Path("wage.txt").read_text("utf-8"))})
    assert wage["mean"] == 3
    assert studies.database_of(study).exists()


def test_a_changed_function_is_never_pooled_in_silence(caplog):
    seeker.run(STUDY, simulate=bowl(3), select=False, workers=1)
    assert not seeker.resume(STUDY, simulate=bowl(3), select=False)["warnings"]
    assert not caplog.records
    with pytest.raises(seeker.SeekerError, match="code or data of `simulate`"):
        seeker.resume(STUDY, simulate=bowl(3.1), workers=1)
    [warning] = seeker.resume(STUDY, simulate=bowl(3.1), workers=1, keep_data=True)["warnings"]
    assert "pooled" in warning
    assert [(record.levelname, record.message) for record in caplog.records] == [("WARNING", warning)]

    with pytest.raises(seeker.SeekerError, match=r"another model.*fresh=True.*`keep_data=True`"):
        seeker.run(STUDY, simulate=bowl(4))
    assert seeker.run(STUDY, simulate=bowl(4), keep_data=True)["best"]["variables"] == {"x": 3}
    anew = seeker.run(STUDY, simulate=bowl(4), fresh=True, workers=1)
    assert (anew["best"]["variables"], anew["warnings"]) == ({"x": 4}, [])


def test_a_module_that_the_function_imports_is_a_model_file(tmp_path, monkeypatch):
    def simulate(x, seed):
        import tariff

        return {"cost": tariff.WAGE * x}

    monkeypatch.syspath_prepend(tmp_path)
    Path("tariff.py").write_text("WAGE = 3")
    assert mean_of(simulate) == 12
    Path("tariff.py").write_text("WAGE = 30")
    for _ in range(2):  # also when the change is no longer new
        with pytest.raises(seeker.SeekerError, match=r"model file tariff\.py"):
            seeker.evaluate(STUDY, {"x": 4}, simulate=simulate, replications=2)


def test_on_a_cluster(tmp_path):
    table = np.array([9, 9, 2, 0, 4, 9])
    with Cluster(tmp_path) as cluster:
        cluster.add_workers(1)
        result = seeker.run(
            STUDY, simulate=lambda x, seed: {"cost": table[x], "parent": os.getppid()}, scheduler=cluster.file
        )
    assert result["best"]["variables"] == {"x": 3}
    assert result["best"]["outputs"]["parent"] != os.getpid()


def test_workers_get_what_was_set_on_a_module(tmp_path, monkeypatch):
    source = "RATE = 3\nclass Shop:\n    rent = 1\ndef simulate(x, seed):\n    return {'cost': RATE * x + Shop.rent}\n"
    Path("rates.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    rates = importlib.import_module("rates")
    monkeypatch.setitem(sys.modules, "rates", sys.modules.pop("rates"))  # so that it is forgotten afterwards
    rates.RATE, rates.Shop.rent = 7, 100
    assert mean_of(rates.simulate) == 128
    rates.RATE = 8
    with pytest.raises(seeker.SeekerError, match="another model"):
        mean_of(rates.simulate)
    Path("rates.py").write_text(source.replace("* x", "* x * x"))
    with pytest.raises(seeker.SeekerError, match=r"importlib\.reload\(rates\)"):
        seeker.run(STUDY, simulate=rates.simulate, fresh=True)


@pytest.mark.parametrize("make", [np.random.default_rng, random.Random])
def test_a_generator_that_every_worker_would_copy_is_refused(make):
    rng = make()
    for call in (seeker.check, seeker.run):
        with pytest.raises(seeker.SeekerError, match="random generator"):
            call(STUDY, simulate=lambda x, seed: {"cost": x + rng.random()}, workers=2)
