"""Study files as people really write them."""

from pathlib import Path

import pytest

from seeker.engine.opening.loading import load_study
from seeker.errors import InputError
from seeker.phrases import written
from seeker.study.document import read_text

CLEAN = """\
variables:
  x: {min: 1, max: 5}
simulator:
  command: 'model {x} {seed}'
objective:
  minimize: cost
search:
  time: 10m
selection:
  delta: 1
"""


def read(old="", new="", more=""):
    assert old in CLEAN
    return load_study(CLEAN.replace(old, new) + more, Path("study.yaml"), {})


def levels(definition):
    variable = read("{min: 1, max: 5}", definition).space.variables[0]
    return [written(variable.value(position)) for position in range(variable.size)]


def test_defaults():
    study = read()
    assert (study.name, study.seed, study.common_seeds, study.batch) == ("study", 1, True, 64)
    assert (study.selection.confidence, study.simulator.retries, study.simulator.timeout) == (0.95, 1, None)


@pytest.mark.parametrize(
    ("definition", "expected"),
    [
        ("{min: 0.1, max: 0.7, increment: 0.2}", ["0.1", "0.3", "0.5", "0.7"]),
        ("{min: 0.5, max: 2, step: 0.5}", ["0.5", "1", "1.5", "2"]),
        ("{min: 1e-7, max: 2e-7, increment: 1e-7}", ["0.0000001", "0.0000002"]),
        ('{min: "999", max: 1e3}', ["999", "1000"]),
        ("{min: 1_000, max: 1_001}", ["1000", "1001"]),
        ("{min: -1, max: 1}", ["-1", "0", "1"]),
        ("{choices: [on, off, no, 010, 1.10, null]}", ["on", "off", "no", "010", "1.10", "null"]),
        ("{values: [010, 2.50]}", ["2.5", "10"]),
        ("{values: [1,2,3]}", ["1", "2", "3"]),
    ],
)
def test_levels(definition, expected):
    assert levels(definition) == expected


def test_an_off_grid_maximum_is_pointed_out():
    assert "last level of `x` is 9" in read("max: 5", "max: 10, increment: 4").notes[0]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("90s", 90),
        ("1h30m", 5400),
        ("2d", 172800),
        ("01:30:00", 5400),
        ("45", 45),
        ("10 minutes", 600),
        ("2 Hours", 7200),
    ],
)
def test_times(text, seconds):
    assert read("10m", text).search.time == seconds


def test_spellings_percentages_and_anchors():
    assert read("minimize", "maximise").maximize
    assert read(more="  confidence: 99.5%\n").selection.confidence == 0.995
    shared = read("x: {min: 1, max: 5}", "x: &r {min: 1, max: 5}\n  y: {<<: *r, max: 9}")
    assert [variable.size for variable in shared.space.variables] == [5, 9]


def test_parameters_keep_their_kind():
    study = read(more="parameters: {a: 1e3, b: 0.5, c: 007, d: '12', e: false, f: on}\n")
    assert study.parameters == {"a": 1000, "b": 0.5, "c": "007", "d": "12", "e": False, "f": "on"}


def test_commands_keep_backslashes_and_foreign_braces():
    study = read("'model {x} {seed}'", "|\n    C:\\sims\\run.exe 'a b' \"${HOME}\" '{print}' '{\"n\": 1}'")
    assert study.arguments == ("C:\\sims\\run.exe", "a b", "${HOME}", "{print}", '{"n": 1}')


