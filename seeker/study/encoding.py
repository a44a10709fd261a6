"""Text from the bytes of a user's file, in any usual encoding."""

import codecs
import re

from seeker.errors import InputError

_INVISIBLE = {"\xa0": " ", "\u2007": " ", "\u202f": " ", "\u200b": "", "\ufeff": ""}
# What another code page, or damaged UTF-8, looks like in Windows-1252, outside a comment.
_NOT_WESTERN = re.compile(r"^[^#\n]*?(?:[^\0-\x7f\xa0]{4}|[\xc2\xc3][\xa1-\xbf]|[\u0192\u2020\u2021])", re.MULTILINE)


def decode(data: bytes, name: str) -> str:
    """With plain line endings and spaces."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if encoding == "cp1252" and (doubt := _NOT_WESTERN.search(text)):
            line = text.count("\n", 0, doubt.end()) + 1
            raise InputError(f"{name}, line {line}: this is neither UTF-8 nor Windows-1252. Save the file as UTF-8.")
        if "\0" not in text:
            for invisible, plain in _INVISIBLE.items():
                text = text.replace(invisible, plain)
            return re.sub("\r+\n|\r", "\n", text).rstrip("\x1a")
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def _likely_encodings(data: bytes) -> list[str]:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ["utf-32"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if data.count(0) > len(data) / 4:
        return ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]
