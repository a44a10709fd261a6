"""Standard streams on Windows, made to behave as they do elsewhere."""

import errno
import io
import os
import stat
import sys
from typing import Any, TextIO


class _Pipe(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            # Its reader has left. Windows mostly calls that an invalid argument, which no library looks out for.
            if error.errno not in (errno.EINVAL, errno.EPIPE):
                raise
            return len(data)


def mend_streams() -> None:
    if sys.stdout is sys.__stdout__:
        sys.stdout = _mended(sys.stdout)
    if sys.stderr is sys.__stderr__:
        sys.stderr = _mended(sys.stderr)


def _mended(stream: TextIO | None) -> TextIO:
    """In UTF-8, since the code page that Python chooses for a pipe or a file lacks most letters."""
    if stream is None:  # under pythonw.exe
        return open(os.devnull, "w", encoding="utf-8", errors="backslashreplace")
    assert isinstance(stream, io.TextIOWrapper)
    if stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode):
        pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
        stream = io.TextIOWrapper(pipe, line_buffering=stream.line_buffering or stream.write_through)
    stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    return stream
