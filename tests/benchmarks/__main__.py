"""Runs the benchmarks named on the command line, or all of them. Each prints Markdown tables."""

import importlib
import sys
import time

BENCHMARKS = [
    "papers",
    "confidence",
    "race",
    "real_searches",
    "flow_line",
    "scale",
    "examples",
    "constraints",
    "search",
    "budget",
    "awkward_outputs",
    "deadlines",
    "forecasts",
    "methods",
    "thinking",
    "speed",
    "workers",
    "kills",
]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"Unknown: {', '.join(unknown)}. There are {', '.join(BENCHMARKS)}.")
    for name in sys.argv[1:] or BENCHMARKS:
        started = time.monotonic()
        importlib.import_module(f"tests.benchmarks.{name}").main()
        print(f"({name} took {time.monotonic() - started:.0f} s)", flush=True)
