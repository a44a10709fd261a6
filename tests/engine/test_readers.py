"""Reading never costs a replication, changes no file, and works wherever the database lies."""

import os
import shutil
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing
from types import SimpleNamespace

import pytest

import seeker as api
from seeker.store import database, files, network
from tests.support.killing import finish_times, kill, logged_study, outside_readers, start_run
from tests.support.processes import WINDOWS
from tests.support.studies import (
    BOWL_FILE,
    FEW,
    database_of,
    exported,
    limiting,
    query,
    result_of,
    seeker,
    start,
    wait_until,
    write_files,
    write_study,
)

LONG = {"replications": 100_000, "method": "random"}
ONE_LONG_ROUND = LONG | {"method": {"name": "random", "replications": 100_000}}


@pytest.mark.parametrize("in_python", [False, True], ids=["copy", "load in a thread"])
def test_readers_and_a_kill_lose_nothing(tmp_path, in_python):
    study, log = logged_study(tmp_path / "study", 0.02, search=ONE_LONG_ROUND)
    process = start_run(study, in_python)
    wait_until(log.read_text)
    with outside_readers(study) as readers:
        wait_until(lambda: sum("report" in reader.args for reader in readers) >= 1)

    def stored():
        return {(row["x"], row["y"], row["seed"]) for row in exported(study)}

    # How soon a replication is stored is for the benchmark `kills` to say. But it does not wait for its round's end.
    before = len(finish_times(log))
    wait_until(lambda: len(finish_times(log)) > before + 20)
    due = set(finish_times(log))
    wait_until(lambda: due <= stored())
    assert "Traceback" not in kill(process)[1]
    assert [reader.stderr for reader in readers if reader.returncode] == []
    assert due <= stored()


@pytest.mark.parametrize("name", ["study.seeker.db", "results.sqlite"])
def test_copy_leaves_out_what_seeker_writes(tmp_path, name):
    script = (
        "import os, sys; print(*os.listdir(sys.argv[1]), file=open('../seen', 'a')); print('cost =', 1 / ({x} - 2))"
    )
    simulator = {"command": ["{python}", "-S", "-c", script, "{workdir}"], "copy": ["."]}
    study = write_files(tmp_path / "study", {"inputs.db": "mine", "other.seeker.db-wal": ""}, simulator=simulator)
    if not WINDOWS:  # where only an administrator may
        (study.parent / "link").symlink_to(name)
    seeker("run", study, "--db", study.parent / name, "--no-select")
    assert files.failures_folder(study.parent / name).is_dir()
    assert set((tmp_path / "seen").read_text("utf-8").split()) == {BOWL_FILE, "inputs.db", "study.yaml"}


@pytest.fixture(scope="module")
def left_by_a_kill(tmp_path_factory):
    study = write_study(tmp_path_factory.mktemp("killed"), search=LONG)
    process = start("run", study)
    wait_until(lambda: len(query(study, "SELECT id FROM replications LIMIT 50")) == 50)
    kill(process)
    assert files.has_content(files.log_of(database_of(study)))
    return study


@pytest.fixture
def killed(left_by_a_kill, tmp_path):
    return shutil.copytree(left_by_a_kill.parent, tmp_path / "copy", copy_function=shutil.copy) / "study.yaml"


def contents(study):
    return {path.name: path.read_bytes() for path in (database_of(study), files.log_of(database_of(study)))}


def test_a_reader_leaves_the_log_as_it_is(killed):
    before = contents(killed)
    assert len(exported(killed)) == result_of("report", killed)["replications"]["search"] >= 50
    assert contents(killed) == before


@pytest.mark.posix_only("a dangling symbolic link stands in for a read-only folder")
def test_a_log_is_read_where_its_index_cannot_be_made(killed):
    rows, before = exported(killed), contents(killed)
    index = database_of(killed).with_name("study.seeker.db-shm")
    index.unlink()
    index.symlink_to(killed.parent / "absent" / "index")  # as in a read-only folder, which would not stop root
    assert exported(killed) == rows
    assert contents(killed) == before


@pytest.mark.posix_only("a limit on the size of files stands in for a full disk")
@pytest.mark.parametrize("with_log", [True, False])
def test_a_full_disk_stops_no_reader(killed, with_log):
    expected = seeker("export", killed).out
    if not with_log:
        query(killed, "PRAGMA wal_checkpoint(TRUNCATE)")
    process = start("export", killed, after=limiting("RLIMIT_FSIZE", 0))
    assert process.communicate() == (expected, "")


@pytest.fixture
def mount(monkeypatch):
    """Has the mount table, or Windows, say that a folder is of some type."""

    def mount(folder, kind="nfs4", options="rw"):
        rows = [("/", "ext4", "rw"), (str(folder), kind, options)]
        table = [SimpleNamespace(mountpoint=at, fstype=type, opts=opts) for at, type, opts in rows]
        monkeypatch.setattr("psutil.disk_partitions", lambda all: table)
        share = network.Mount(str(folder), kind, frozenset(options.split(",")))
        monkeypatch.setattr(network, "_shared_drive", lambda path: share if path.is_relative_to(folder) else None)

    return mount


