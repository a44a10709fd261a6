"""Where a section's work runs: on all cores, in a command of its own, or in the peers' environment."""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from tests.support.studies import ROOT, start

_PEERS = ".venv-peers"


def in_parallel(function, cases):
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # Or else glibc returns each matrix to the system, and a quarter of the time goes to getting it back.
    os.environ["MALLOC_TRIM_THRESHOLD_"], os.environ["MALLOC_MMAP_THRESHOLD_"] = str(2**30), str(2**25)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        return list(pool.map(function, cases))


def timed(*arguments):
    """A command's JSON, and the seconds from its start to its end."""
    began = time.monotonic()
    out, err = start(*arguments, "--format", "json", "--quiet").communicate()
    assert out, err
    return json.loads(out), time.monotonic() - began


def has_peers():
    return Path(sys.prefix).name == _PEERS


def peers_python():
    subprocess.run(["make", "--silent", f"{_PEERS}/has-peers"], cwd=ROOT, check=True)
    return ROOT / _PEERS / "bin" / "python"
