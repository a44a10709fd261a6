"""Text from the bytes of a study file or a table."""

import re

from seeker.errors import InputError

_ENCODINGS = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_INVISIBLE = {"\xa0": " ", "\u2007": " ", "\u202f": " ", "\u200b": "", "\ufeff": ""}
# What no western text has outside a comment. A choice that was garbled so would reach the simulator as another.
_GARBLED = re.compile(r"^[^#\n]*?(?:[^\0-\x7f\xa0]{4}|[\xc2\xc3][\xa1-\xbf]|[\u0192\u2020\u2021])", re.MULTILINE)


def decode(data: bytes, name: str) -> str:
    """The text, with plain line endings and spaces, and without the mark by which DOS ends a file."""
    from chardet import detect

    data = data.rstrip(b"\x1a")
    encoding = detect(
        data, include_encodings=_ENCODINGS, max_bytes=len(data) + 1, compat_names=False, no_match_encoding=None
    )["encoding"]
    if encoding is None or "\0" in (text := data.decode(encoding, "replace")):
        raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")
    if encoding == "cp1252" and (garbled := _GARBLED.search(text)):
        line = text.count("\n", 0, garbled.end()) + 1
        raise InputError(f"{name}, line {line}: this is neither UTF-8 nor Windows-1252. Save the file as UTF-8.")
    for invisible, plain in _INVISIBLE.items():
        text = text.replace(invisible, plain)
    return re.sub("\r+\n|\r", "\n", text)
