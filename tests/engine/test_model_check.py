"""A model that is not the one that was stored, or whose replications are not independent; and those that are fine."""

from collections import Counter
from random import Random

import pytest

from seeker.engine.running.model_check import MOST_PROBES
from seeker.stats.coincidence import Observation, chance_of_agreeing
from tests.support.studies import exported, query, result_of, seeker, write_files

FUNCTION, COMMAND = {"python": "model.py:simulate"}, {"command": "{python} -S model.py"}
PERSISTENT = COMMAND | {"persistent": True}
SEARCH = {"replications": 12, "method": {"name": "exhaustive", "replications": 3}}


def model(noise, top=""):
    return f"""
import json, os, random, sys
{top}
def simulate(inputs):
    x, seed = inputs["x"], inputs["seed"]
    with open("calls.log", "a") as log:
        print(x, seed, file=log)
    return {{"cost": 9 * (x - 3) ** 2 + ({noise})}}
if __name__ == "__main__":
    for inputs in map(json.loads, sys.stdin):
        print(json.dumps({{"id": inputs["id"]}} | simulate(inputs)), flush=True)
"""


SEEDED = "random.Random(seed).random()"
TARIFFS = model(
    f"{SEEDED} + tariff.WAGE + float(open('rent' + '.txt').read()) + float(os.environ.get('TAX', 0))", "import tariff"
)


def study_with(folder, text, simulator=FUNCTION, **sections):
    files = {"model.py": text, "tariff.py": "WAGE = 1", "rent.txt": "2"}
    return write_files(folder, files, simulator=simulator, **{"search": SEARCH} | sections)


def calls(study):
    return Counter(study.with_name("calls.log").read_text("utf-8").splitlines())


@pytest.mark.parametrize("simulator", [FUNCTION, COMMAND], ids=["function", "command"])
@pytest.mark.parametrize("file", ["model.py", "tariff.py"])
def test_an_edited_file_is_refused_and_the_report_says_so(tmp_path, simulator, file):
    study = study_with(tmp_path, TARIFFS, simulator)
    before = result_of("run", study)
    (tmp_path / file).write_text((tmp_path / file).read_text("utf-8") + "\nWAGE = 50\n")
    for command in ("run", "resume", "select"):
        refusal = seeker(command, study, code=2).err
        assert all(part in refusal for part in (file, "--fresh", "--keep-data"))
    for form in ("table", "markdown"):
        assert "earlier model" in "".join(seeker("report", study, "--format", form).out.splitlines()[:4])
    assert result_of("report", study)["best"] == before["best"]
    assert "pooled" in result_of("run", study, "--keep-data")["warnings"][0]
    assert "earlier model" not in seeker("report", study).out
    assert result_of("run", study, "--fresh")["warnings"] == []


@pytest.mark.parametrize("simulator", [FUNCTION, COMMAND, PERSISTENT], ids=["function", "command", "persistent"])
@pytest.mark.parametrize("cause", ["data", "environment"])
def test_any_other_change_shows_in_a_probe_and_nothing_is_stored(tmp_path, monkeypatch, simulator, cause):
    study = study_with(tmp_path, TARIFFS, simulator)
    seeker("run", study, "--no-select")
    rows, stages = exported(study), query(study, "SELECT * FROM stages")
    with monkeypatch.context() as patch:
        patch.setenv("TAX", "5") if cause == "environment" else (tmp_path / "rent.txt").write_text("7")
        for command in (["resume"], ["resume", "--replications", 20], ["evaluate", "x=3", "y=7"]):
            assert "not the one that was stored" in seeker(command[0], study, *command[1:], code=2).err
    assert (exported(study), query(study, "SELECT * FROM stages")) == (rows, stages)
    assert "earlier model" in seeker("report", study).out.splitlines()[1]
    (tmp_path / "rent.txt").write_text("2")
    assert result_of("resume", study)["warnings"] == []
    (tmp_path / "rent.txt").write_text("7")
    assert "not the one that was stored" in seeker("run", study, code=2).err  # though it has nothing to run


def test_an_output_that_was_read_otherwise_shows_too(tmp_path):
    study = study_with(tmp_path, model(SEEDED))
    seeker("run", study, "--no-select")
    query(study, "UPDATE replications SET outputs = json_object('cost', 1000 + objective)")
    assert "reading of its output" in seeker("resume", study, code=2).err


