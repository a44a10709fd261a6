"""What this machine allows a process: cores and file descriptors."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS_ROOT = Path("/sys/fs/cgroup")
_DESCRIPTORS_FOR_A_WORKER = 8  # both ends of four pipes, while its process starts
_DESCRIPTORS_KEPT_FREE = 16  # for the database, the reaper and late imports


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    allotted = os.environ.get("SLURM_CPUS_PER_TASK", "")  # which not every cluster enforces
    quotas = [*_quotas(), *([int(allotted)] if allotted.isdecimal() else [])]
    return min([cores, *(max(1, math.ceil(quota)) for quota in quotas)])


def _quotas() -> Iterator[float]:
    """In cores, of our control group and those above it, in either version of Linux's control groups."""
    lines: list[str] = []
    with suppress(OSError):
        lines = _OWN_GROUPS.read_text(errors="replace").splitlines()
    for _, controllers, name in (line.split(":", 2) for line in lines):
        if controllers and "cpu" not in controllers.split(","):
            continue
        group = Path(name.lstrip("/"))
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        for folder in (_GROUPS_ROOT / controllers / above for above in (group, *group.parents)):
            with suppress(OSError, ValueError):  # `max` for none
                quota, period = map(int, " ".join((folder / file).read_text() for file in files).split())
                if quota > 0:
                    yield quota / period


def workers_with_descriptors(wanted: int) -> int:
    """How many the limit on open files allows, after raising it as far as is needed and permitted."""
    if sys.platform == "win32":
        return wanted
    import resource

    others = _DESCRIPTORS_KEPT_FREE
    with suppress(OSError):
        others += len(os.listdir("/dev/fd"))
    needed = others + wanted * _DESCRIPTORS_FOR_A_WORKER
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return wanted
    with suppress(OSError, ValueError):
        raised = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    return max(1, (soft - others) // _DESCRIPTORS_FOR_A_WORKER)
