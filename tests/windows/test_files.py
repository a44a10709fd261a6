"""Other drives, shares, files that other programs hold open, and folders that may not be written."""

import _winapi
import ctypes
import sqlite3
import stat
from contextlib import closing, contextmanager
from types import SimpleNamespace

import pytest

from seeker.simulators.workdir import place_in_workdir
from seeker.store import files
from tests.support.studies import FEW, ONCE_EACH, database_of, exported, query, result_of, seeker, write_study
from tests.windows.studies import TEN_TIMES, TENS, costs, small_study

READER = "import sys; print('cost =', int(open(sys.argv[1]).read()) * int(open(sys.argv[2]).read()))"


@pytest.mark.parametrize("place", ["other_drive", "share"])
@pytest.mark.parametrize("what", ["study", "database", "model"])
def test_each_part_may_lie_elsewhere(tmp_path, request, place, what):
    folders = {"study": tmp_path, "database": tmp_path, "model": tmp_path, what: request.getfixturevalue(place)}
    model, path = folders["model"], folders["database"] / "results #1 100%.db"
    for name, text in {"model.py": READER, "in.txt": "{x}", "factor.txt": "10"}.items():
        (model / name).write_text(text)
    simulator = {
        "command": ["{python}", "-S", str(model / "model.py"), "{workdir}/in.txt", "{workdir}/factor.txt"],
        "templates": [str(model / "in.txt")],
        "copy": [str(model / "factor.txt")],
    }
    assert costs(small_study(folders["study"], {}, simulator), "--db", path) == TENS
    (model / "model.py").write_text(f"{READER} # changed")
    assert "model.py changed" in result_of("resume", path, "--replications", 4, "--no-select")["warnings"][0]


def test_a_database_on_a_share_has_no_log(tmp_path, share):
    for folder, journal in ((share, "delete"), (tmp_path, "wal")):
        study = write_study(folder, variables=FEW)
        assert result_of("run", study)["guarantee"]["met"]
        assert query(study, "PRAGMA journal_mode") == [(journal,)]


def test_cmd_is_not_started_in_a_share(share):
    simulator = {"command": "{study_dir}/model.bat {x}"}
    assert "drive letter" in seeker("check", small_study(share, {"model.bat": TEN_TIMES}, simulator), code=2).err
    assert costs(small_study(share, {}, simulator | {"directory": "{workdir}"})) == TENS


@pytest.mark.parametrize("path", ["D:in.txt", "\\data\\in.txt", "/data/in.txt", "\\\\server\\share\\in.txt"])
def test_no_template_is_written_outside_the_work_folder(path):
    assert place_in_workdir(path) == "in.txt"


def test_a_read_only_file_can_be_both_copied_and_filled_in(tmp_path):
    simulator = {"command": "type {workdir}\\in.txt", "shell": True, "copy": ["."], "templates": ["in.txt"]}
    study = small_study(tmp_path, {"in.txt": "cost = {x}0"}, simulator)
    (tmp_path / "in.txt").chmod(stat.S_IREAD)
    assert costs(study) == TENS


@pytest.fixture
def study(tmp_path, monkeypatch):
    """One with a database and a folder of failures."""
    monkeypatch.setattr("seeker.store.moving._SECONDS_BETWEEN_TRIES", 0)
    study = write_study(tmp_path / "study", "print('cost =', 1 / (x - 5))", variables=FEW, search=ONCE_EACH)
    seeker("run", study, "--no-select")
    return study


@contextmanager
def held(path):
    """As Excel holds a file, or a terminal the folder that it stands in."""
    folders_too = 0x02000000
    handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, folders_too, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


@contextmanager
def in_a_database_browser(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("SELECT count(*) FROM replications").fetchall()
        yield


@pytest.mark.parametrize(
    "holding",
    [in_a_database_browser, held, lambda path: held(files.failures_folder(path))],
    ids=["a browser", "no sharing", "the failures"],
)
def test_fresh_changes_nothing_while_another_program_holds_a_file(study, holding):
    rows = exported(study)
    with holding(database_of(study)):
        assert "another program has it open" in seeker("run", study, "--fresh", code=2).err
    assert (exported(study), list(study.parent.glob("*.old*"))) == (rows, [])
    assert "kept as" in seeker("run", study, "--fresh", "--no-select").err


def test_a_file_that_is_held_for_a_moment_is_waited_for(study, monkeypatch):
    with open(database_of(study), "rb") as scanner:
        monkeypatch.setattr("seeker.store.moving.time", SimpleNamespace(sleep=lambda _: scanner.close()))
        assert "kept as" in seeker("run", study, "--fresh", "--no-select").err


def test_an_output_that_is_open_or_is_the_study_in_other_letters_is_refused(study):
    (table := study.with_name("rows.csv")).touch()
    with held(table):
        assert "another program has it open" in seeker("export", study, "--output", table, code=2).err
    assert "overwrite" in seeker("export", study, "--output", study.with_name("STUDY.YAML"), code=2).err


def allow(folder, rights):
    """Everyone gets these rights to the folder, in the words of Windows' security descriptors."""
    advapi32, descriptor, its_access_list = ctypes.WinDLL("advapi32"), ctypes.c_void_p(), 4
    text = f"D:P(A;;{rights};;;WD)"
    assert advapi32.ConvertStringSecurityDescriptorToSecurityDescriptorW(text, 1, ctypes.byref(descriptor), None)
    assert advapi32.SetFileSecurityW(str(folder), its_access_list, descriptor)


def test_a_read_only_folder_is_read_and_a_run_there_is_refused(study):
    rows = exported(study)
    files.lock_of(database_of(study)).unlink(missing_ok=True)
    allow(study.parent, "GRGX")
    try:
        with pytest.raises(PermissionError):
            study.with_name("new").touch()
        assert exported(study) == rows
        assert "Cannot write beside" in seeker("resume", study, code=2).err
    finally:
        allow(study.parent, "GA")