@pytest.mark.parametrize("simulator", [FUNCTION, PERSISTENT], ids=["function", "persistent"])
@pytest.mark.parametrize(
    ("noise", "top"),
    [
        (f"waits.append({SEEDED}) or sum(waits) / len(waits)", "waits = []"),
        (f"{SEEDED} + next(Job.numbers) / 100", "import itertools\nclass Job: numbers = itertools.count()"),
        ("shared.random()", "shared = random.Random(1)"),
        (f"waits[x].append({SEEDED}) or sum(waits[x]) / len(waits[x])", "waits = {x: [] for x in range(9)}"),
        (f"waits.append({SEEDED}) or max(waits)", "waits = []"),
    ],
    ids=["list", "counter", "generator", "for each system", "maximum"],
)
def test_leftover_state_is_refused(tmp_path, simulator, noise, top):
    study = study_with(tmp_path, model(noise, top), simulator)
    for command in ("check", "run"):
        assert "from one replication to the next" in seeker(command, study, "--workers", 1, code=2).err
    assert "keep state" in seeker("resume", study, code=2).err
    report = result_of("report", study)
    assert "not independent" in report["warnings"][0]
    assert report["guarantee"] is None


@pytest.mark.parametrize("simulator", [FUNCTION, COMMAND], ids=["function", "command"])
@pytest.mark.parametrize(
    ("noise", "top"),
    [
        (SEEDED, ""),
        ("0", ""),
        ("random.random()", ""),
        ("own.random()", "own = random.Random()"),
        ("random.Random(inputs['id']).random()", ""),
        (f"cache.setdefault(seed, {SEEDED})", "cache = {}"),
    ],
    ids=["seeded", "deterministic", "entropy", "own generator", "by id", "cache"],
)
def test_a_sound_model_is_spared_and_probed_at_most_three_times(tmp_path, simulator, noise, top):
    study = study_with(tmp_path, model(noise, top), simulator, selection={"delta": 5})
    for commands, command in enumerate((["run", "--no-select"], ["resume"], ["run"], ["select", "--delta", 4]), 1):
        result = result_of(command[0], study, *command[1:], "--workers", 2)
        assert result["best"]["variables"]["x"] == 3
        assert not [each for each in result["warnings"] if "--fresh" in each or "stored" in each]
        assert 0 < calls(study).total() - len(exported(study)) <= MOST_PROBES * commands


def test_state_beside_a_models_own_entropy_shows_as_dependence(tmp_path):
    text = model("waits.append(random.gauss()) or sum(waits)", "waits = []")
    search = {"replications": 240, "method": {"name": "exhaustive", "replications": 60}}
    study = study_with(tmp_path, text, search=search)
    assert "depend on those before" in seeker("run", study, "--workers", 1, code=2).err
    seeker("run", study, "--workers", 1, "--no-select", "--fresh", "--keep-data")
    assert "depend on those before" in result_of("report", study)["warnings"][0]


@pytest.mark.parametrize("reading", ["open('prices.txt').read()", "PRICES.read_text()"])
def test_a_data_file_that_the_model_names_is_a_model_file(tmp_path, reading):
    """The edit leaves the pick's replications as they were, so that no probe could show it."""
    top = "import pathlib\nPRICES = pathlib.Path(__file__).parent / 'prices.txt'"
    study = study_with(tmp_path, model(f"{SEEDED} + float({reading}.split()[x])", top))
    (prices := tmp_path / "prices.txt").write_text("0 0 0 0 0 0")
    seeker("run", study)
    assert "which a study uses" in seeker("export", study, "-o", prices, code=2).err
    prices.write_text("0 0 0 0 0 -99")
    assert "prices.txt" in seeker("run", study, code=2).err


def test_a_log_that_the_command_names_is_no_model_file(tmp_path):
    study = study_with(tmp_path, model(SEEDED), {"command": "{python} -S model.py calls.log"})
    (tmp_path / "calls.log").touch()
    seeker("run", study, "--no-select")
    assert result_of("resume", study)["warnings"] == []


def test_an_edit_during_the_run_stops_it(tmp_path):
    edit = "if len(open('calls.log').readlines()) == 6: open('tariff.py', 'w').write('WAGE = 1000')"
    study = study_with(tmp_path, TARIFFS.replace("    return {", f"    {edit}\n    return {{"), COMMAND)
    assert "During the run, the model file tariff.py changed" in seeker("run", study, "--workers", 1, code=2).err
    assert all(float(row["cost"]) < 100 for row in exported(study))


@pytest.mark.parametrize(
    "draw", [lambda rng: rng.random() < 0.9, lambda rng: rng.randrange(4), lambda rng: rng.randrange(40)]
)
def test_a_model_with_its_own_entropy_seldom_seems_to_repeat_itself(draw):
    """Three new processes agree, and by 60 other results that seems less likely than 1 in 100."""
    rng, trials, mistaken = Random(0), 4000, 0
    for _ in range(trials):
        others = [Observation(at % 6, (draw(rng),)) for at in range(60)]
        first, *again = (draw(rng) for _ in range(3))
        mistaken += again == [first] * 2 and chance_of_agreeing(Observation(0, (first,)), 3, others) <= 0.01
    assert mistaken / trials <= 0.01 + 3 * (0.01 / trials) ** 0.5
