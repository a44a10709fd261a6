"""A study that copies its own folder, run among readers and killed. Its simulator logs what it has finished."""

import os
import shutil
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

from tests.support.processes import WINDOWS
from tests.support.studies import BOWL_COMMAND, database_of, write_study

WITH_A_READING_THREAD = """
import seeker, sys, threading, time
def read():
    while True:
        try:
            seeker.load(sys.argv[1])
        except seeker.SeekerError as error:
            assert "no database" in str(error), error
        time.sleep(0.2)
seeker.load
threading.Thread(target=read, daemon=True).start()
seeker.run(sys.argv[1], workers=3)
"""
_LOGGED_IN_PYTHON = """import bowl
time.sleep({nap})
print(bowl.simulate(x, y, seed))
open(r"{log}", "a").write(" ".join(map(str, [x, y, seed, time.time(), os.getenv("RUN_NUMBER")])) + "\\n")"""
_COUNT = "SELECT count(*) FROM replications"
_PLAIN_CLIENT = f"import sqlite3, sys; c = sqlite3.connect(sys.argv[1], 30); c.execute({_COUNT!r}); c.close()"


def logged_study(folder, nap, **sections):
    log = folder.with_name(f"{folder.name}.log")
    log.parent.mkdir(exist_ok=True)
    log.touch()
    in_a_copy = {"copy": ["."], "directory": "{workdir}"}
    if WINDOWS:
        return write_study(folder, _LOGGED_IN_PYTHON.format(nap=nap, log=log), simulator=in_a_copy, **sections), log
    command = f"sleep {nap}; {BOWL_COMMAND}; echo {{x}} {{y}} {{seed}} $(date +%s.%N) $RUN_NUMBER >> '{log}'"
    return write_study(folder, simulator={"command": command, "shell": True, **in_a_copy}, **sections), log


def finish_times(log, run=0):
    """By replication. The time cannot tell whose a line is: a simulator may log a moment after its run was killed."""
    rows = (line.split() for line in log.read_text("utf-8").splitlines())
    return {tuple(row[:3]): float(row[3]) for row in rows if row[4:] == [str(run)]}


def start_run(study, in_python, run=0):
    arguments = ["-c", WITH_A_READING_THREAD, study] if in_python else ["-m", "seeker", "run", study, "--workers=3"]
    env = os.environ | {"RUN_NUMBER": str(run)}
    return subprocess.Popen(
        [sys.executable, *arguments], env=env, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )


@contextmanager
def outside_readers(study):
    """Yields a list that gains each reader's finished process."""
    path, done, finished = database_of(study), threading.Event(), []
    shell = ["sqlite3", "-cmd", ".timeout 30000", path, _COUNT]
    commands = [
        [sys.executable, "-m", "seeker", "report", study],
        shell if shutil.which("sqlite3") else [sys.executable, "-S", "-c", _PLAIN_CLIENT, path],
    ]

    def keep_reading(command):
        while not done.wait(0.25):
            if path.exists():
                finished.append(subprocess.run(command, capture_output=True, text=True))

    threads = [threading.Thread(target=keep_reading, args=(command,)) for command in commands]
    for thread in threads:
        thread.start()
    try:
        yield finished
    finally:
        done.set()
        for thread in threads:
            thread.join()


def kill(process):
    """Returns the moment, and what it had said."""
    moment = time.time()
    process.kill()
    return moment, process.communicate()[1]
