"""How a model is given its inputs, and how a study names what it returns."""

import json
import re

import pytest
import yaml

from seeker.errors import InputError
from tests.support.studies import (
    FEW,
    ONCE_EACH,
    exported,
    result_of,
    seeker,
    study_of,
    write_files,
    write_study,
)

TENS = {(x, 10.0 * x) for x in range(2, 6)}


def function_study(folder, model, simulator=(), **sections):
    simulator = {"python": "model.py:simulate", **dict(simulator)}
    return write_files(folder, {"model.py": model}, simulator=simulator, **{"search": ONCE_EACH} | sections)


def objectives(study):
    seeker("run", study, "--no-select", "--workers", 1)
    return {(int(row["x"]), float(row["objective"])) for row in exported(study)}


@pytest.mark.parametrize(
    ("signature", "x", "call"),
    [
        ("x=1, seed=None", "x", None),
        ("seed, y, x, horizon=7", "x * horizon / y", None),
        ("x, *, shifts", "x * shifts", None),
        ("**inputs", "inputs['x'] + ('id' in inputs)", None),
        ("x, y, **others", "x + (set(others) != {'seed', 'shifts'})", None),
        ("x, y, speed=1", "x * speed", None),
        ("x", "x['x']", None),
        ("x", "{**x}['x']", None),
        ("*a", "a[0].get('x')", None),
        ("x", "__import__('json').loads(__import__('json').dumps(x))['x']", None),
        ("x", "__import__('pickle').loads(__import__('pickle').dumps(x))['x']", None),
        ("inputs, x=0, seed=0", "inputs['x']", None),
        ("x=1", "x", "keywords"),
        ("x, seed=None", "x['x']", "mapping"),
    ],
)
def test_a_function_gets_keywords_or_one_mapping(tmp_path, signature, x, call):
    model = f"def simulate({signature}):\n    return {{'cost': 10 * ({x})}}"
    assert objectives(function_study(tmp_path, model, {"call": call}, parameters={"shifts": 1})) == TENS


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("def Scenario(x, y, seed, shifts): pass\ndef simulate(inputs): Scenario(**inputs)", "keys are id, seed, x, y"),
        ("def simulate(x, y, horizon): pass", "these keywords: x, y"),
        ("def simulate(x=1): return {'cost': 1 if x else 2}", "`call: keywords`"),
        ("def simulate(x, rng=None): return {'cost': int(x == 2)}", "read none of its inputs"),
        ("def simulate(x, y, shift=0): return {'cost': 1}", "never reach it"),
    ],
)
def test_a_call_that_does_not_fit_names_what_is_passed(tmp_path, model, words):
    assert words in seeker("check", function_study(tmp_path, model, parameters={"shifts": 1}), code=3).err


@pytest.mark.parametrize(
    ("returned", "objective"),
    [
        ("numpy.array([cost])", "value"),
        ("{'cost': numpy.array([[cost]])}", "cost"),
        ("Pair(cost, 'text')", "cost"),
        ("Record(cost)", "cost"),
        ("types.SimpleNamespace(cost=cost)", "cost"),
        ("Record({'pair': Record(cost)})", "cost.pair.cost"),
        ("{'stats': Pair(cost, 0)}", "stats.cost"),
    ],
)
def test_a_function_may_return_any_usual_record(tmp_path, returned, objective):
    model = f"""import collections, dataclasses, types{", numpy" * ("numpy" in returned)}
Pair, Record = collections.namedtuple("Pair", "cost note"), dataclasses.make_dataclass("Record", ["cost"])
def simulate(inputs):
    cost = 10.0 * inputs["x"]
    return {returned}"""
    assert objectives(function_study(tmp_path, model, objective={"minimize": objective})) == TENS


@pytest.mark.parametrize("package", [{}, {"plant/__init__.py": "from .units import TEN"}], ids=["folder", "package"])
def test_a_model_may_import_its_neighbours(tmp_path, package):
    model = "from .units import TEN\nimport plant.units\ndef simulate(x, seed):\n    return {'cost': TEN * x}"
    files = {"plant/model.py": model, "plant/units.py": "TEN = 10"} | package
    study = write_files(tmp_path, files, simulator={"python": "plant/model.py:simulate"}, search=ONCE_EACH)
    assert objectives(study) == TENS


@pytest.mark.parametrize(
    ("name", "slip", "printed"),
    [
        ("Total Cost", "TotalCost", "Total Cost = %s"),
        ("stats.cost", "stats_cost", '{"stats": {"cost": %s}}'),
        ("08_total_time(trauma)", "total_time_trauma", '{"08_total_time(trauma)": %s}'),
        ("cost: mean #1, [EUR]", "cost_mean_1_EUR", '{"cost: mean #1, [EUR]": %s}'),
        ("it`s cost", "its_cost", '{"it`s cost": %s}'),
    ],
)
def test_every_suggested_name_can_be_pasted(tmp_path, name, slip, printed):
    simulator = {"command": ["{python}", "-S", "-c", "import sys; print(sys.argv[1] % sys.argv[2])", printed, "{x}0"]}
    study = write_files(tmp_path, {}, simulator=simulator, objective={"minimize": slip}, search=ONCE_EACH)
    suggestion = re.search(r"Did you mean (`.*`)\? It gave", seeker("check", study, code=2).err)[1]
    study.write_text(study.read_text("utf-8").replace(f"minimize: {slip}", f"minimize: {suggestion} + 0"))
    assert objectives(study) == TENS
    assert name in exported(study)[0]


