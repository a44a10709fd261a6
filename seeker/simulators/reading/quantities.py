"""Numbers as simulators print them. What is not certainly one whole number is never read as one."""

import math
import re
from typing import NamedTuple

# Fortran writes D for E, and drops the letter from a three-digit exponent: 0.25-101.
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d+)|(?<=\d)([-+]\d{3}))?", re.ASCII)
_EXPONENT = re.compile(r"(?<=[\d.])[eEdD][-+]?\d+|(?<=\d)[-+]\d{3}(?!\d)")
_THOUSANDS = re.compile(r"^[-+]?\d{1,3}(?:\.\d{3})+(?=,)")
_CERTAINLY_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+\.\d+", re.ASCII)
_BROKEN_NUMBER = re.compile(r"[-+]?(?:nan(?:\(\w*\))?|na|inf(?:inity)?|\*+|[\d.]+#\w+|\d[\d.]*,[\d,.eE+-]+)", re.I)
_ALONE_IN_A_LIST = re.compile(r"\[+\s*([^\[\]\s]+)\s*\]+|\[1\] +(\S+)")  # the second is how R prints a number
_UNIT = r"(?:[^\W\d_]|[%\u20ac$\u00a3\u00a5\u00b0])(?:[^\W\d]|[%\u20ac$/. ]|(?<=[^\W\d])\^?[23](?!\d)){0,30}"
_WITH_A_UNIT = re.compile(
    rf"(?P<number>[-+]?[\d.,]*\d(?:[eEdD][-+]?\d+)?)(?: *(?:\u00b1|\+/?-) *[\d.,eE+-]+)?"
    rf" *(?:(?P<unit>{_UNIT})|[(\[](?P<bracketed>{_UNIT})[)\]])?[,;]?"
)
# Words after a number that change it, or take it back.
_NO_UNIT = re.compile(
    r"^(?:[kKMBGeEDijx]|bn|mn|MM|Mio|Mrd)\b|(?i:thousand|illion|lakh|crore|fail|error|invalid|abort|\bnot?\b|\bnan\b)"
)
_GROUP_MARKS = "'\u2019_\xa0\u2009\u202f"
_ONE_NUMBER = re.compile(
    rf"\d*[.,]?\d+|\d{{1,3}}([.,{_GROUP_MARKS}])(?:\d{{2,3}}\1)*\d{{3}}(?:[.,]\d+)?|\d+(?::\d\d)+(?:\.\d+)?"
)
_REST_OF_A_NUMBER = re.compile(rf"(?:[.,:{_GROUP_MARKS}]?\d)*")
_START_OF_A_NUMBER = re.compile(rf"(?:\d[.,:{_GROUP_MARKS}]?)*$")
_BEFORE_THE_GROUP = re.compile(r"(?:\\.|\[(?:\\.|[^]\\])*\]|[^(\\[])*")
_LOOKED_AT = 40  # characters on each side of a match


class Quantity(NamedTuple):
    value: int | float
    unit: str = ""


def read_number(word: str, decimal_comma: bool = False) -> int | float | None:
    """A finite number, or None."""
    if word[:1] == "[" and (alone := _ALONE_IN_A_LIST.fullmatch(word)):
        if "," in word:
            return None
        word = alone[1] or alone[2]
    if decimal_comma:
        if re.fullmatch(r"[-+]?[1-9]\d{0,2}\.\d{3}", word):
            return None  # thousands, or a decimal point after all?
        word = _THOUSANDS.sub(lambda match: match[0].replace(".", ""), word).replace(",", ".")
    elif "." in word and _CERTAINLY_GROUPED.fullmatch(word):
        word = word.replace(",", "")
    match = _NUMBER.fullmatch(word)
    if match is None or (match[3] and "." not in match[1]):
        return None
    if len(word) < 19 and word.lstrip("+-").isdigit():
        return int(word)
    value = float(f"{match[1]}e{match[2] or match[3] or 0}")
    return value if math.isfinite(value) else None


def read_quantity(text: str, decimal_comma: bool = False) -> Quantity | None:
    """A number, perhaps with a margin and a unit after it: `12.5 +/- 0.3 EUR`."""
    if (value := read_number(text, decimal_comma)) is not None:
        return Quantity(value)
    if not (match := _WITH_A_UNIT.fullmatch(text[:200])) or len(text) > 200:
        return None
    value, unit = read_number(match["number"], decimal_comma), (match["unit"] or match["bracketed"] or "").strip(" .")
    return None if value is None or _NO_UNIT.search(unit) else Quantity(value, unit)


