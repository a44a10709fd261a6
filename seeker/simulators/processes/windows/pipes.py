"""A process's standard streams on Windows, which cannot poll a pipe but can wait for a read that has been begun."""

import _winapi  # as multiprocessing and asyncio do, since nothing public offers overlapped reads
import math
import os
import sys
from collections import deque
from contextlib import ExitStack, suppress

from seeker.simulators.processes.streams import ERRORS, INPUT, OUTPUT, PIECE_BYTES, Pieces

assert sys.platform == "win32"

_READ_ATTRIBUTES, _WRITE_ATTRIBUTES = 0x80, 0x100  # some runtimes ask about their streams
_OUTBOUND, _ONE_INSTANCE, _BYTES_NOT_MESSAGES = 2, 1, 0


class OverlappedPipes:
    """Does what PolledPipes does. `their_ends` are to be closed once the process has its own copies."""

    def __init__(self, their_ends: ExitStack) -> None:
        self._ours: dict[int, int] = {}  # by the number of the stream, while it is open
        self._reads: dict[int, _winapi.Overlapped] = {}
        self._writes: deque[_winapi.Overlapped] = deque()
        self._close_when_sent = False
        self.theirs: list[int] = []
        try:
            for stream in (INPUT, OUTPUT, ERRORS):
                self.theirs.append(self._connect(stream))
                their_ends.callback(_winapi.CloseHandle, self.theirs[-1])
        except OSError:
            self.close()
            raise

    def _connect(self, stream: int) -> int:
        name = rf"\\.\pipe\seeker-{os.urandom(16).hex()}"
        if stream == INPUT:
            ours, theirs = _OUTBOUND, _winapi.GENERIC_READ | _WRITE_ATTRIBUTES
        else:
            ours, theirs = _winapi.PIPE_ACCESS_INBOUND, _winapi.GENERIC_WRITE | _READ_ATTRIBUTES
        ours |= _winapi.FILE_FLAG_OVERLAPPED | _winapi.FILE_FLAG_FIRST_PIPE_INSTANCE
        self._ours[stream] = _winapi.CreateNamedPipe(
            name, ours, _BYTES_NOT_MESSAGES, _ONE_INSTANCE, PIECE_BYTES, PIECE_BYTES, 0, _winapi.NULL
        )
        return _winapi.CreateFile(name, theirs, 0, _winapi.NULL, _winapi.OPEN_EXISTING, 0, _winapi.NULL)

    @property
    def open(self) -> int:
        return len(self._ours.keys() - {INPUT})

    def write(self, data: bytes, close: bool) -> None:
        if data and INPUT in self._ours:
            with suppress(BrokenPipeError):  # most commands never read their input
                self._writes.append(_winapi.WriteFile(self._ours[INPUT], data, overlapped=True)[0])
        self._close_when_sent = close
        self._note_what_was_sent()

    def _note_what_was_sent(self) -> None:
        while self._writes and _is_done(self._writes[0]):
            with suppress(BrokenPipeError):
                self._writes.popleft().GetOverlappedResult(True)
        if self._close_when_sent and not self._writes:
            self._close(INPUT)

    def read(self, seconds: float) -> Pieces:
        if pieces := self._arrived():
            return pieces
        awaited = [*self._reads.values(), *list(self._writes)[:1]]
        _winapi.WaitForMultipleObjects([each.event for each in awaited], False, math.ceil(1000 * seconds))
        return self._arrived()

    def _arrived(self) -> Pieces:
        """Errors last, and twice: what was written there before an answer must not come after it."""
        self._note_what_was_sent()
        pieces = ((stream, self._take(stream)) for stream in (OUTPUT, ERRORS, ERRORS) if stream in self._ours)
        return [(stream, piece) for stream, piece in pieces if piece is not None]

    def _take(self, stream: int) -> bytes | None:
        """None while a read is under way."""
        try:
            if stream not in self._reads:
                self._reads[stream] = _winapi.ReadFile(self._ours[stream], PIECE_BYTES, overlapped=True)[0]
            if not _is_done(self._reads[stream]):
                return None
            read = self._reads.pop(stream)
            read.GetOverlappedResult(True)
            return read.getbuffer() or b""
        except BrokenPipeError:
            self._close(stream)
            return b""

    def _close(self, stream: int) -> None:
        if stream in self._ours:
            _winapi.CloseHandle(self._ours.pop(stream))

    def close(self) -> None:
        for unfinished in (*self._reads.values(), *self._writes):
            with suppress(OSError):
                unfinished.cancel()
                unfinished.GetOverlappedResult(True)  # until then, Windows may still use its memory
        self._reads.clear()
        self._writes.clear()
        for stream in list(self._ours):
            self._close(stream)


def _is_done(operation: "_winapi.Overlapped") -> bool:
    return _winapi.WaitForSingleObject(operation.event, 0) == _winapi.WAIT_OBJECT_0
