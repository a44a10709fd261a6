from datetime import timedelta
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import seeker
from seeker.api.locating import locate_study
from seeker.engine.observer import Observer
from seeker.engine.opening.workspace import create, study_at
from tests.python.studies import STUDY, bowl
from tests.support import studies

COMMAND = {"simulator": {"command": "model {x}"}}


def read(simulate=None, **sections):
    return study_at(locate_study(STUDY | COMMAND | sections, None, simulate))


def test_python_values_keep_their_meaning():
    parameters = {
        "short": np.float32(0.1), "tiny": 1e-7, "count": np.uint8(3), "flag": np.True_, "off": False,
        "file": Path("a b"), "half": Fraction(1, 2), "steps": range(3), "rates": pd.Series([0.5, 2.5]),
        "codes": ("007", "1"), "bare": np.array(4),
    }  # fmt: skip
    study = read(
        variables={"x": {"values": np.array([2, 4]), "when": None}, "rule": {"choices": {"no": 1, "1e3": 2}.keys()}},
        parameters=parameters,
        budget=timedelta(minutes=2),
        current={"x": np.int64(4), "rule": "no"},
    )
    assert repr(study.parameters) == repr({
        "short": 0.1, "tiny": 1e-7, "count": 3, "flag": True, "off": False, "file": "a b",
        "half": 0.5, "steps": [0, 1, 2], "rates": [0.5, 2.5], "codes": ["007", "1"], "bare": 4,
    })  # fmt: skip
    assert (study.budget, study.current) == ((120, None), {"x": 4, "rule": "no"})
    assert study.space.values((0, 1)) == {"x": 2, "rule": "1e3"}


@given(st.text(st.sampled_from("ab01 .,:#'\"`\\\n\t{}[]-~*&!é\u2018\x07")))
@example("null")
@example("True")
@example("C:\\new\\model.py")
@example("minimize: `a: b`")
def test_a_text_stays_that_text(text):
    assert read(parameters={"text": text}).parameters == {"text": text}


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"variables": {"x": {"min": 5, "max": 2}}}, "variables.x: `min` (5) is above"),
        ({"budgett": 5}, "budgett: unknown key. Did you mean `budget`?"),
        ({"constraints": ["x > 2", "x >"]}, "constraints[1]: "),
        ({"parameters": {"p": float("inf")}}, "parameters.p: inf is not a finite number"),
        ({"parameters": {"p": pd.DataFrame({"a": [1]})}}, "parameters.p: expected a number"),
        ({"parameters": {1: 2}}, "parameters: a key must be text, not 1"),
        ({"variables": {"x": {"choices": {"a", "b"}}}}, "variables.x.choices: expected a number"),
        ({"variables": {"x": {"choices": ["a", None]}}}, "variables.x.choices: a list cannot hold None"),
        ({"variables": {"x": {"values": range(10**9)}}}, "variables.x.values: it has more than"),
        ({"simulator": {"python": print}}, "simulator.python: expected a number"),
        ({"simulator": None}, "simulator: it is missing; give a function as `simulate`"),
    ],
)
def test_an_error_names_the_key_and_no_line(sections, message, tmp_path):
    with pytest.raises(seeker.SeekerError) as raised:
        seeker.run(STUDY | COMMAND | sections)
    assert str(raised.value).startswith(f"The study: {message}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "file"),
    [(None, "study"), ("desk v1.2", "desk v1.2"), ("../up", "_._up"), ("C:\\x", "C__x"), ("nul", "_nul")],
)
def test_the_database_is_named_after_the_study_and_stays_in_this_folder(name, file):
    assert locate_study(STUDY | {"name": name}, None).database == Path(f"{file}.seeker.db")


def test_a_function_replaces_any_form_and_leaves_the_other_keys():
    command = {"command": "model {x}", "shell": True, "outputs": {"cost": {"pattern": "(.*)"}}}
    for form in (command, {"external": True, "rounds": 6}):
        study = read(bowl(), simulator=form | {"seed_range": (1, 99)})
        assert (study.arguments, study.trips, study.simulator.seed_range) == ((), None, (1, 99))


def test_a_mapping_with_an_external_simulator_is_stored_like_any_other():
    study = STUDY | {"simulator": {"external": True}}
    location = locate_study(study, "far.seeker.db")
    create(location.database, study_at(location), Observer(), fresh=False)
    assert seeker.load(study, db="far.seeker.db") == studies.result_of("report", "far.seeker.db")
    assert seeker.load("far.seeker.db")["study"] == "far"
