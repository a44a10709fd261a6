"""What `--output` may replace, which format it gives, and what a report may show."""

import csv
import json
import shutil

import openpyxl
import pytest

from tests.external.person import as_csv, asked, external_study, simulated
from tests.support.studies import database_of, exported, result_of, seeker, write_files

MODEL = """
import os, sys
from helper import WAGE
x, seed = int(sys.argv[1]), int(sys.argv[2])
if x == 5:
    sys.exit(f"{sys.argv} was refused with {os.environ['API_TOKEN']} in {os.getcwd()}")
print("cost =", WAGE * x + seed % 7 / 7)
"""
SECRETS = ("hunter2", "tok-4711", "remember-me", "postgres://")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    simulator = {
        "command": "{python} -S model.py {x} {seed} --password hunter2 {source}",
        "env": {"API_TOKEN": "tok-4711"},
        "copy": ["demand.csv"],
    }
    files = {"model.py": MODEL, "helper.py": "WAGE = 3", "demand.csv": "day,units\n", "start.csv": "x,y\n2,7\n"}
    search = {"replications": 12, "method": {"name": "exhaustive", "replications": 3}, "start": "start.csv"}
    parameters = {"source": "postgres://me:pw@db"}
    study = write_files(folder, files, simulator=simulator, search=search, parameters=parameters)
    study.write_text(study.read_text("utf-8") + "# remember-me\n")
    seeker("run", study)
    return study


@pytest.fixture
def study(original, tmp_path):
    return shutil.copytree(original.parent, tmp_path / "copy") / original.name


@pytest.mark.parametrize("command", ["export", "report"])
@pytest.mark.parametrize("name", ["model.py", "helper.py", "study.yaml", "demand.csv", "start.csv", "study.seeker.db"])
def test_a_file_that_the_study_uses_is_refused(study, command, name):
    before = study.with_name(name).read_bytes()
    seeker(command, study, "--output", study.with_name(name), code=2)
    assert study.with_name(name).read_bytes() == before
    assert not list(study.parent.glob("*.old*"))


def test_only_a_commands_own_unchanged_output_is_replaced(study):
    file = study.with_name("runs.csv")
    file.write_text("system,cost\nmine,1\n")
    assert "runs.old1.csv" in seeker("export", study, "-o", file).err
    assert study.with_name("runs.old1.csv").read_text("utf-8") == "system,cost\nmine,1\n"
    seeker("evaluate", study, "x=3", "y=7", "--replications", 2)
    assert "kept as" not in seeker("export", study, "-o", file).err
    file.write_text(edited := file.read_text("utf-8") + "my note\n")
    seeker("export", study, "-o", file)
    assert study.with_name("runs.old2.csv").read_text("utf-8") == edited
    assert "runs.old3.csv" in seeker("report", study, "-o", file).err


@pytest.mark.parametrize("command", ["export", "report"])
def test_a_trip_that_has_not_been_told_is_refused(tmp_path, command):
    study = external_study(tmp_path)
    (file := tmp_path / "trip.csv").write_text(text := as_csv(simulated(asked(study))), newline="")
    assert "have not been told" in seeker(command, study, "-o", file, code=2).err
    assert file.read_bytes().decode() == text


def test_the_ending_decides_the_format(study):
    rows = exported(study)
    for name in ("a.jsonl", "a.XLSX", "a.txt"):
        seeker("export", study, "-o", study.with_name(name))
    assert len(list(map(json.loads, study.with_name("a.jsonl").read_text("utf-8").splitlines()))) == len(rows)
    assert list(csv.DictReader(study.with_name("a.txt").read_text("utf-8").splitlines())) == rows
    header, *cells = openpyxl.load_workbook(study.with_name("a.XLSX")).active.values
    assert (list(header), len(cells)) == (list(rows[0]), len(rows))
    assert cells[0][header.index("cost")] == pytest.approx(float(rows[0]["cost"]))
    for command, name, flags in [
        ("report", "b.pdf", []),
        ("report", "b.xlsx", []),
        ("export", "b.json", []),
        ("export", "b.csv", ["--format", "jsonl"]),
    ]:
        assert "Cannot write" in seeker(command, study, "-o", study.with_name(name), *flags, code=2).err
    assert not list(study.parent.glob("b.*"))


@pytest.mark.parametrize("form", ["html", "markdown", "json", "table", "csv"])
def test_a_report_shows_the_question_and_no_secret(original, form):
    [failed] = result_of("report", original)["excluded"]
    for flags in ([], ["--system", 1], ["--system", failed["id"]]):
        text = seeker("report", original, "--format", form, *flags).out
        assert [each for each in (*SECRETS, str(original.parent), "model.py") if each in text] == []
    if form in ("html", "markdown"):
        text = seeker("report", original, "--format", form).out
        assert all(part in text for part in ("minimize cost", "2 to 5", "12 replications"))
    assert b"hunter2" in database_of(original).read_bytes()  # as the manual says