def read_list(text: str, decimal_comma: bool = False) -> list[int | float] | None:
    """Numbers in brackets, with commas, semicolons or spaces between them, as JSON, Java, Julia or NumPy print them."""
    if not re.fullmatch(r"\[.*\]|\(.*\)", text := text.strip(), re.DOTALL):
        return None
    inside = text[1:-1].strip()
    separator = (
        ";" if ";" in inside else ", " if ", " in inside else "," if "," in inside and not decimal_comma else None
    )
    words = [word.strip() for word in inside.split(separator)] if inside else []
    numbers = [{"true": 1, "false": 0}.get(word.lower(), read_number(word, decimal_comma)) for word in words]
    return None if None in numbers else [number for number in numbers if number is not None]


def is_meant_as_number(word: str) -> bool:
    """Also `nan`, Fortran's asterisks, and a number with the other decimal mark."""
    return bool(_BROKEN_NUMBER.fullmatch(word) or _NUMBER.fullmatch(word))


def captured(match: re.Match[str]) -> str:
    """A pattern's first group; or, where that is only a part of the number that stands there, all of it."""
    word = (match[1] or "").strip()
    if not re.fullmatch(r"[-+\d.,eEdD]+", word):
        return word
    text, pattern = match.string, match.re.pattern
    start = text.index(word, match.start(1))
    end = start + len(word)
    before, after = text[max(0, start - _LOOKED_AT) : start], text[end : end + _LOOKED_AT]
    head, tail = _surrounding_digits(before, word, after, pattern)
    before, after = before.removesuffix(head), after.removeprefix(tail)
    if word[0] not in "+-":
        if re.search(r"(?<![\w.])\.$", before) and (head + word).isdigit():
            head, before = f".{head}", before[:-1]
        if mantissa := re.search(r"[-+]?[\d.]*\d[eEdD][-+]?$", before):
            head = mantissa[0] + head
        elif re.search(r"(?<![\w-])[-\u2212]$", before) and not _has_literal(pattern, "-", left=True):
            head = f"-{head}"
    if (exponent := _EXPONENT.match(word + tail + after, len(word + tail))) and (
        exponent[0][0] not in "+-" or "." in head + word + tail
    ):
        tail += exponent[0]
    elif re.fullmatch(r"\d{1,3}", head + word + tail) and not _has_literal(pattern, r" |\\s", left=False):
        tail += (re.match(r"(?: \d{3}(?!\d))+(?:[.,]\d+)?(?!\S)|", after) or [""])[0]  # perhaps thousands
    whole = head + word + tail
    return whole.rstrip(".,") if re.fullmatch(r".*\d[.,]\d+[.,]", whole) else whole


def unmatched_value(pattern: str, text: str, start: int) -> str | None:
    """What last follows the pattern's label, if it is a value that the group cannot take, such as `nan` or `-2`."""
    label = _BEFORE_THE_GROUP.match(pattern)
    if not label or not re.search(r"(?<!\\)[^\W\d]{3}", label[0]) or "|" in label[0]:
        return None
    rest = pattern[label.end() :]
    try:
        group = re.compile(rest[: rest.index(")") + 1])
        words = [match[1] for match in re.compile(rf"(?:{label[0]})(\S+)", re.MULTILINE).finditer(text, start)]
    except (re.error, ValueError):
        return None
    is_value = words and re.fullmatch(r"(?i)[-+$][\d.].*|-?(?:nan|inf\w*)|none|null|n/?a|\*+", words[-1])
    return words[-1] if is_value and not group.fullmatch(words[-1]) else None


def _surrounding_digits(before: str, word: str, after: str, pattern: str) -> tuple[str, str]:
    head = (_START_OF_A_NUMBER.search(before) or [""])[0] if word[0] not in "+-" else ""
    tail = (_REST_OF_A_NUMBER.match(after) or [""])[0]
    # A mark that the pattern itself spells out, or that stands between other cells too, separates two numbers.
    for mark in ",:":
        in_cells = mark == "," and before.removesuffix(head).endswith(",")
        if in_cells or any(_has_literal(pattern, mark, left) for left in (True, False) if left == (mark in head)):
            head, tail = head.rpartition(mark)[2], tail.partition(mark)[0]
    if _ONE_NUMBER.fullmatch((head + word + tail).lstrip("+-")):
        return head, tail
    return re.split(r"[^\d.]", head)[-1], re.split(r"[^\d.]", tail)[0]


def _has_literal(pattern: str, mark: str, left: bool) -> bool:
    """Whether the pattern has this right before, or right after, a group."""
    space = r"(?:(?:\\s| )[*?])?"
    return bool(re.search(rf"(?:{mark}){space}\(" if left else rf"\){space}\\?(?:{mark})(?![*?])", pattern))