@pytest.mark.posix_only("the table of mounts")
@pytest.mark.parametrize(
    ("kind", "options", "journal", "warned"),
    [
        ("nfs4", "rw,local_lock=none", "delete", False),
        ("nfs", "rw,nolock", "delete", True),
        ("lustre", "rw,localflock", "delete", True),
        ("fuse.sshfs", "rw", "delete", True),
        ("fakeowner", "rw", "delete", True),
        ("fuseblk", "rw", "wal", False),
        ("xfs", "rw", "wal", False),
    ],
)
def test_the_journal_suits_the_file_system(tmp_path, mount, kind, options, journal, warned):
    study = write_study(tmp_path / "my home", variables=FEW)
    mount(study.parent, kind, options)
    assert ("locks" in seeker("run", study, "--no-select").err) == warned
    assert query(study, "PRAGMA journal_mode") == [(journal,)]


def test_a_log_that_was_left_on_the_network_is_read_and_then_taken_in(killed, mount):
    rows, before = exported(killed), contents(killed)
    mount(killed.parent)
    assert exported(killed) == rows
    assert contents(killed) == before
    seeker("evaluate", killed, "x=1", "y=1")
    assert exported(killed)[: len(rows)] == rows
    assert query(killed, "PRAGMA journal_mode") == [("delete",)]


def test_a_run_on_the_network_can_be_watched(tmp_path, mount):
    study, _ = logged_study(tmp_path / "study", 0.02, search={"replications": 200, "method": "random"})
    mount(study.parent)
    run, counts = threading.Thread(target=api.run, args=(study,), kwargs={"select": False, "workers": 2}), []
    run.start()
    wait_until(database_of(study).exists)
    while run.is_alive():
        counts.append(api.load(study)["replications"]["search"])
    assert counts == sorted(counts)
    assert len(set(counts)) > 2
    assert len(exported(study)) == 200


def test_a_commit_that_was_cut_short_is_undone_in_a_copy(tmp_path, mount):
    study = write_study(tmp_path / "study")
    mount(study.parent)
    seeker("run", study, "--no-select")
    rows, path = exported(study), database_of(study)
    script = f"""import os, sqlite3
connection = sqlite3.connect({str(path)!r})
connection.execute("PRAGMA cache_size = 1")
connection.execute("UPDATE replications SET objective = 0, error = hex(zeroblob(999))")
os._exit(1)"""
    subprocess.run([sys.executable, "-c", script])
    before = path.read_bytes(), files.journal_of(path).read_bytes()
    assert exported(study) == rows
    assert (path.read_bytes(), files.journal_of(path).read_bytes()) == before
    assert result_of("resume", study)["guarantee"]["met"]


def test_a_writer_on_another_machine_is_noticed_without_locks(tmp_path, mount, monkeypatch):
    study = write_study(tmp_path / "study", variables=FEW)
    mount(study.parent, options="nolock")
    monkeypatch.setattr(network, "_SECONDS_BETWEEN_RENEWALS", 0.01)
    monkeypatch.setattr(network, "_SECONDS_TO_EXPIRE", 0.01)
    lease = files.lease_of(database_of(study))

    def until_renewed(_):
        seen = lease.read_text("utf-8")
        wait_until(lambda: lease.read_text("utf-8") not in (seen, ""))

    with (
        network.leased(database_of(study), network.Mount("/its/home", "nfs", frozenset())),
        monkeypatch.context() as now,
    ):
        now.setattr(network, "time", SimpleNamespace(time=time.time, sleep=until_renewed))
        assert "Another Seeker" in seeker("run", study, code=2).err
    lease.write_text("node7 '/home'\n1.0\n")  # of one that was killed
    seeker("run", study, "--no-select")


@pytest.mark.posix_only("a name on Windows is not made of bytes")
def test_a_folder_whose_name_is_not_utf8(tmp_path):
    study = write_study(tmp_path / os.fsdecode(b"caf\xe9"), "print('cost =', 1 / (x - 5))", variables=FEW)
    assert len(result_of("run", study)["excluded"]) == 1
    assert "Nothing is left" in seeker("resume", database_of(study)).err
    seeker("report", study, "--output", study.with_name("report.md"))
    with closing(sqlite3.connect(database_of(study))) as connection:
        assert connection.execute("SELECT count(*) FROM studies").fetchone() == (1,)


def test_an_older_format_is_read_without_being_changed(killed, monkeypatch):
    def migrate(connection):
        connection.exec_driver_sql("UPDATE replications SET seed = 0")

    monkeypatch.setattr(database, "formats", lambda known=database.formats(): [*known, "9999"])  # noqa: B008
    monkeypatch.setattr(database, "_migrate", migrate)
    before = contents(killed)
    assert {row["seed"] for row in exported(killed)} == {"0"}
    assert contents(killed) == before


def test_a_report_never_overwrites_the_log(killed):
    assert "overwrite" in seeker("report", killed, "--output", files.log_of(database_of(killed)), code=2).err
