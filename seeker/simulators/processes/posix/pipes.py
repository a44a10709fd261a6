"""A process's standard streams, read with a time limit."""

import os
import selectors
import sys
from typing import IO

from seeker.simulators.processes.streams import ERRORS, OUTPUT, PIECE_BYTES, Pieces

assert sys.platform != "win32"


class PolledPipes:
    """Reads and writes as the pipes allow, so that neither side can block the other."""

    def __init__(self, sink: IO[bytes], output: IO[bytes], errors: IO[bytes]) -> None:
        self._sink, self._sources = sink, {OUTPUT: output, ERRORS: errors}
        self._unsent, self._close_when_sent = memoryview(b""), False  # a view, since it may be large
        self._selector = selectors.PollSelector()
        os.set_blocking(sink.fileno(), False)
        for stream, source in self._sources.items():
            self._selector.register(source, selectors.EVENT_READ, stream)
        self.open = len(self._sources)

    def write(self, data: bytes, close: bool) -> None:
        if self._sink.closed:
            return
        self._unsent = memoryview(bytes(self._unsent) + data)
        self._close_when_sent = close
        self._flush()
        if self._unsent and self._sink not in self._selector.get_map():
            self._selector.register(self._sink, selectors.EVENT_WRITE)

    def _flush(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._sink.fileno(), self._unsent) :]
        except BlockingIOError:
            return
        except BrokenPipeError:  # most commands never read their input
            self._unsent = memoryview(b"")
        if not self._unsent:
            if self._sink.fileno() in self._selector.get_map():
                self._selector.unregister(self._sink)
            if self._close_when_sent:
                self._sink.close()

    def read(self, seconds: float) -> Pieces:
        pieces = []
        for key, _ in self._selector.select(seconds):
            if key.data is None:
                self._flush()
                continue
            pieces.append((key.data, os.read(key.fd, PIECE_BYTES)))
            if not pieces[-1][1]:
                self._selector.unregister(key.fileobj)
                self.open -= 1
        return pieces

    def close(self) -> None:
        for pipe in (self._sink, *self._sources.values()):
            pipe.close()
