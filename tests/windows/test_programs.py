"""Finding a program, and saying why it does not start."""

import os
import shutil

import pytest

from seeker.simulators.processes.windows.commands import SHELL
from tests.support.studies import seeker
from tests.windows.studies import TEN_TIMES, TENS, costs, small_study


@pytest.mark.parametrize("program", ["./model", ".\\model", "model", "model.exe", "bin/../model", "{study_dir}/model"])
def test_a_program_is_found_from_the_studys_folder(tmp_path, monkeypatch, program):
    files = {"model": "for Linux", "bin/notes.txt": ""}
    study = small_study(tmp_path / "study", files, {"command": f"{program} /c echo cost={{x}}0"})
    shutil.copy(SHELL, study.with_name("model.exe"))
    (tmp_path / "model.bat").write_text("@echo cost=0")
    (tmp_path / "model.exe").write_text("another")
    monkeypatch.chdir(tmp_path)
    assert costs(study) == TENS


def test_a_program_in_seekers_own_folder_is_not_taken(tmp_path, monkeypatch):
    shutil.copy(SHELL, tmp_path / "model.exe")
    monkeypatch.chdir(tmp_path)
    study = small_study(tmp_path / "study", {}, {"command": "model /c echo cost=1"})
    assert "`model` was not found" in seeker("check", study, code=3).err


def test_the_studys_path_and_the_order_of_pathext_count(tmp_path, monkeypatch):
    monkeypatch.setenv("PATHEXT", ".JS;.CMD;.BAT")
    files = {"bin/tool.js": "", "bin/tool.cmd": "@if not defined PATH exit 1\n" + TEN_TIMES, "bin/tool.bat": "@exit 1"}
    assert costs(small_study(tmp_path, files, {"command": "tool {x}", "env": {"Path": "{study_dir}\\bin"}})) == TENS


def test_a_variable_of_the_study_replaces_ours_in_any_case(tmp_path, monkeypatch):
    monkeypatch.setenv("COST", "1")
    assert (
        costs(small_study(tmp_path, {"m.bat": "@echo cost=%COST%"}, {"command": "m", "env": {"cost": "{x}0"}})) == TENS
    )


@pytest.mark.parametrize(
    ("simulator", "cause"),
    [
        ({"command": "./model.py"}, "as in `{python} model.py`"),
        ({"command": "./broken.exe"}, "broken.exe cannot be started"),
        ({"command": "echo cost=1"}, "needs `shell: true`"),
        ({"command": "{python} model.py", "directory": "absent"}, "absent does not exist"),
        ({"command": "{python} model.py"}, "0xC0000135: a DLL that it needs was not found"),
    ],
)
def test_a_failure_to_start_is_explained_in_the_terms_of_windows(tmp_path, monkeypatch, simulator, cause):
    monkeypatch.setenv("PATH", os.path.dirname(SHELL))  # without the `echo` of Git or MSYS2
    files = {"model.py": "#!/usr/bin/env python\r\nimport os; os._exit(0xC0000135 - 2**32)", "broken.exe": "no program"}
    said = seeker("check", small_study(tmp_path, files, simulator), code=3).err
    assert cause in said
    assert not any(word in said for word in ("#!", "chmod", "CRLF"))
