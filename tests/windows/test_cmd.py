"""A value that goes through cmd.exe stays text, or the study is refused before any of it runs."""

import pytest

from tests.support.studies import exported, seeker
from tests.windows.studies import FORWARDING, TEN_TIMES, TENS, costs, small_study

HARMLESS = ["two words", "a,b;c=d", "(x86)", "it's", "\u00d8l", r"C:\data\in.txt", "*"]
SAFE_IN_QUOTES = ["Q&A", "a|b", "<5", "a>b", "!PATH!"]
NEVER_SAFE = ["%PATH%", "50%", "a^b", 'say "hi"', "two\nlines", "my folder\\"]
BATCH_FILE = {"command": "model.bat {rule}"}
EXPANDS_TWICE = pytest.mark.not_under_wine("its cmd.exe expands a batch file's path twice")
SHELL = {"command": "{python} -S model.py {rule}", "shell": True}


def choosing(folder, choices, simulator, files=FORWARDING):
    search = {"replications": len(choices), "method": {"name": "exhaustive", "replications": 1}}
    return small_study(folder, files, simulator, variables={"rule": {"choices": choices}}, search=search)


def received(study):
    seeker("run", study, "--no-select")
    return {row["got"] for row in exported(study)}


def test_text_reaches_a_batch_file_as_one_argument(tmp_path):
    assert received(choosing(tmp_path, HARMLESS, BATCH_FILE)) == set(HARMLESS)


@pytest.mark.parametrize("form", ["{rule}", '"{rule}"'])
def test_text_stays_text_in_the_shell(tmp_path, form):
    simulator = {"command": f"{{python}} -S model.py {form} > out{{seed}} && type out{{seed}}", "shell": True}
    study = choosing(tmp_path, HARMLESS + SAFE_IN_QUOTES, simulator | {"directory": "{workdir}", "copy": ["model.py"]})
    assert received(study) == {*HARMLESS, *SAFE_IN_QUOTES}


def test_any_text_reaches_a_program(tmp_path):
    choices = HARMLESS + SAFE_IN_QUOTES + NEVER_SAFE
    assert received(choosing(tmp_path, choices, SHELL | {"shell": False})) == set(choices)


@pytest.mark.parametrize(
    ("simulator", "choice"),
    [(BATCH_FILE, choice) for choice in SAFE_IN_QUOTES + NEVER_SAFE] + [(SHELL, choice) for choice in NEVER_SAFE],
)
def test_what_cmd_would_act_on_is_refused(tmp_path, simulator, choice):
    assert f"`{choice}` cannot be passed" in seeker("check", choosing(tmp_path, ["a", choice], simulator), code=2).err


@pytest.mark.parametrize(
    "simulator",
    [
        {"command": "model.bat {rule}"},
        {"command": "./model --rule={rule}"},
        {"command": "other.CMD {rule}"},
        {"command": ["model.bat. ", "{rule}"]},
        {"command": "cmd /c model.bat {rule}"},
        {"command": "echo start && model {rule}", "shell": True},
        {"command": 'call "{study_dir}\\model.bat" "{rule}"', "shell": True},
        {"command": "{workdir}/filled.bat", "templates": ["filled.bat"]},
    ],
    ids=lambda simulator: str(simulator["command"]),
)
def test_no_way_to_a_batch_file_runs_a_part_of_a_choice(tmp_path, simulator):
    careless = "@set rule=%~1\n@echo cost=1"
    files = {"model.bat": careless, "other.cmd": careless, "filled.bat": "@set rule={rule}", "A.bat": "@echo > ran"}
    study = choosing(tmp_path, ["plain", "Q&A"], simulator, files)
    assert "`Q&A` cannot be passed to a batch file" in seeker("run", study, code=2).err
    assert (exported(study), (tmp_path / "ran").exists()) == ([], False)


def test_a_refused_study_runs_once_it_is_mended(tmp_path):
    seeker("run", choosing(tmp_path, ["plain", "Q&A"], BATCH_FILE), code=2)
    assert received(choosing(tmp_path, ["plain", "Q and A"], BATCH_FILE)) == {"plain", "Q and A"}


@pytest.mark.parametrize(
    ("argument", "sections"),
    [
        ("{team}", {"parameters": {"team": "R&D"}}),
        ("{order}", {"variables": {"order": {"permutation": ["sales", "R&D"]}}}),
        ("{order[1]}", {"variables": {"order": {"permutation": ["sales", "R&D"]}}}),
        ("{study_dir}", {}),
    ],
)
def test_parameters_lists_and_folders_are_refused_too(tmp_path, argument, sections):
    study = small_study(tmp_path / "R&D", FORWARDING, {"command": f"model.bat {argument}"}, **sections)
    assert "R&D` cannot be passed" in seeker("check", study, code=2).err


def test_a_batch_file_that_is_found_only_at_its_start_is_refused_then(tmp_path):
    simulator = {"command": "./model {rule}", "copy": ["model.bat", "model.py"], "directory": "{workdir}"}
    assert "`Q&A` cannot be passed" in seeker("run", choosing(tmp_path, ["a", "Q&A"], simulator), "--no-select").out


def test_a_choice_that_is_not_on_the_command_line_may_hold_anything(tmp_path):
    files = FORWARDING | {"model.py": "import json; print(json.dumps({'cost': 1, 'got': json.loads(input())['rule']}))"}
    assert received(choosing(tmp_path, ["Q&A", "50%"], {"command": "model.bat"}, files)) == {"Q&A", "50%"}


@pytest.mark.parametrize("name", ["R&D (new)", "100% ^ sure!", pytest.param("%OS%", marks=EXPANDS_TWICE)])
def test_a_batch_file_may_lie_in_any_folder(tmp_path, name):
    assert costs(small_study(tmp_path / name, {"model.bat": TEN_TIMES}, {"command": "model.bat {x}"})) == TENS


def test_a_batch_files_exit_code_counts(tmp_path):
    study = small_study(tmp_path, {"model.bat": "@echo cost=1\n@exit /b 7"}, {"command": "model.bat"})
    assert "exited with code 7" in seeker("check", study, code=3).err


def test_a_shell_command_of_two_lines_is_refused(tmp_path):
    study = small_study(tmp_path, {}, {"command": "echo cost=1\necho cost=2\n", "shell": True})
    assert "only the first line" in seeker("check", study, code=2).err
