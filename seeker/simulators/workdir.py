"""An attempt's own folder: filled before it, read after it, and kept if it fails."""

import hashlib
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from json import detect_encoding
from pathlib import Path

from seeker.phrases import written
from seeker.simulators.processes.windows import cmd
from seeker.simulators.reading.outputs import OutputReader
from seeker.simulators.spec import UNIT_SUFFIX, Job, Outputs, Spec
from seeker.store.files import OwnFiles
from seeker.study.placeholders import fill

MAX_FAILURES_KEPT = 50
MAX_KEPT_BYTES = 20_000_000  # of each folder
MISSING = "missing"  # as a fingerprint
_LARGEST_TO_HASH = 100_000_000
_PREFIX = "seeker-"
_LONG_AGO = 1e9  # the time that marks a file as ours
_SWITCHES_TO_UTF8 = re.compile(rb"chcp\s+65001", re.IGNORECASE)


def template_text(data: bytes) -> str:
    """Bytes that are no letters in its encoding are carried along, and written again as they were."""
    return data.decode(detect_encoding(data), "surrogateescape")


def filled_template(name: str, data: bytes, values: Mapping[str, object]) -> bytes:
    """Raises Unpassable."""
    encoding = detect_encoding(data)
    write = _as_windows_reads(name, data) if sys.platform == "win32" and encoding == "utf-8" else None
    return fill(template_text(data), values, write).encode(encoding, "surrogateescape")


def _as_windows_reads(name: str, data: bytes) -> Callable[[object, str], str]:
    """How to write a value into a template that may be in a code page."""
    is_batch_file = cmd.is_batch_file(name)
    if is_batch_file:
        page = "utf-8" if _SWITCHES_TO_UTF8.search(data) else "oem"
    else:
        page = "utf-8" if data.decode(errors="ignore").encode() == data else "ansi"

    def write(value: object, _: str) -> str:
        text = cmd.as_text(value) if is_batch_file else written(value)
        try:
            return text.encode(page).decode(errors="surrogateescape")
        except UnicodeEncodeError:
            remedy = "Begin it with `chcp 65001`, and save it as UTF-8." if is_batch_file else "Save it as UTF-8."
            raise cmd.Unpassable(f"`{text}` cannot be written in the code page of {name}. {remedy}") from None

    return write


def place_in_workdir(path: str) -> str:
    """A file keeps its path from the study's folder; one from outside it keeps its name."""
    path = os.path.normpath(path)
    return os.path.basename(path) if Path(path).anchor or path.startswith(("..", "~")) else path


def fingerprint(path: Path) -> str:
    try:
        if (size := path.stat().st_size) > _LARGEST_TO_HASH:
            return f"{size} bytes"
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return MISSING


def _copy_if_there(source: str, target: str) -> None:
    """Other programs' files come and go in a folder, as an editor's do."""
    with suppress(FileNotFoundError):
        shutil.copyfile(source, target)
        status = os.stat(source)
        os.utime(target, ns=(status.st_atime_ns, status.st_mtime_ns))
        _copy_mode(source, target)


def _copy_mode(source: str | Path, target: str | Path) -> None:
    if sys.platform != "win32":  # there it is only `read-only`, and such a file could not be replaced or deleted
        shutil.copymode(source, target)


class Workdir:
    def __init__(self, spec: Spec) -> None:
        self._spec = spec
        self._folder = tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True)
        self.path = Path(self._folder.name)

    def prepare(self, values: Mapping[str, object]) -> None:
        spec = self._spec
        if spec.copy:
            self._copy_files()
        for name, data in spec.templates.items():
            target = self._new(name)
            target.unlink(missing_ok=True)
            target.write_bytes(filled_template(name, data, values))
            with suppress(OSError):
                _copy_mode(Path(spec.study_dir, os.path.expanduser(name)), target)
        for source_file in {source.file for source in spec.sources.values() if source.file}:
            with suppress(FileNotFoundError):  # a copied file must not pass for this run's output
                os.utime(self.path / fill(source_file, values), (_LONG_AGO, _LONG_AGO))

    def _copy_files(self) -> None:
        ours = OwnFiles(Path(self._spec.database) if self._spec.database else None)

        def left_out(folder: str, names: list[str]) -> list[str]:
            if os.path.samefile(folder, self.path.parent):  # the temporary folder lies in the study's
                return [name for name in names if name.startswith(_PREFIX) or os.path.join(folder, name) in ours]
            return [name for name in names if os.path.join(folder, name) in ours]

        for name in self._spec.copy:
            source, target = Path(self._spec.study_dir, os.path.expanduser(name)), self._new(name)
            if source in ours:
                continue
            if source.is_dir():
                shutil.copytree(source, target, ignore=left_out, copy_function=_copy_if_there, dirs_exist_ok=True)
            else:
                shutil.copyfile(source, target)
                _copy_mode(source, target)

    def _new(self, name: str) -> Path:
        target = self.path / place_in_workdir(name)
        target.parent.mkdir(parents=True, exist_ok=True)
        return target

    def read_outputs(self, values: Mapping[str, object]) -> tuple[Outputs, list[str]]:
        """Also the files that were not written."""
        outputs, absent = {}, []
        for file in dict.fromkeys(source.file for source in self._spec.sources.values() if source.file):
            wanted = {name: source.pattern for name, source in self._spec.sources.items() if source.file == file}
            found = self._read(self.path / fill(file, values), wanted)
            absent += [file] * (found is None)
            for name in wanted if found else ():
                assert found
                if (key := name if name in found or wanted[name] else "value") in found:
                    outputs[name] = found[key]
                    outputs |= {name + UNIT_SUFFIX: found[key + UNIT_SUFFIX]} if key + UNIT_SUFFIX in found else {}
        return outputs, absent

    def _read(self, path: Path, wanted: dict[str, str | None]) -> Outputs | None:
        if not path.is_file() or path.stat().st_mtime == _LONG_AGO:
            return None
        patterns = {name: pattern for name, pattern in wanted.items() if pattern}
        reader = OutputReader(
            wanted, patterns, self._spec.decimal, lists=self._spec.lists, takes_a_bare_number=not patterns
        )
        with path.open("rb") as file:
            while piece := file.read(1 << 20):
                reader.feed(piece)
        return reader.finish()

    def remove(self) -> None:
        self._folder.cleanup()


def keep_failure(spec: Spec, job: Job, logs: Mapping[str, bytes], workdir: Workdir | None) -> str | None:
    """Returns where it is kept; None once the cap is reached, or if there is no room."""
    if spec.failures_dir is None:
        return None
    system = hashlib.sha256(repr(job.variables).encode()).hexdigest()[:8]
    folder = Path(spec.failures_dir, f"{system}-seed-{job.seed}")
    with suppress(OSError):
        folder.parent.mkdir(exist_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        if len(os.listdir(folder.parent)) >= MAX_FAILURES_KEPT:
            return None
        folder.mkdir()
        for name, data in logs.items():
            (folder / name).write_bytes(data)
        room = MAX_KEPT_BYTES
        files = [path for path in workdir.path.rglob("*") if path.is_file()] if workdir else []
        for path in sorted(files, key=lambda path: path.stat().st_size):
            assert workdir
            if (room := room - path.stat().st_size) >= 0:
                target = folder / "workdir" / path.relative_to(workdir.path)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)  # a file that another program holds open cannot be moved
        return str(folder)
    return None
