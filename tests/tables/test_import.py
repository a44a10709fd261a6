import pytest

from tests.support.studies import FEW, database_of, exported, result_of, seeker, write_files, write_study

HOSTILE = ["<script>alert(1)</script>", "[bold]", "=1+1", "'=quoted", "-5", "010", "a,b;c"]
MODEL = """
def simulate(inputs):
    if inputs["x"] == 0.3 and inputs["rule"] == "010":
        raise RuntimeError
    return {"cost": len(inputs["rule"]) + inputs["seed"] % 97 / 7, "seconds": 1.5, "note": "=SUM(A1)"}
"""


def importing(study, text, *flags, code=0):
    (study.parent / "runs.csv").write_text(text)
    return seeker("import", study, study.parent / "runs.csv", *flags, code=code)


@pytest.mark.parametrize("format", ["csv", "jsonl"])
def test_export_then_import_loses_nothing(tmp_path, format):
    variables = {"rule": {"choices": HOSTILE}, "x": {"min": 0.1, "max": 0.3, "increment": 0.2}}
    first, second = (
        write_files(
            tmp_path / name, {"model.py": MODEL}, variables=variables, simulator={"python": "model.py:simulate"}
        )
        for name in "ab"
    )
    seeker("run", first)
    table = seeker("export", first, "--format", format).out
    importing(second, table)

    def rows(study):
        return sorted(tuple((row | {"phase": "", "system": ""}).items()) for row in exported(study))

    assert rows(second) == rows(first)
    assert "Imported 0 replications" in importing(second, table).out
    result = result_of("select", second)
    assert (result["guarantee"]["excluded"], result["replications"]["imported"]) == (1, len(rows(first)))
    old, new = (
        {row["seed"] for row in exported(second) if row["phase"] == phase} for phase in ("imported", "selection")
    )
    assert not old & new  # although both studies scramble their seeds alike
    (tmp_path / "all").write_text(table)
    assert result_of("select", "--data", tmp_path / "all", "--minimize", "objective")["guarantee"]["excluded"] == 1


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ("X;y;Cost\n2;7;1,0\n2;7;3,0\n3;7;5\n3;7;9\n", []),
        (
            "number,value,params_x,params_y,state\n0,1,2,7,COMPLETE\n1,3,2,7,COMPLETE\n2,,4,7,FAIL\n3,5,3,7,COMPLETE\n4,9,3,7,COMPLETE",
            [],
        ),
        ("x,y,1,2\n2,7,1,3\n3,7,5,9\n", ["--layout", "wide"]),
        ('"x=2, y=7","x=3, y=7"\n1,5\n3,9\n', ["--layout", "wide"]),
        ("x,y,n,mean,variance\n2,7,2,2,2\n3,7,2,7,8\n", []),
    ],
    ids=["long", "optuna", "rows", "columns", "summary"],
)
def test_layouts(tmp_path, table, flags):
    study = write_study(tmp_path, variables=FEW)
    importing(study, table, *flags)
    assert "Counted once: 4 replications" in importing(study, table, *flags).out
    figures = [
        float(row[name])
        for row in exported(study, "--table", "systems")
        for name in ("x", "replications", "mean", "std")
    ]
    assert figures == pytest.approx([2, 2, 2, 2**0.5, 3, 2, 7, 8**0.5])


def test_a_table_that_has_grown_adds_only_its_new_rows(tmp_path):
    study = write_study(tmp_path, variables=FEW)
    importing(study, "x,y,cost\n2,7,1\n2,7,1\n3,7,0\n")
    importing(study, "x,y,cost\n2,7,1\n2,7,1\n3,7,0\n2,7,1\n")
    assert len(exported(study)) == 4


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2.5,7,1,1", ["row 3", "`x`", "2.5"]),
        ("9,7,1,1", ["row 3", "2 to 5"]),
        ("3,7,oops,1", ["row 3", "`cost`"]),
        ("3,7,1,2", ["`shifts`"]),
    ],
)
def test_nothing_is_half_imported(tmp_path, row, words):
    study = write_study(tmp_path, variables=FEW, parameters={"shifts": 1})
    refusal = importing(study, f"x,y,cost,shifts\n2,7,1,1\n{row}\n", code=2).err
    assert all(word in refusal for word in words), refusal
    assert not database_of(study).exists()


def test_means_alone_are_refused(tmp_path):
    study = write_study(tmp_path, variables=FEW)
    assert (
        "Means without" in importing(study, "Scenario,Replications,x,y,cost\nA,10,2,7,1.5\nB,10,3,7,2.5\n", code=2).err
    )


@pytest.mark.parametrize(("table", "imported"), [("x,y\n4,4\n9,9\n", None), ("x,y,cost\n4,4,10\n9,9,40\n", 2)])
def test_the_search_can_start_from_a_table(tmp_path, table, imported):
    study = write_files(
        tmp_path,
        {"old.csv": table},
        variables={name: {"min": 0, "max": 20} for name in "xy"},
        search={"replications": 50, "method": "manual", "start": "old.csv"},
    )
    result = result_of("run", study)
    assert (result["best"]["variables"], result["replications"].get("imported")) == ({"x": 4, "y": 4}, imported)
    assert result_of("resume", study) == result
