"""A plant's yearly shutdown: 24 jobs, each of which starts when those before it are done.

Inputs:     each job's extra workers
Outputs:    days (until the plant runs again), extra_workers (in all)
Randomness: one stream for each job's length
"""

from random import Random

FASTER_PER_WORKER = 0.25
# Each job's usual days, and the jobs that it waits for.
JOBS = {
    "cool_down": (5, []),
    "drain": (1, ["cool_down"]),
    "scaffold": (2, []),
    "isolate": (0.5, ["drain"]),
    "open_reactor": (1, ["isolate", "scaffold"]),
    "catalyst": (12, ["open_reactor"]),
    "weld_reactor": (7, ["catalyst"]),
    "close_reactor": (0.5, ["weld_reactor"]),
    "pull_bundles": (2, ["isolate"]),
    "clean_bundles": (3, ["pull_bundles"]),
    "test_bundles": (1, ["clean_bundles"]),
    "pumps": (3, ["isolate"]),
    "valves": (2, ["isolate"]),
    "gaskets": (1, ["valves"]),
    "compressor": (5, ["isolate"]),
    "motors": (2, []),
    "switchgear": (3, ["motors"]),
    "instruments": (3, ["switchgear"]),
    "painting": (4, ["scaffold"]),
    "insulation": (3, ["painting"]),
    "flare": (2, ["drain"]),
    "leak_test": (0.5, ["close_reactor", "test_bundles", "pumps", "gaskets", "compressor", "flare"]),
    "clear_site": (1, ["insulation"]),
    "start_up": (6, ["leak_test", "instruments", "clear_site"]),
}


def simulate(inputs: dict) -> dict:
    done: dict[str, float] = {}
    for job, (usual, earlier) in JOBS.items():
        days = usual * Random(f"{inputs['seed']}/{job}").gammavariate(10, 0.1) / (1 + FASTER_PER_WORKER * inputs[job])
        done[job] = max((done[other] for other in earlier), default=0) + days
    return {"days": max(done.values()), "extra_workers": sum(inputs[job] for job in JOBS)}
