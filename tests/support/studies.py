"""Small studies for tests, and ways to run the command on them."""

import csv
import importlib.util
import io
import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import yaml

from seeker.cli import main
from seeker.study.model import read_study
from tests.support.clocks import TICKS_IN_A_SECOND
from tests.support.processes import OWN_CONSOLE, WINDOWS

ROOT = Path(__file__).parents[2]

# A noisy bowl with its lowest point at x=3, y=7. It is in awk, which starts in a millisecond.
BOWL = """BEGIN {
    if (ENVIRON["BOWL_CALLS"]) print x, y, seed >> ENVIRON["BOWL_CALLS"]
    if (ENVIRON["BOWL_TICKS"]) printf "%" ENVIRON["BOWL_TICKS"] "s", "" >> "clock"
    if (ENVIRON["BOWL_NAP"]) system("sleep " ENVIRON["BOWL_NAP"])
    srand(seed); shared = rand() + rand() + rand() - 1.5
    srand((seed + 7919 * x + 104729 * y) % 2147483647); own = rand() + rand() + rand() - 1.5
    cost = (x - 3) ^ 2 + (y - 7) ^ 2 + 2 * shared + own
    printf "cost = %.10f\\ngain = %.10f\\n", cost, -cost
}
"""
BOWL_FILE, BOWL_COMMAND = "bowl.awk", "awk -v x={x} -v y={y} -v seed={seed} -f bowl.awk"
BOWL_SIMULATOR = {"command": BOWL_COMMAND}
if WINDOWS:  # which has no awk, and takes fifty times as long to start a process
    BOWL = Path(__file__).with_name("bowl.py").read_text("utf-8")
    BOWL_FILE, BOWL_COMMAND = "bowl.py", "{python} -S bowl.py {x} {y} {seed}"
    BOWL_SIMULATOR = {"python": "bowl.py:simulate"}
USUAL = {
    "variables": {"x": {"min": 0, "max": 20}, "y": {"min": 0, "max": 20}},
    "simulator": BOWL_SIMULATOR,
    "objective": {"minimize": "cost"},
    "search": {"replications": 200, "method": "genetic"},  # it thinks less than `auto`, which has its own tests
    "selection": {"delta": 2},
}
FEW = {"x": {"min": 2, "max": 5}, "y": {"values": [7]}}
ONCE_EACH = {"replications": 4, "method": {"name": "exhaustive", "replications": 1}}


def bowl_with(nap=0, spends=0, calls=""):
    """The bowl, napping for seconds, spending them on the clock of clocks.py, or logging its calls in a file."""
    env = {"BOWL_NAP": nap, "BOWL_TICKS": round(TICKS_IN_A_SECOND * spends), "BOWL_CALLS": calls}
    return BOWL_SIMULATOR | {"env": {name: str(value) for name, value in env.items() if value}}


def printing(text):
    """A simulator that only prints this."""
    return {"command": f"echo {text}", "shell": WINDOWS}


def example_model(study, file):
    spec = importlib.util.spec_from_file_location("model", ROOT / "studies" / study / file)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def study_text(**sections):
    return yaml.safe_dump(USUAL | sections, sort_keys=False)


def study_of(**sections):
    return read_study(study_text(**sections), Path("study.yaml"))


def write_study(folder, model=None, **sections):
    """`model` is Python that finds x, y and seed defined, and prints its outputs."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / BOWL_FILE).write_text(BOWL)
    if model:
        (folder / "model.py").write_text(
            f"import os, sys, time\nx, y, seed = map(int, sys.argv[1:])\n{model}\n", "utf-8"
        )
        sections["simulator"] = {"command": "{python} -S model.py {x} {y} {seed}"} | sections.get("simulator", {})
    (folder / "study.yaml").write_text(study_text(**sections))
    return folder / "study.yaml"


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def seeker(*arguments, code=0):
    """Runs the command in this process, which saves its start-up; the simulators are real processes."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as end:
            ran = Ran(end.code or 0, out.getvalue(), err.getvalue())
    assert ran.code == code, ran.err + ran.out
    return ran


def result_of(*arguments, code=0):
    return seeker(*arguments, "--format", "json", code=code).json


def exported(study, *arguments):
    return list(csv.DictReader(io.StringIO(seeker("export", study, *arguments).out)))


def without_times(rows):
    return [{key: value for key, value in row.items() if key != "seconds"} for row in rows]


def start(*arguments, after=None, **options):
    """`after` is Python to run first, in the same process."""
    program = ["-c", f"{after}import seeker.__main__"] if after else ["-m", "seeker"]
    command = [sys.executable, *program, *map(str, arguments)]
    usual = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8", **OWN_CONSOLE}
    return subprocess.Popen(command, **usual | options)


def limiting(name, soft, hard=None):
    """Python that sets one of POSIX's limits, to run `after`."""
    return f"import resource; resource.setrlimit(resource.{name}, ({soft}, {soft if hard is None else hard}))\n"


def write_files(folder, files, **sections):
    """A study of a few systems, with these files beside it."""
    study = write_study(folder, **{"variables": FEW} | sections)
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return study


def database_of(study):
    return study.with_name(f"{study.stem}.seeker.db")


def query(study, sql):
    if not database_of(study).exists():
        return []
    with closing(sqlite3.connect(database_of(study), timeout=30)) as connection, connection:
        return connection.execute(sql).fetchall()


def wait_until(condition, seconds=300):
    """The limit only ends a test that hangs."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