def test_a_unit_that_changes_stops_the_run(tmp_path):
    model = 'print(f"cost: {x}00 ms" if x < 4 else f"cost: 1.{x} s")'
    study = write_study(tmp_path, model, variables=FEW, search=ONCE_EACH)
    for command in ("run", "resume"):
        assert "in `ms`, and then in `s`" in seeker(command, study, "--workers", 1, code=3).err
    assert {row["cost.unit"] for row in exported(study)} == {"ms"}


SWITCHED = "def simulate(x, fast, seed):\n    return {'cost': x + 10 * (fast is not True) + seed % 3}"


def test_false_and_true_are_booleans_everywhere(tmp_path):
    sections = {
        "variables": {"x": FEW["x"], "fast": {"values": [False, True]}},
        "constraints": ["fast == false or x > 2"],
        "search": {"replications": 60, "start": [{"x": 4, "fast": True}]},
    }
    study, other = (function_study(tmp_path / name, SWITCHED, **sections) for name in "ab")
    result = result_of("run", study)
    assert (json.dumps(result["best"]["variables"]), result["warnings"]) == ('{"x": 3, "fast": true}', [])
    assert json.dumps(result_of("evaluate", study, "x=2", "fast=false")["variables"]) == '{"x": 2, "fast": false}'
    assert {row["fast"] for row in exported(study)} == {"true", "false"}
    for format in ("table", "html", "markdown", "csv"):
        assert "True" not in seeker("report", study, "--format", format).out
    seeker("export", study, "--output", tmp_path / "all.csv")
    assert result_of("import", other, tmp_path / "all.csv")["replications"] == len(exported(study))


def test_a_command_gets_false_and_true_as_words(tmp_path):
    simulator = {"command": "echo {fast} >> seen && echo cost=1", "shell": True}
    study = write_files(tmp_path, {}, variables={"fast": {"values": [True, False]}}, simulator=simulator)
    seeker("run", study, "--no-select")
    assert set((tmp_path / "seen").read_text("utf-8").split()) == {"true", "false"}
    with pytest.raises(InputError, match="not both"):
        study_of(variables={"x": {"values": [0, True]}})


@pytest.mark.parametrize(
    ("variable", "given"),
    [
        ({"choices": ["false", "true"]}, {"false", "true"}),
        ({"choices": ["007", "008"]}, {"007", "008"}),
        ({"values": [1, 2, 4], "ordered": False}, {1, 2, 4}),
        ({"min": 0.0, "max": 1.0, "step": 1}, {0, 1}),
    ],
)
def test_a_function_gets_the_type_that_was_written(tmp_path, variable, given):
    model = "def simulate(inputs):\n    return {'cost': inputs['seed'] % 9, 'got': repr(inputs['z'])}"
    study = function_study(tmp_path, model, variables={"z": variable})
    assert not result_of("run", study, "--no-select")["warnings"]
    assert {row["got"] for row in exported(study)} == set(map(repr, given))


@pytest.mark.parametrize("simulator", [{"python": "model.py:simulate"}, {"command": "model", "persistent": True}])
@pytest.mark.parametrize(("choices", "remedy"), [([False, True], "[false, true]"), ([1, 2.5], "[1, 2.5]")])
def test_choices_that_would_arrive_as_texts_are_refused(simulator, choices, remedy):
    with pytest.raises(InputError, match=re.escape(f"{{values: {remedy}}}")):
        study_of(variables={"z": {"choices": choices}}, simulator=simulator)
    assert study_of(variables={"z": {"choices": choices}}, simulator={"command": "model {z}"}).space.names == ("z",)


def test_two_forms_that_disagree_are_refused_with_patterns_that_work(tmp_path):
    simulator = {"command": "echo cost = 7 && echo final: cost=1.5", "shell": True}
    study = write_files(tmp_path, {}, simulator=simulator, search=ONCE_EACH)
    assert "more than once" in seeker("check", study, code=2).err
    offered = re.findall(r"'cost': \{pattern.*", seeker("run", study, code=2).err)
    for at, (line, cost) in enumerate(zip(offered, (7, 1.5), strict=True)):
        outputs = {"outputs": yaml.safe_load(line)}
        study = write_files(tmp_path / str(at), {}, simulator=simulator | outputs, search=ONCE_EACH)
        assert result_of("run", study, "--no-select")["best"]["mean"] == cost
