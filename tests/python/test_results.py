import copy
import json
import pickle
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
import yaml

import seeker
from seeker.api.wording import in_python_terms
from tests.python.studies import STUDY, bowl
from tests.support import studies

NAME = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    path = tmp_path_factory.mktemp("stored") / "desk.seeker.db"
    seeker.run(STUDY | {"name": NAME}, simulate=bowl(), db=path, workers=1)
    return path


def test_a_result_is_a_dictionary(db):
    result = seeker.load(db)
    assert result == studies.result_of("report", db) == seeker.report(db=db)
    for same in (json.loads(json.dumps(result)), pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert same == result
    assert yaml.safe_load(yaml.safe_dump(result)) == result


def test_it_shows_as_the_report_and_keeps_to_itself(db):
    result = seeker.load(db)
    html = result._repr_html_()
    assert result["statement"] in html
    assert "<svg" in html
    assert not re.search("<(script|html|body|meta)", html)
    assert "<h1>&lt;script&gt;" in html
    selectors = re.findall(r"([^{}]+)\{", "".join(re.findall("<style.*?>(.*?)</style>", html, re.DOTALL)))
    assert len(selectors) > 10
    assert all(re.fullmatch(r"\s*\.seeker-report [^,]*", re.sub(r"\(.*?\)", "", each)) for each in selectors)


def test_an_old_result_is_not_shown_with_newer_evidence():
    searched = seeker.run(STUDY, simulate=bowl(), select=False, workers=1)
    assert "seeker.select(&#34;study.seeker.db&#34;, simulate=simulate)" in searched._repr_html_()
    selected = seeker.select(STUDY, simulate=bowl(), delta=2, workers=1)
    assert selected["guarantee"]["requested_delta"] == 2
    html = searched._repr_html_()
    assert searched["statement"] in html
    assert "How the search went" not in html


def test_the_report_as_text_or_in_a_file(db):
    assert seeker.report(db, format="markdown") == studies.seeker("report", db, "--format", "markdown").out
    seeker.report(db, output="systems.csv", top=2)
    assert list(pd.read_csv("systems.csv")["status"]) == ["selected", "screened"]
    assert seeker.report(db, system=2) == studies.result_of("report", db, "--system", 2)
    with pytest.raises(seeker.SeekerError, match="`output` would overwrite"):
        seeker.report(db, output=shutil.copy(db, "kept"))


def test_replications_make_the_exported_table(db):
    studies.seeker("export", db, "--output", "runs.csv")
    pd.testing.assert_frame_equal(pd.DataFrame(seeker.replications(db)), pd.read_csv("runs.csv"))


def test_check_stores_nothing(tmp_path):
    found = seeker.check(STUDY, simulate=bowl(), workers=1)
    assert (found["seed"], found["outputs"]) == ("honoured", ["cost"])
    assert "Forecast for 1 worker" in found._repr_html_()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", [["resume", "--budget", 50], ["run", "--fresh"], ["select"], ["check"]])
def test_the_command_line_asks_for_the_function_and_changes_nothing(db, command):
    before = seeker.load(db)
    assert "function must be given from Python" in studies.seeker(*command, db, code=2).err
    assert seeker.load(db) == before


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        ("run", {"study": 5}, "`study` must be a mapping"),
        ("run", {"study": None}, "Give a `study`"),
        ("run", {"db": 5}, "`db` must be a path"),
        ("run", {"simulate": "model.py:f"}, "`simulate` must be a function"),
        ("run", {"workers": "many"}, "`workers`: `many` is not"),
        ("run", {"workers": True}, "`workers`: `true` is not"),
        ("run", {"workers": 0}, "`workers`: .* at least 1"),
        ("run", {"scheduler": 8786}, "`scheduler` must be an address"),
        ("run", {"fresh": "no"}, "`fresh` must be True or False"),
        ("run", {"progress": "bar"}, "`progress` must be True or False"),
        ("run", {"budget": [500]}, "`budget` must be"),
        ("run", {"budget": {"runs": 5}}, "`budget` takes"),
        ("run", {"seed": 1.5}, "`seed`: it must be a whole number"),
        ("run", {"method": min}, "`method` must be"),
        ("resume", {"time": "soon"}, "`time`: `soon` is not a time"),
        ("select", {"delta": float("nan")}, "`delta` must be a finite number"),
        ("evaluate", {}, "Name one system"),
        ("evaluate", {"values": [4]}, "`values` must be a mapping"),
        ("evaluate", {"values": {"x": {"a": 1}}}, "`x` needs one value"),
        ("evaluate", {"values": {"y": 4}}, "`y` is not a variable"),
        ("report", {"format": "pdf"}, "`format` must be one of table, json"),
        ("report", {"top": 0}, "`top`: "),
        ("replications", {}, "There is no database"),
    ],
)
def test_a_wrong_argument_is_named(function, arguments, message, tmp_path):
    usual = {"study": STUDY} | ({} if function in ("report", "replications") else {"simulate": bowl()})
    with pytest.raises(seeker.SeekerError, match=message):
        getattr(seeker, function)(**usual | arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "reworded"),
    [
        ("Next: `seeker resume 'a b.db' --budget 2m30s`.", 'Next: `seeker.resume("a b.db", budget="2m30s")`.'),
        ("Use `seeker run --fresh`, or --keep-data.", "Use `seeker.run(..., fresh=True)`, or `keep_data=True`."),
        ("Add --delta D, then `seeker select`.", "Add `delta=D`, then `seeker.select`."),
        ("Start with `seeker run STUDY`.", "Start with `seeker.run`."),
        ("`seeker export --table systems` lists them.", None),
        ("It failed.\nCommand: model --seed 5\n  no such flag: --time", None),
    ],
)
def test_messages_name_arguments_and_not_flags(text, reworded):
    assert in_python_terms(text) == (reworded or text)


def test_progress_is_printed_only_on_request(capsys):
    seeker.run(STUDY, simulate=bowl(), select=False, workers=1, progress=True)
    assert "Searching with `exhaustive` on 1 worker" in capsys.readouterr().err
    seeker.resume(STUDY, simulate=bowl(), replications=4, select=False, workers=1)
    assert capsys.readouterr() == ("", "")


def test_the_manuals_example():
    [code] = re.findall("```python\n(.*?)```", (studies.ROOT / "docs" / "python.md").read_text("utf-8"), re.DOTALL)
    exec(code, names := {"__name__": "__main__"})
    assert 11 <= names["result"]["best"]["variables"]["stock"] <= 16  # from 12 to 15 are equally good
    assert set(names["runs"].phase) == {"search", "selection"}


def test_importing_seeker_loads_nothing_heavy():
    code = "import seeker, sys; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"numpy", "pydantic", "rich", "cloudpickle", "yaml"}.isdisjoint(loaded)
