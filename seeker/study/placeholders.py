"""`{name}` in commands. Other braces and `${...}` belong to the simulator and are left alone."""

import re
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches

from seeker.phrases import element_name, written

PER_REPLICATION = ("seed", "workdir")
BUILT_IN = (*PER_REPLICATION, "study_dir", "python")

_BRACED = re.compile(r"\{\{(\w+(?:\[\d{1,9}\])?)\}\}|(?<!\$)\{(\w+(?:\[\d{1,9}\])?)\}")
_ELEMENT = re.compile(r"(?<![${])\{(\w+)\[[^\]{}]*\]\}")
_LOOSELY_BRACED = re.compile(r"(?<![${])\{\s*([^\W\d]\w*)\s*(?::[.\d]*[dfegs])?\}")
# Whole awk actions that could pass for a misspelt name.
_AWK_WORDS = ("print", "next", "exit", "getline", "break", "continue", "nextfile")


def fill(text: str, values: Mapping[str, object], write: Callable[[object, str], str] | None = None) -> str:
    """`write`, if given, turns a value into text, knowing the text that stands before it."""

    def replacement(match: re.Match[str]) -> str:
        escaped, name = match.groups()
        try:
            value = _look_up(escaped or name, values)
        except LookupError:
            return match[0]
        if escaped:
            return f"{{{escaped}}}"
        return write(value, text[: match.start()]) if write else written(value)

    return _BRACED.sub(replacement, text) if "{" in text else text


def _look_up(placeholder: str, values: Mapping[str, object]) -> object:
    name, _, index = placeholder.partition("[")
    value = values[name]
    if not index or value is None:
        return value
    if not isinstance(value, list):
        raise LookupError(placeholder)
    return value[int(index[:-1])]


def known(lengths: Mapping[str, int | None]) -> frozenset[str]:
    """All placeholders, given the variables and parameters with the lengths of those that are lists."""
    elements = (element_name(name, index) for name, length in lengths.items() for index in range(length or 0))
    return frozenset((*lengths, *elements, *BUILT_IN))


def names_in(text: str) -> set[str]:
    return {match[2] for match in _BRACED.finditer(text) if match[2]}


def check(text: str, known: Collection[str]) -> None:
    """Raises ValueError for a near miss, which would reach the simulator as it is."""
    for match in _ELEMENT.finditer(text):
        if element_name(match[1], 0) in known and match[0][1:-1] not in known:
            last = sum(name.startswith(f"{match[1]}[") for name in known) - 1
            raise ValueError(f"there is no `{match[0]}`: its elements are counted from 0 to {last}.")
    by_lower_case = {name.lower(): name for name in known if "[" not in name}
    for match in _LOOSELY_BRACED.finditer(text):
        name = match[1]
        if match[0][1:-1] in known or name in _AWK_WORDS:
            continue
        if close := get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.7):
            raise ValueError(f"`{match[0]}` is not a placeholder. Did you mean `{{{by_lower_case[close[0]]}}}`?")
