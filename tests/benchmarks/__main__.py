"""Runs the sections that are named on the command line, or all of them, and writes their tables into the docs."""

import importlib
import subprocess
import sys
import time

from tests.benchmarks.publishing import publish
from tests.benchmarks.running import has_peers, peers_python
from tests.benchmarks.sections import SECTIONS


def run(name):
    section = SECTIONS[name]
    if section.needs_peers and not has_peers():
        return subprocess.run([peers_python(), "-m", "tests.benchmarks", name], check=True)
    print(f"Running `{name}`.", flush=True)
    started = time.monotonic()
    blocks = importlib.import_module(f"tests.benchmarks.sections.{section.module or name}").measure(*section.arguments)
    publish(name, blocks, time.monotonic() - started)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"Unknown: {', '.join(unknown)}. There are {', '.join(SECTIONS)}.")
    for name in sys.argv[1:] or SECTIONS:
        run(name)
