"""A process's standard streams, read with a time limit."""

import os
import queue
import selectors
import threading
from contextlib import suppress
from typing import IO

_PIECE_BYTES = 1 << 16

Pieces = list[tuple[IO[bytes], bytes]]


class PolledPipes:
    """Reads and writes as the pipes allow, so that neither side can block the other."""

    def __init__(self, sink: IO[bytes], *sources: IO[bytes]) -> None:
        self._sink, self._sources = sink, sources
        self._unsent, self._close_when_sent = memoryview(b""), False  # a view, since it may be large
        self._selector = selectors.PollSelector()
        os.set_blocking(sink.fileno(), False)
        for source in sources:
            self._selector.register(source, selectors.EVENT_READ, source)
        self.open = len(sources)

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
            pieces.append((key.data, os.read(key.fd, _PIECE_BYTES)))
            if not pieces[-1][1]:
                self._selector.unregister(key.data)
                self.open -= 1
        return pieces

    def close(self) -> None:
        for pipe in (self._sink, *self._sources):
            pipe.close()


class ThreadedPipes:
    """The same for Windows, which cannot poll a pipe."""

    def __init__(self, sink: IO[bytes], *sources: IO[bytes]) -> None:
        self._pieces: queue.Queue[tuple[IO[bytes], bytes]] = queue.Queue(maxsize=16)
        self._unsent: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._closed = False
        self.open = len(sources)
        threading.Thread(target=self._fill, args=(sink,), daemon=True).start()
        for source in sources:
            threading.Thread(target=self._drain, args=(source,), daemon=True).start()

    def _fill(self, sink: IO[bytes]) -> None:
        with suppress(OSError), sink:
            while (data := self._unsent.get()) is not None:
                while data:
                    data = data[sink.write(data) :]

    def _drain(self, source: IO[bytes]) -> None:
        with source:
            piece = b"."
            while piece and not self._closed:
                piece = source.read(_PIECE_BYTES)
                self._pieces.put((source, piece))

    def write(self, data: bytes, close: bool) -> None:
        self._unsent.put(data)
        if close:
            self._unsent.put(None)

    def read(self, seconds: float) -> Pieces:
        try:
            source, piece = self._pieces.get(timeout=seconds)
        except queue.Empty:
            return []
        self.open -= not piece
        return [(source, piece)]

    def close(self) -> None:
        self._closed = True
        self._unsent.put(None)
        while not self._pieces.empty():
            self._pieces.get()
