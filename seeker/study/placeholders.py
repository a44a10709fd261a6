"""`{name}` in commands. Other braces and `${...}` belong to the simulator and are left alone."""

import re
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches

from seeker.phrases import written

PER_REPLICATION = ("seed", "workdir")
BUILT_IN = (*PER_REPLICATION, "study_dir", "python")

_BRACED = re.compile(r"\{\{(\w+)\}\}|(?<!\$)\{(\w+)\}")
_LOOSELY_BRACED = re.compile(r"(?<![${])\{\s*([^\W\d]\w*)\s*(?::[.\d]*[dfegs])?\}")
# Whole awk actions that could pass for a misspelt name.
_AWK_WORDS = ("print", "next", "exit", "getline", "break", "continue", "nextfile")


def fill(text: str, values: Mapping[str, object], write: Callable[[object, str], str] | None = None) -> str:
    """`write`, if given, turns a value into text, knowing the text that stands before it."""

    def replacement(match: re.Match[str]) -> str:
        escaped, name = match.groups()
        if escaped in values:
            return f"{{{escaped}}}"
        if name not in values:
            return match[0]
        return write(values[name], text[: match.start()]) if write else written(values[name])

    return _BRACED.sub(replacement, text) if "{" in text else text


def names_in(text: str) -> set[str]:
    return {match[2] for match in _BRACED.finditer(text) if match[2]}


def check(text: str, known: Collection[str]) -> None:
    """Raises ValueError for a near miss, which would reach the simulator as it is."""
    by_lower_case = {name.lower(): name for name in known}
    for match in _LOOSELY_BRACED.finditer(text):
        name = match[1]
        if match[0][1:-1] in known or name in _AWK_WORDS:
            continue
        if close := get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.7):
            raise ValueError(f"`{match[0]}` is not a placeholder. Did you mean `{{{by_lower_case[close[0]]}}}`?")
