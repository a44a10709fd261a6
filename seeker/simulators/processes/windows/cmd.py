"""Passing values through cmd.exe, which runs batch files and `shell: true`. What might not stay text is refused."""

import re
from collections.abc import Sequence

from seeker.phrases import printable, written

# Quotes keep `&` and the like as text only until a batch file takes them off, as in `set rule=%~1`. The others
# are acted on even between quotes, by a pipe or by `call`.
_SYNTAX_IN_A_BATCH_FILE = re.compile(r'[&|<>!^%"\r\n]')
_SYNTAX_IN_QUOTES = re.compile(r'[\^%"\r\n]')
_NEEDS_NO_QUOTES = re.compile(r"[\w./:\\+-]+")
_QUOTED_OR_ESCAPED = re.compile(r'"[^"]*"|\^.')


class Unpassable(ValueError):
    """The simulator would get something else than the study says."""


def is_batch_file(path: str) -> bool:
    return path.rstrip(". ").lower().endswith((".bat", ".cmd"))  # Windows ignores those endings of a name


def reads_arguments_of(program: str) -> bool:
    return is_batch_file(program) or re.split(r"[/\\]", program)[-1].lower() == "cmd.exe"


def as_text(value: object, for_batch_file: bool = True) -> str:
    text = written(value)
    if syntax := (_SYNTAX_IN_A_BATCH_FILE if for_batch_file else _SYNTAX_IN_QUOTES).search(text):
        what = "line break" if syntax[0].isspace() else f"`{syntax[0]}`"
        raise Unpassable(
            f"`{printable(text)}` cannot be passed to {'a batch file' if for_batch_file else 'the shell'}: cmd.exe "
            f"would act on its {what}. Rename it, or name the program itself in `command`, without `shell`."
        )
    return text


def quoted(text: str, before: str = "") -> str:
    """As one argument, after `before` on the same line."""
    is_in_quotes = '"' in _QUOTED_OR_ESCAPED.sub("", before)
    if _NEEDS_NO_QUOTES.fullmatch(text) and not is_in_quotes:
        return text
    if text.endswith("\\"):  # a program would take the closing quote for text, and a batch file would not
        raise Unpassable(f"`{printable(text)}` cannot be passed through cmd.exe. Leave out its last backslash.")
    return text if is_in_quotes else f'"{text}"'


def words_in(command: str) -> Sequence[str]:
    return [word.replace('"', "").lstrip("@") for word in re.findall(r'(?:"[^"]*"|[^\s"&|<>()])+', command)]


def check_command(command: str) -> None:
    if re.search(r"[\r\n]", command.strip()):
        raise Unpassable("cmd.exe would run only the first line. Join the lines with &&, or put them in a batch file.")


def check_directory(directory: str) -> None:
    if directory.replace("/", "\\").startswith("\\\\"):
        raise Unpassable(
            f"cmd.exe cannot work in {directory}, and would use the Windows folder in its place. Give the share a "
            "drive letter (`net use`) and name the study by it, or set `directory: '{workdir}'`."
        )
