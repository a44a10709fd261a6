"""Studies with `copy: [.]`, read from three sides and killed at random moments. What is lost, and what changes?"""

import csv
import io
import json
import tempfile
import time
from collections import Counter
from itertools import count
from pathlib import Path
from random import Random

from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table
from tests.support.killing import finish_times, kill, logged_study, outside_readers, start_run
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
    """Its counts, and the age at the kill of the oldest replication that was finished and not stored."""
    rng, tally, oldest = Random(seed), Counter(studies=1), 0.0
    sections = {"search": {"replications": 150}, "selection": {"delta": 0.5}, "seed": seed}
    with tempfile.TemporaryDirectory() as folder:
        calm, _ = logged_study(Path(folder, "calm"), 0, **sections)
        study, log = logged_study(Path(folder, "killed"), 0.08, **sections)
        expected = json.loads(output_of("run", calm, "--format=json"))
        with outside_readers(study) as readers:
            due = set()
            for run in count():
                size, process = log.stat().st_size, start_run(study, rng.random() < 0.5, run)
                if rng.random() < 0.9:  # the other kills fall in the start-up and the replay
                    wait_until(lambda size=size, it=process: log.stat().st_size > size or it.poll() is not None)
                time.sleep(rng.uniform(0, 3.5))
                if process.poll() is not None:
                    assert process.returncode == 0, process.communicate()[1]
                    break
                moment, said = kill(process)
                assert "Traceback" not in said, said
                tally["kills"] += 1
                ages = {replication: moment - end for replication, end in finish_times(log, run).items()}
                due |= {replication for replication, age in ages.items() if age > 1}
                if due or ages:
                    stored = {(row["x"], row["y"], row["seed"]) for row in rows_of(study)}
                    oldest = max([oldest, *(ages[replication] for replication in ages.keys() - stored)])
                    tally.update(missing=len(due - stored))
                    if due - stored:
                        break
        tally.update(due=len(due), readers=len(readers), refused=sum(reader.returncode != 0 for reader in readers))
        same = json.loads(output_of("resume", study, "--format=json")) == expected and rows_of(study) == rows_of(calm)
        tally["same"] += same
    return tally, oldest


def measure():
    tally, oldest = Counter(), 0.0
    while tally["kills"] < KILLS:
        first = tally["studies"] + 1
        tallies, ages = zip(*in_parallel(one_study, range(first, first + STUDIES_AT_ONCE)), strict=True)
        tally, oldest = sum(tallies, tally), max(oldest, *ages)
    columns = {
        "kills": "kills", "replications checked": "due", "missing": "missing", "outside reads": "readers",
        "failed reads": "refused", "studies": "studies", "same answer and rows": "same",
    }  # fmt: skip
    return {
        "table": table(list(columns), [[f"{tally[name]:,}" for name in columns.values()]]),
        "oldest": f"The oldest replication that a kill lost had finished {oldest:.2f} s before it.",
        "headline": f"In {tally['kills']} kills among readers, {tally['missing']} replications older than a second "
        f"were lost, and {tally['same']} of {tally['studies']} studies resumed to the same answer.",
    }
