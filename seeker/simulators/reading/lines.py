"""Text from what a simulator prints or writes, in whichever encoding it uses."""

import codecs
import re
import sys

MAX_LINE_BYTES = 16 << 20
# For a line that is not UTF-8. On Windows, most programs use the ANSI code page, cmd.exe and .NET the console's,
# and batch files often switch that to 850.
CODE_PAGES = ("ansi", "oem", "cp850") if sys.platform == "win32" else ()

_BYTES_TO_TELL_UTF16 = 4
_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
# What the wrong code page makes of letters, and of a space between thousands.
_GARBLED = re.compile(r"[\x80-\x9f\u0192\u02c6\u2018-\u203a\u2122\u2500-\u259f\ufffd]|(?<=\d)[^\0-\x7f\s](?=\d)")


def utf16_of(start: bytes) -> str | None:
    """By its mark, or else by the zeros that it gives plain letters. Even a line's end has one."""
    if 0 not in start:
        return None
    if start.startswith(codecs.BOM_UTF16_BE):
        return "utf-16-be"
    has_zeros = start[1::2].count(0) > len(start) / 4 > start[::2].count(0)
    return "utf-16-le" if has_zeros or start.startswith(codecs.BOM_UTF16_LE) else None


def _is_too_soon_to_tell(start: bytes) -> bool:
    has_a_mark = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    is_in_its_first_line = 0 not in start and b"\n" not in start[:-1] and len(start) < MAX_LINE_BYTES
    return len(start) < _BYTES_TO_TELL_UTF16 or (has_a_mark and is_in_its_first_line)


class Lines:
    """Turns pieces of output into text of whole lines, without colour codes."""

    def __init__(self, expected: str = "") -> None:
        """`expected` is text whose letters tell which code page is meant."""
        self._expected = {letter for letter in expected if not letter.isascii()}
        self._start: bytes | None = b""  # until there is enough to tell UTF-16 by
        self._utf16: codecs.IncrementalDecoder | None = None
        self._partial = bytearray()
        self._overlong = False

    def feed(self, data: bytes) -> str:
        if self._start is not None and _is_too_soon_to_tell(self._start + data):
            self._start += data
            return ""
        return self._whole_lines(self._narrowed(data))

    def flush(self) -> str:
        return self._whole_lines(self._narrowed(b"") + b"\n")

    def _narrowed(self, data: bytes) -> bytes:
        if self._start is not None:
            data, self._start = self._start + data, None
            if encoding := utf16_of(data):
                self._utf16 = codecs.getincrementaldecoder(encoding)("replace")
        return self._utf16.decode(data).encode() if self._utf16 else data

    def _whole_lines(self, data: bytes) -> str:
        end, lines = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1, b""
        if end:
            lines = bytes(self._partial) + data[:end]
            lines = re.sub(rb"^[^\r\n]*", b"(too long)", lines) if self._overlong else lines
            self._partial.clear()
            self._overlong = False
        self._partial += data[end:]
        if len(self._partial) > MAX_LINE_BYTES:
            self._partial.clear()
            self._overlong = True
        text = self._decoded(lines).replace("\r\n", "\n").replace("\r", "\n")
        return _COLOUR.sub("", text.replace("\ufeff", ""))

    def _decoded(self, lines: bytes) -> str:
        if lines.isascii() or not CODE_PAGES:
            return lines.decode(errors="replace")
        return "".join(map(self._decoded_line, lines.splitlines(keepends=True)))

    def _decoded_line(self, line: bytes) -> str:
        try:
            return line.decode()
        except UnicodeDecodeError:
            readings = (line.decode(page, "replace") for page in CODE_PAGES)
            return min(readings, key=lambda text: (-len(self._expected & set(text)), len(_GARBLED.findall(text))))


def text_of(data: bytes) -> str:
    lines = Lines()
    return lines.feed(data) + lines.flush()
