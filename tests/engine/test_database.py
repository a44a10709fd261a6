import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from seeker.store import database, schema
from tests.support.processes import WINDOWS
from tests.support.studies import FEW, ROOT, database_of, exported, query, result_of, seeker, start, write_study

SAVED = ROOT / "tests" / "databases"


@pytest.fixture
def study(tmp_path):
    path = write_study(tmp_path, variables=FEW)
    seeker("run", path)
    return path


def test_the_migrations_build_todays_tables(study):
    with database.reading(database_of(study)) as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


def test_each_selection_keeps_every_systems_status(study):
    seeker("select", study, "--procedure", "sort")
    counts = query(study, "SELECT count(*), sum(status = 'selected') FROM selection_systems GROUP BY selection")
    assert counts == [(4, 1), (4, 1)]


def test_a_database_reports_without_its_study(study, tmp_path_factory):
    expected = result_of("report", study)
    alone = database_of(study).rename(tmp_path_factory.mktemp("mail") / ("a b#%.db" if WINDOWS else "a b?#%.db"))
    study.unlink()
    assert result_of("report", alone) == expected
    assert [path.name for path in alone.parent.iterdir()] == [alone.name]


@pytest.mark.parametrize("kind", ["newer", "foreign", "text"])
def test_what_is_not_ours_to_open_is_left_untouched(study, kind):
    path = database_of(study)
    if kind == "newer":
        query(study, "UPDATE alembic_version SET version_num = '9999'")
    elif kind == "foreign":
        path.unlink()
        with closing(sqlite3.connect(path)) as connection:
            connection.execute("CREATE TABLE mine (a)")
    else:
        path.write_text("my notes")
    before = path.read_bytes()
    for command in (["run"], ["run", "--fresh"], ["resume"], ["select"], ["report"], ["export"]):
        assert ("newer release" if kind == "newer" else "not a Seeker database") in seeker(*command, study, code=2).err
    assert path.read_bytes() == before


def test_reporting_in_a_loop_does_not_disturb_a_run(tmp_path):
    watched, calm = (
        write_study(tmp_path / name, search={"replications": 500, "method": "genetic"}) for name in ("watched", "calm")
    )
    process = start("run", watched)
    counts = set()
    while process.poll() is None:
        if database_of(watched).exists():
            counts.add(result_of("report", watched)["replications"]["search"])
    process.communicate()
    assert process.returncode == 0
    assert len(counts) > 2
    assert result_of("report", watched) == result_of("run", calm)


def test_each_format_has_a_saved_database():
    assert sorted(path.stem for path in SAVED.glob("*.db")) == database.formats()


@pytest.mark.parametrize("format", database.formats())
def test_a_saved_database_opens_whole_and_resumes(tmp_path, format):
    """Each has a search with failures, an import, an evaluation, a finished selection and a race cut short by a cap."""
    saved = shutil.copy(SAVED / f"{format}.db", tmp_path / "study.seeker.db")
    shutil.copy(SAVED / "model.py", tmp_path)
    rows, expected = exported(saved), json.loads((SAVED / f"{format}.json").read_text("utf-8"))
    result = result_of("report", saved)
    assert len(rows) == expected.pop("rows")
    assert result["best"]["mean"] == pytest.approx(expected.pop("mean"))
    assert {key: result[key] for key in expected} == expected
    carried_on = result_of("select", saved)
    assert carried_on["guarantee"]["met"]
    assert (
        len(exported(saved)) - len(rows)
        == carried_on["replications"]["selection"] - result["replications"]["selection"]
    )
    assert result_of("resume", saved, "--replications", 20)["best"]["variables"] == {"x": 3, "rule": "near"}
    assert exported(saved)[: len(rows)] == rows


@pytest.mark.parametrize("path", sorted(SAVED.glob("fronts/*.db")), ids=lambda path: path.stem)
def test_a_saved_front_opens_whole_and_carries_on(tmp_path, path):
    saved = shutil.copy(path, tmp_path / "study.seeker.db")
    shutil.copy(SAVED / "model.py", tmp_path)
    rows, expected = exported(saved), json.loads(path.with_suffix(".json").read_text("utf-8"))
    result = result_of("report", saved)
    assert len(rows) == expected.pop("rows")
    assert [member["id"] for member in result["front"]] == expected.pop("members")
    assert [member["means"]["cost"] for member in result["front"]] == pytest.approx(expected.pop("means"))
    assert {key: result[key] for key in expected} == expected
    assert result_of("select", saved, "--delta", "cost=0.4")["guarantee"]["deltas"] == {"size": 0.5, "cost": 0.4}
    assert exported(saved)[: len(rows)] == rows


@pytest.mark.posix_only("flock")
def test_without_flock_a_dead_jobs_lock_says_whose_it_is(study):
    no_flock = "import errno, fcntl\ndef flock(*_): raise OSError(errno.ENOSYS, 'no')\nfcntl.flock = flock\n"
    lock = study.with_name("study.seeker.db.lock")
    lock.write_text("4711\nnode17\n")
    said = start("select", study, after=no_flock).communicate()[1]
    assert "process 4711 on node17" in said
    assert f"delete {lock}" in said
    lock.unlink()
    assert "confidence" in start("select", study, after=no_flock).communicate()[0]


@pytest.mark.parametrize("path", sorted(SAVED.glob("meanings/*.db")), ids=lambda path: path.stem)
def test_a_stored_study_keeps_the_meaning_of_its_variables(tmp_path, path):
    """Each was written by a release for which `0.0` to `1.0` had two levels, and `choices` were always texts."""
    study, saved = (tmp_path / name for name in ("study.yaml", "study.seeker.db"))
    for source, target in (
        (path, saved),
        (path.with_name("study.yaml"), study),
        (path.with_name("model.py"), tmp_path),
    ):
        shutil.copy(source, target)
    rows, expected = exported(study), json.loads(path.with_suffix(".json").read_text("utf-8"))
    result = result_of("report", study)
    assert len(rows) == expected.pop("rows")
    assert {key: result["best"][key] for key in expected["best"]} == expected.pop("best")
    assert {key: result[key] for key in expected} == expected
    assert saved.read_bytes() == path.read_bytes()

    ran = seeker("resume", study, "--replications", 20, "--format", "json")
    assert ran.json["best"]["variables"] == {"x": 3, "share": 0, "express": "false"}
    assert (ran.json["guarantee"]["scope"], ran.json["systems"], ran.json["excluded"]) == ("whole-space", 24, [])
    assert exported(study)[: len(rows)] == rows
    [copy] = tmp_path.glob("*.bak")
    assert copy.name in ran.err
    assert exported(shutil.copy(copy, tmp_path / "copy.db")) == rows
    assert "{values: [true, false]}" in seeker("run", study, "--fresh", code=2).err
    assert exported(study)[: len(rows)] == rows
