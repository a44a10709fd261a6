"""Noticing a model file that is edited while the study runs.

A command may also name a file that the simulator writes, such as a log. That one changes again with each replication,
whereas an edited one is left alone by the next.
"""

import os
from collections.abc import Sequence
from contextlib import suppress

from seeker import clock
from seeker.engine.opening.model_files import WRITTEN, file_in_words
from seeker.engine.opening.workspace import Workspace
from seeker.simulators.spec import Outcome
from seeker.simulators.workdir import MISSING, fingerprint

_SOURCE_CODE = (".py", ".awk", ".r", ".jl", ".m", ".js", ".rb", ".pl", ".sh", ".bat", ".cmd", ".ps1", ".jar", ".exe")


class FileWatch:
    def __init__(self, workspace: Workspace, is_long_lived: bool) -> None:
        """A process that `is_long_lived` may write its log at any time, so only its source code is watched."""
        self._workspace, self._is_long_lived = workspace, is_long_lived
        self._folder = workspace.study.path.parent
        self._stamps = {
            name: self._stamp(name) for name, digest in workspace.revision.files.items() if digest != WRITTEN
        }
        self._suspects: dict[str, float] = {}  # each with the time at which its change was seen

    @property
    def is_in_doubt(self) -> bool:
        return bool(self._suspects)

    def edit_seen_by(self, outcomes: Sequence[Outcome]) -> str | None:
        """The file, in words, if one is now known to have been edited."""
        for name, stamp in list(self._stamps.items()):
            now = self._stamps[name] = self._stamp(name)
            if name in self._suspects and now != stamp:
                self._record(name, WRITTEN)
            elif name in self._suspects:
                if any(outcome.started > self._suspects[name] for outcome in outcomes):
                    return self._edited(name)
            elif now != stamp and fingerprint(self._folder / name) not in (
                self._workspace.revision.files[name],
                MISSING,
            ):
                if name.lower().endswith(_SOURCE_CODE):
                    return self._edited(name)
                if self._is_long_lived:
                    self._record(name, WRITTEN)
                else:
                    self._suspects[name] = clock.now()
        return None

    def conclude(self) -> None:
        """No later replication has told what the suspects are, so they count as they are now."""
        for name in list(self._suspects):
            self._record(name, fingerprint(self._folder / name))

    def _edited(self, name: str) -> str:
        """Its new fingerprint is stored only if the user lets the run go on."""
        self._suspects.pop(name, None)
        self._workspace.revision.files[name] = fingerprint(self._folder / name)
        return file_in_words(name)

    def _record(self, name: str, digest: str) -> None:
        self._suspects.pop(name, None)
        if digest == WRITTEN:
            del self._stamps[name]
        self._workspace.revision.files[name] = digest
        self._workspace.store.save_revision(self._workspace.revision)

    def _stamp(self, name: str) -> tuple[int, int] | None:
        with suppress(OSError):
            status = os.stat(self._folder / name)
            return status.st_mtime_ns, status.st_size
        return None