REFUSALS = [
    ("10m", "1:30", ["line 8", "search.time", "90s", "1h30m"]),
    ("10m", "10 months", ["not a time"]),
    ("'model {x} {seed}'", "{python} x.py", ["line 4", "command: '{python} x.py'"]),
    ("'model {x} {seed}'", "{python}", ["line 4", "'{python}'"]),
    ("'model {x} {seed}'", "[{python}, x.py]", ["line 4", "'{python}'"]),
    ("{seed}'", "{seed}'\n  env: {SEED: {seed}}", ["line 5", "'{seed}'"]),
    ("'model {x} {seed}'", '"C:\\new\\table.exe"', ["line 4", "backslash", "'C:\\new\\table.exe'"]),
    ("'model {x} {seed}'", '"C:\\sims\\a.exe"', ["line 4", "backslash", "'C:\\sims\\a.exe'"]),
    ("'model {x} {seed}'", "\u2018model {x}\u2019", ["line 4", "curly"]),
    ("{seed}'", "{sead}'", ["{sead}", "`{seed}`"]),
    ("{seed}'", "{seed} > out.txt'", ["shell: true"]),
    ("{seed}'", "{seed}'\n  persistent: true", ["`{x}`", "only once"]),
    ("{seed}'", "{seed}'\n  python: a.py:f", ["one of `command` and `python`"]),
    ("command: 'model {x} {seed}'", "python: model.py", ["model.py:simulate"]),
    ("command: 'model {x} {seed}'", "python: absent.py:f", ["no absent.py"]),
    ("{seed}'", "{seed}'\n  templates: [absent.txt]", ["simulator.templates[1]", "absent.txt"]),
    ("{seed}'", "{seed}'\n  outputs: {cost: {pattern: 'Total: .*'}}", ["outputs.cost", "brackets"]),
    ("{seed}'", "{seed}'\n  outputs: {cost: {file: ../out.txt}}", ["outputs.cost", "{workdir}"]),
    ("  delta: 1", "  delta: 1\n  delta: 2", ["line 11", "line 10", "twice"]),
    ("  delta", "  detla", ["line 10", "Did you mean `delta`"]),
    ("  delta: 1", "  confidence: 0.9", ["selection.delta", "missing"]),
    ("  delta", "\tdelta", ["line 10", "tab"]),
    ("delta: 1", "delta: 0", ["selection.delta", "above 0"]),
    ("delta: 1", "delta: 0,5", ["selection.delta", "point"]),
    ("delta: 1", "delta: 1\n  confidence: 1.5", ["selection.confidence", "1.5"]),
    ("delta: 1", "delta: 1\n  procedure: restrat", ["line 11", "`restart`"]),
    ("10m", "10m\n  method: {name: genetic, populaton: 9}", ["line 9", "`population`"]),
    ("10m", "10m\n  method: {name: genetic, population: 1}", ["population", "4"]),
    ("10m", "10m\n  method: manual", ["search.start"]),
    ("10m", "10m\n  start: [{x: 9}]", ["search.start[1]", "`9`", "1 to 5"]),
    ("  time: 10m", "  method: auto", ["budget"]),
    ("max: 5", "max: 5, increment: 0", ["variables.x", "`increment`"]),
    ("max: 5", "max: 0", ["`min` (1) is above `max` (0)"]),
    ("max: 5", "max: 5.5, integer: true", ["must both be whole"]),
    ("max: 5", "max: .nan", ["variables.x.max", ".nan"]),
    ("max: 5", "max: 1e999999999", ["variables.x.max", "range"]),
    ("max: 5", "max: 2,5", ["comma"]),
    ("max: 5", "max:5", ["space"]),
    ("{min: 1, max: 5}", "{values: [1,5, 2,75]}", ["ambiguous"]),
    ("{min: 1, max: 5}", "{values: [1, 1.0]}", ["twice"]),
    ("{min: 1, max: 5}", "[1, 2]", ["{values:"]),
    ("  x:", "  seed:", ["variables.seed", "reserved"]),
    ("  x:", "  status:", ["reserved"]),
    ("  x:", "  my-x:", ["letters, digits"]),
    ("cost", "9**9**9", ["objective.minimize", "too large"]),
    ("cost", "__import__('os')", ["not a function"]),
    ("cost", "(cost).real", ["`.`"]),
    ("cost", "(" * 300 + "1" + ")" * 300, ["nested"]),
    ("cost", "[" * 100_000, ["nested"]),
    ("cost", "!!python/object/apply:os.getcwd []", ["tags"]),
    ("search:", "constraints: [x + 1]\nsearch:", ["constraints[1]", "not a condition"]),
    ("search:", "constraints: [x = 1]\nsearch:", ["=="]),
    ("search:", "constraints: [x <= -1]\nsearch:", ["line 7", "none exists"]),
    ("search:", "---\nsearch:", ["second document"]),
    (CLEAN, "# nothing\n", ["empty"]),
    (CLEAN, "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60)), ["aliases"]),
]


@pytest.mark.parametrize(("old", "new", "words"), REFUSALS, ids=[new[:30] for _, new, _ in REFUSALS])
def test_a_refusal_names_the_place_the_cause_and_the_fix(old, new, words):
    with pytest.raises(InputError) as refusal:
        read(old, new)
    for word in ["study.yaml", *words]:
        assert word in str(refusal.value)


def test_a_bad_flag_is_named_instead_of_the_file():
    with pytest.raises(InputError, match=r"^--time: .*ambiguous"):
        load_study(CLEAN, Path("study.yaml"), {"search.time": "1:30"})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_usual_encoding_reads_the_same(tmp_path, encoding, newline):
    text = CLEAN + "name: Größe €\n"
    (tmp_path / "study.yaml").write_bytes(text.replace("\n", newline).encode(encoding))
    assert read_text(tmp_path / "study.yaml") == text


@pytest.mark.parametrize(("name", "encoding"), [("Склад", "cp1251"), ("仓库模型", "gbk")])
def test_another_code_page_is_not_guessed(tmp_path, name, encoding):
    (tmp_path / "study.yaml").write_bytes(f"{CLEAN}name: {name}\n".encode(encoding))
    with pytest.raises(InputError, match=r"line 11.*UTF-8"):
        read_text(tmp_path / "study.yaml")


def test_a_quoted_parameter_is_a_number_where_an_expression_needs_one():
    assert read("cost", "cost * price", more='parameters: {price: "5"}\n').parameters == {"price": 5}


def test_a_file_over_the_limit_is_refused(tmp_path):
    (tmp_path / "study.yaml").write_text(CLEAN + "#" * 1_000_000)
    with pytest.raises(InputError, match="1 MB"):
        read_text(tmp_path / "study.yaml")
