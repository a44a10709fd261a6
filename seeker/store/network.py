"""Databases on a file system that several machines share, where a write-ahead log is unsafe (sqlite.org/wal.html)."""

import re
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from seeker.errors import InputError
from seeker.store.files import lease_of

# Nothing tells what stands behind a FUSE mount or a virtual machine's shared folder, so they count too.
# `fakeowner` is Docker Desktop's.
_SHARED_TYPES = re.compile(
    r"nfs|cifs|smb|lustre|gpfs|mmfs|beegfs|fhgfs|ceph|gluster|panfs|wekafs|pvfs|orangefs|afs|afpfs|ocfs|gfs|dvs|cvfs"
    r"|davfs|webdav|9p|virtiofs|vboxsf|vmhgfs|prl_fs|drvfs|fakeowner|macfuse|fuse(?!blk|\.fuse-overlayfs)"
)
_LOCAL_LOCK_OPTIONS = {"nolock", "nolocks", "local_lock=all", "local_lock=posix", "localflock", "nobrl"}
_REMOTE_DRIVE = 4  # as Windows calls one
_SECONDS_BETWEEN_RENEWALS = 0.5
_SECONDS_TO_EXPIRE = 3.0


@dataclass(frozen=True)
class Mount:
    folder: str
    type: str
    options: frozenset[str]

    @property
    def shares_locks(self) -> bool:
        return not (self.type.startswith(("fuse", "macfuse", "fakeowner")) or self.options & _LOCAL_LOCK_OPTIONS)


def network_mount(path: Path) -> Mount | None:
    """The mount that holds the path, unless it is a local one."""
    if sys.platform == "win32":
        return _shared_drive(path.absolute()) or _shared_drive(path.resolve())
    path = path.resolve()
    holding = [mount for mount in _mounts() if path.is_relative_to(mount.folder)]
    innermost = max(reversed(holding), key=lambda mount: len(mount.folder), default=None)  # a later one covers it
    return innermost if innermost and _SHARED_TYPES.match(innermost.type) else None


def _shared_drive(path: Path) -> Mount | None:
    """On Windows: a share, by its own name or by a drive letter."""
    drive = path.drive.removeprefix("\\\\?\\")
    if sys.platform == "win32" and drive.endswith(":"):
        import ctypes

        if ctypes.windll.kernel32.GetDriveTypeW(f"{drive}\\") != _REMOTE_DRIVE:
            return None
    return Mount(drive, "smb", frozenset())


def _mounts() -> list[Mount]:
    parts = psutil.disk_partitions(all=True)
    return [Mount(part.mountpoint, part.fstype.lower(), frozenset(part.opts.split(","))) for part in parts]


@contextmanager
def leased(path: Path, mount: Mount) -> Iterator[None]:
    """Keeps out a writer on another machine, which may not see our lock: the lease is rewritten while we live."""
    lease, holder = lease_of(path), f"{socket.gethostname()} {mount.folder!a}"
    if (seen := _read(lease)) is not None and seen.partition("\n")[0] != holder:
        time.sleep(_SECONDS_TO_EXPIRE)  # the clocks of two machines cannot be compared
        if _read(lease) not in (seen, None):
            raise InputError(
                f"Another Seeker is working on {path}, on {seen.partition(' ')[0] or 'another machine'}. "
                "Wait for it or stop it; `seeker report` works meanwhile."
            )
    done = threading.Event()

    def renew() -> None:
        with suppress(OSError):
            lease.write_text(f"{holder}\n{time.time()}\n")

    def keep_renewing() -> None:
        while not done.wait(_SECONDS_BETWEEN_RENEWALS):
            renew()

    renew()
    renewer = threading.Thread(target=keep_renewing, daemon=True)
    renewer.start()
    try:
        yield
    finally:
        done.set()
        renewer.join()
        with suppress(OSError):
            lease.unlink()


def _read(lease: Path) -> str | None:
    try:
        return lease.read_text(errors="replace")
    except OSError:
        return None
