"""Signs that a failure may be the machine's doing, and not the system's."""

import errno
import re

_BY_ERRNO = {
    errno.EMFILE: "file descriptors",
    errno.ENFILE: "file descriptors",
    errno.EAGAIN: "processes",
    errno.ENOMEM: "memory",
    errno.ENOSPC: "disk space",
    errno.EDQUOT: "disk space",
}
_BY_WINDOWS_ERROR = {1450: "memory", 1455: "memory", 1816: "processes"}  # Python calls them all EINVAL
_COMPLAINTS = {
    "file descriptors": r"too many open files|\bError 24\b|no file descriptors available",
    "processes": r"resource temporarily unavailable|(?:cannot|can't|failed to|unable to) (?:v?fork|(?:start|create) "
    r"(?:a )?(?:new )?(?:native )?thread)|pthread_create|fork failed|BlockingIOError",
    "memory": r"(?:cannot|unable to|failed to|could not) allocate|out of memory|MemoryError|bad_alloc"
    r"|memory allocation|memory exhausted|failed to map segment|paging file is too small|insufficient system resources",
    "disk space": r"no space left on device|disk quota exceeded|not enough space on the disk",
}
# SIGHUP, SIGKILL and SIGTERM come from outside: the kernel's search for memory, or a batch system. A shell adds 128.
_ENDED_FROM_OUTSIDE = (-1, -9, -15, 129, 137, 143)
# Windows' statuses: no memory, the commit limit, no room for a start (0xC0000142), and ended by a log-off.
_ENDED_BY_WINDOWS = (0xC0000017, 0xC000012D, 0xC0000142, 0xC000013A, 0x40010004)
_AT_THE_CPU_LIMIT = (-24, 152)  # SIGXCPU
CPU_TIME = "CPU time"  # which a process adds up over its replications; a new one has it again


def shortage_behind(error: OSError) -> str:
    """What the machine lacks, or nothing."""
    known = _BY_ERRNO.get(error.errno or 0) or _BY_WINDOWS_ERROR.get(getattr(error, "winerror", 0))
    return known or shortage_named_in(str(error))


def shortage_named_in(text: str, exit_code: int | None = None) -> str:
    named = next((what for what, pattern in _COMPLAINTS.items() if re.search(pattern, text, re.IGNORECASE)), "")
    if exit_code in _AT_THE_CPU_LIMIT:
        return CPU_TIME
    return named or ("memory, or ended a simulator" if exit_code in (*_ENDED_FROM_OUTSIDE, *_ENDED_BY_WINDOWS) else "")
