"""What `ask` writes, and the shapes in which it comes back."""

import shutil

import openpyxl
import pytest

from tests.external.person import asked, external_study, refusal, table_beside, told
from tests.support import libreoffice
from tests.support.studies import exported, result_of, seeker, start

VARIABLES = {"share": {"values": [0.125, 1.5]}, "rule": {"choices": ["=1+1", "007"]}, "on": {"values": [False, True]}}
START = [{"share": 0.125, "rule": "=1+1", "on": True}, {"share": 1.5, "rule": "007", "on": False}]
SEARCH = {"method": {"name": "manual", "replications": 1}, "start": START}


@pytest.fixture
def study(tmp_path):
    """Its first trip is open: the ids 1 and 2, on one seed."""
    path = external_study(tmp_path, variables=VARIABLES, search=SEARCH, simulator={"seed_range": [1001, 1099]})
    assert [row["id"] for row in asked(path)] == [1, 2]
    return path


def costs(study):
    return [float(row["objective"]) for row in exported(study)]


@pytest.mark.parametrize(
    "text",
    [
        "id,cost\n2,1234.5\n1,12.5\n",
        "ID;Seed;Share;Cost\n1;{seed};0,125;12,5\n2;{seed};1,5;1.234,5\n",
        'id,share,cost\n1,0.125,"12,5"\n2,1.5,"1234,5"\n',
        "Results of Monday\n\nid\tcost\tStatus\n1\t12.5\tOK\n2\t1,234.50\tdone\nAverage\t623.5\t\n\t1247\t\n",
        "seed,share,rule,on,cost\n{seed},1.50,7,FALSE,1234.5\n{seed},0.125,'=1+1,1,12.5\n",
        '{{"id": 1, "rule": "\'=1+1", "cost": 12.5}}\n{{"id": 2, "cost": 1234.5}}\n',
        '{{"id": 1, "on": true, "objective": 12.5}}\n{{"id": 2.0, "seed": null, "objective": 1234.5}}\n',
    ],
)
def test_a_table_is_read_as_tolerantly_as_any(study, text):
    assert told(study, text.format(seed=asked(study)[0]["seed"]))["open"] == 0
    assert costs(study) == [12.5, 1234.5]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("id,share,cost\n1,0.125,1\n2,0.125,2\n", "row 3: id 2 was asked with share=1.5, not `0.125`"),
        ("id,on,cost\n1,true,1\n2,true,2\n", "on=false"),
        ("id,seed,cost\n1,5,1\n", "remove it"),
        ("id,cost\n1,1\n3,2\n", "`3` was never asked for"),
        ("id,cost\n2,5\n1,1\n1,2\n", "rows 3 and 4: id 1 has two different results"),
        ("share,rule,on,cost\n1.5,007,false,2\n", "no column `id`"),
        ("id,cost\n1,1\n2,12 EUR\n", "row 3, column `cost`"),
        ("id,cost,status\n1,1,ok\n2,0,running\n", "write `ok` or `failed`"),
        ("id,cost\n1,1\n2,failed\n", "in a column `status`"),
        ('id,share,cost\n1,0.125,"1,250"\n', "--decimal"),
    ],
)
def test_a_table_with_a_doubtful_row_is_refused_whole(study, rows, message):
    assert message in refusal(study, rows)
    assert exported(study) == []


def test_rows_without_a_result_stay_open(study):
    outcome = told(study, "id,cost\n1,\n2,\n")
    assert (outcome["replications"], outcome["open"], outcome["warnings"]) == (0, 2, [])
    outcome = told(study, "id,cost,wait\n1,#DIV/0!,\n2,3,4\n")
    assert (outcome["open"], "the ids 1." in outcome["warnings"][0]) == (1, True)
    assert [row["wait"] for row in exported(study)] == ["4"]


def test_a_pipe_is_read_before_the_database_that_its_ask_needs(tmp_path):
    study = external_study(tmp_path)
    telling = start("tell", study, "-", stdin=-1)
    telling.stdin.write("id,cost\n1,2\n" + "\n" * 2**18)  # more than a pipe holds, so it has begun to read
    start("ask", study).communicate()
    assert "Took 1 replication." in telling.communicate()[0]


