"""Studies with `copy: [.]`, read from three sides and killed at random moments. What is lost, and what changes?"""

import csv
import io
import json
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table
from tests.support.killing import finished_before, kill, logged_study, outside_readers, start_run
from tests.support.studies import start, wait_until, without_times

KILLS, STUDIES_AT_ONCE = 120, 4


def output_of(*arguments):
    process = start(*arguments)
    out, err = process.communicate()
    assert process.returncode == 0, err
    return out


def rows_of(study):
    return without_times(csv.DictReader(io.StringIO(output_of("export", study))))


def one_study(seed):
    rng, tally = Random(seed), Counter(studies=1)
    sections = {"search": {"replications": 150}, "selection": {"delta": 0.5}, "seed": seed}
    with tempfile.TemporaryDirectory() as folder:
        calm, _ = logged_study(Path(folder, "calm"), 0, **sections)
        study, log = logged_study(Path(folder, "killed"), 0.08, **sections)
        expected = json.loads(output_of("run", calm, "--format=json"))
        with outside_readers(study) as readers:
            due = set()
            while True:
                began = time.time()  # what an earlier kill cut off may not have been run again yet
                size, process = log.stat().st_size, start_run(study, in_python=rng.random() < 0.5)
                if rng.random() < 0.9:  # the other kills fall in the start-up and the replay
                    wait_until(lambda size=size, run=process: log.stat().st_size > size or run.poll() is not None)
                time.sleep(rng.uniform(0, 3.5))
                if process.poll() is not None:
                    assert process.returncode == 0, process.communicate()[1]
                    break
                moment, said = kill(process)
                assert "Traceback" not in said, said
                tally["kills"] += 1
                due |= finished_before(log, moment - 1, since=began)
                if due:
                    stored = {(row["x"], row["y"], row["seed"]) for row in rows_of(study)}
                    tally.update(missing=len(due - stored))
                    if due - stored:
                        break
        tally.update(due=len(due), readers=len(readers), refused=sum(reader.returncode != 0 for reader in readers))
        same = json.loads(output_of("resume", study, "--format=json")) == expected and rows_of(study) == rows_of(calm)
        tally["same"] += same
    return tally


def measure():
    tally = Counter()
    while tally["kills"] < KILLS:
        first = tally["studies"] + 1
        tally += sum(in_parallel(one_study, range(first, first + STUDIES_AT_ONCE)), Counter())
    columns = {
        "kills": "kills", "replications checked": "due", "missing": "missing", "outside reads": "readers",
        "failed reads": "refused", "studies": "studies", "same answer and rows": "same",
    }  # fmt: skip
    return {
        "table": table(list(columns), [[f"{tally[name]:,}" for name in columns.values()]]),
        "headline": f"In {tally['kills']} kills among readers, {tally['missing']} replications older than a second "
        f"were lost, and {tally['same']} of {tally['studies']} studies resumed to the same answer.",
    }
