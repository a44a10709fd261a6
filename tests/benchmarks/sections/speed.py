"""Seeker's own overhead, beside a peer in the same run."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from seeker.workers.machine import usable_cores
from tests.benchmarks.running import peers_python
from tests.benchmarks.tables import table
from tests.support.studies import write_files

SEEKER = str(Path(sys.executable).with_name("seeker"))
VARIABLES = {"x": {"min": 0, "max": 10**6}, "y": {"min": 0, "max": 10**6}}
OPTUNA = """
import optuna, sys, time
optuna.logging.disable_default_handler()
study = optuna.create_study(storage="sqlite:///" + sys.argv[1], sampler=optuna.samplers.RandomSampler())
started = time.perf_counter()
study.optimize(lambda trial: trial.suggest_int("x", 0, 10**6) * 0 * trial.suggest_int("y", 0, 10**6), n_trials=500)
print(500 / (time.perf_counter() - started))
"""


def timed(command, **options):
    """Seconds, and the peak memory of the process in MB. Python may cache its bytecode, as once installed."""
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=env, **options)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def whole_run(folder, simulator, replications):
    files = {"model.py": "def simulate(inputs):\n    return 1"}
    study = write_files(folder, files, variables=VARIABLES, simulator=simulator, objective={"minimize": "value"})
    seconds, memory = timed([SEEKER, "run", study, "--method=random", "--no-select", f"--replications={replications}"])
    return replications / seconds, memory


def measure():
    python = peers_python()
    helps, typers = zip(
        *((timed([SEEKER, "--help"])[0], timed([sys.executable, "-c", "import typer"])[0]) for _ in range(11)),
        strict=True,
    )
    with tempfile.TemporaryDirectory() as name:
        folder, function = Path(name), {"python": "model.py:simulate"}
        whole_run(folder / "warm-up", function, 10)
        xargs = 20_000 / timed(f"seq 20000 | xargs -P {usable_cores()} -n 1 echo", shell=True)[0]
        command, _ = whole_run(folder / "command", {"command": "echo 1"}, 20_000)
        optuna = float(subprocess.check_output([python, "-c", OPTUNA, folder / "optuna.db"]))
        small, _ = whole_run(folder / "small", function, 100_000)
        large, memory = whole_run(folder / "large", function, 1_000_000)
        report, _ = timed([SEEKER, "report", folder / "large"])
    rows = [
        [
            "A command, 20,000 replications",
            f"{command:,.0f}/s",
            f"`xargs -P`: {xargs:,.0f}/s",
            f"{command / xargs:.2f}",
        ],
        [
            "A function, 100,000 replications",
            f"{small:,.0f}/s",
            f"Optuna on SQLite: {optuna:,.0f}/s",
            f"{small / optuna:.0f}",
        ],
        [
            "A function, 1,000,000 replications",
            f"{large:,.0f}/s, {memory:.0f} MB",
            "the row above",
            f"{large / small:.2f}",
        ],
        ["`report` on those", f"{report:.1f} s", "the run itself", f"{report * large / 1e6:.2f}"],
        [
            "`seeker --help`",
            f"{median(helps):.3f} s",
            f"`import typer`: {median(typers):.3f} s",
            f"{median(helps) / median(typers):.2f}",
        ],
    ]
    return {"table": table(["", "Seeker", "Peer", "Ratio"], rows), "rate": f"{round(small, -3):,.0f}"}