def test_a_workbook_keeps_text_as_text_and_untold_results_are_not_overwritten(study):
    book = study.with_name("trip.xlsx")
    seeker("ask", study, "--output", book)
    opened = openpyxl.load_workbook(book)
    sheet = opened.active
    assert [[cell.value for cell in row][2:] for row in sheet][1:] == [[0.125, "=1+1", True], [1.5, "007", False]]
    assert sheet["D2"].data_type == "s"
    sheet["F1"], sheet["F2"] = "cost", 12.5
    opened.save(book)
    before = book.read_bytes()
    assert "have not been told" in seeker("ask", study, "--output", book, code=2).err
    assert book.read_bytes() == before
    assert result_of("tell", study, book)["open"] == 1
    seeker("ask", study, "--output", book)
    assert [row[0].value for row in openpyxl.load_workbook(book).active] == ["id", 2]
    assert study.with_name("trip.old1.xlsx").read_bytes() == before
    assert "is kept as" not in seeker("ask", study, "--output", book).err


def test_a_file_with_anything_else_is_kept_under_another_name(study):
    file = study.with_name("trip.csv")
    for number, text in enumerate(["id,Ergebnis\n1,12.5\n", "my notes"], 1):
        file.write_text(text)
        assert f"trip.old{number}.csv" in seeker("ask", study, "--output", file).err
        assert study.with_name(f"trip.old{number}.csv").read_text("utf-8") == text
    assert "not in .yaml" in seeker("ask", study, "--output", study, code=2).err


def test_an_edit_does_not_withdraw_a_trip_whose_results_are_in_the_file(study):
    file = table_beside(study, "id,cost\n1,12.5\n2,3\n")
    study.write_text(study.read_text("utf-8").replace("1099", "1999"))
    assert "have not been told" in seeker("ask", study, "--output", file, code=2).err
    assert result_of("tell", study, file)["replications"] == 2


def test_a_study_with_decimal_commas_asks_and_reads_so(tmp_path):
    study = external_study(tmp_path, variables=VARIABLES, search=SEARCH, simulator={"decimal": ","})
    assert [line.split(";")[2] for line in seeker("ask", study).out.splitlines()] == ["share", "0,125", "1,5"]
    seeker("tell", study, table_beside(study, 'id,cost\n1,"1,250"\n'))
    assert costs(study) == [1.25]


def test_lists_and_absent_variables_have_columns(tmp_path):
    variables = {"staff": {"min": 1, "max": 9, "size": 2}, "spare": {"min": 1, "max": 3, "when": "staff[0] > 5"}}
    search = {"method": {"name": "manual", "replications": 1}, "start": [{"staff": [2, 3]}]}
    study = external_study(tmp_path, variables=variables, search=search)
    header, row = seeker("ask", study).out.splitlines()
    assert (header, row.split(",")[2:]) == ("id,seed,staff[0],staff[1],spare", ["2", "3", ""])
    assert told(study, f"{header},cost\n{row},4\n")["replications"] == 1


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_round_trip_through_libreoffice_with_decimal_commas(study, tmp_path):
    book, saved = tmp_path / "trip.xlsx", [tmp_path / "saved.xlsx", tmp_path / "saved.csv"]
    seeker("ask", study, "--output", book)
    typed = {(0, 5): "cost", (1, 5): "12,5", (2, 5): "=1233+C3", (4, 0): "Mittelwert", (4, 5): "=(F2+F3)/2"}
    libreoffice.edit(book, typed, saved, tmp_path / "profile")
    assert ";0,125;" in saved[1].read_text("utf-8") and ";1234,5" in saved[1].read_text("utf-8")
    assert result_of("tell", study, saved[0])["replications"] == 2
    again = result_of("tell", study, saved[1])
    assert (again["repeats"], again["warnings"], costs(study)) == (2, [], [12.5, 1234.5])
