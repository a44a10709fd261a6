"""Whole lines of text from the pieces that a simulator prints or writes."""

import codecs
import re
import sys
from json import detect_encoding

MAX_LINE = 16 << 20  # characters
# On Windows, most programs print in the ANSI code page, cmd.exe and .NET in the console's, batch files often in 850.
CODE_PAGES = ("ansi", "oem", "cp850") if sys.platform == "win32" else ()

_BYTES_THAT_SHOW_THE_ENCODING = 4
_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


def _letters_of_stray_bytes(expected: str) -> dict[int, str]:
    """What each byte that is not UTF-8 stands for: a letter of `expected` in any code page, or else ANSI's."""
    letters = {
        byte: bytes([byte]).decode(CODE_PAGES[0] if CODE_PAGES else "ascii", "replace") for byte in range(128, 256)
    }
    for page in reversed(CODE_PAGES):
        letters |= {byte: letter for letter in f"\xa0{expected}" for byte in letter.encode(page, "ignore")[:1]}
    return {0xDC00 + byte: letter for byte, letter in letters.items()}


class Lines:
    """Turns pieces of output into text of whole lines, without colour codes."""

    def __init__(self, expected: str = "") -> None:
        """`expected` has the names and patterns that will be looked for."""
        self._expected = expected
        self._start = b""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._partial: list[str] = []
        self._length = 0  # of the partial line

    def feed(self, data: bytes) -> str:
        return self._whole_lines(self._decoded(data, is_last=False))

    def flush(self) -> str:
        return self._whole_lines(self._decoded(b"", is_last=True) + "\n")

    def _decoded(self, data: bytes, is_last: bool) -> str:
        if self._decoder is None:
            data = self._start = self._start + data
            if len(data) < _BYTES_THAT_SHOW_THE_ENCODING and not is_last:
                return ""
            encoding = detect_encoding(data)
            self._decoder = codecs.getincrementaldecoder(encoding)("surrogateescape" if "8" in encoding else "replace")
        text = self._decoder.decode(data, is_last)
        return text if text.isascii() else text.translate(_letters_of_stray_bytes(self._expected))

    def _whole_lines(self, text: str) -> str:
        end, lines = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1, ""
        if end:
            lines = "".join(self._partial) + text[:end]
            lines = re.sub(r"^[^\r\n]*", "(too long)", lines) if self._length > MAX_LINE else lines
            self._partial, self._length = [], 0
        self._length += len(text) - end
        self._partial.append(text[end:])
        if self._length > MAX_LINE:
            self._partial.clear()
        return _COLOUR.sub("", lines.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", ""))


def text_of(data: bytes) -> str:
    lines = Lines()
    return lines.feed(data) + lines.flush()
