"""A study's command as Linux and macOS take it; and why one cannot start."""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from seeker.phrases import written
from seeker.study.placeholders import fill

SHELL = "sh"
_HARMLESS = re.compile(r"[\w./+-]+", re.ASCII)


def for_a_program(words: Sequence[str], values: Mapping[str, object], directory: str, env: dict[str, str]) -> list[str]:
    program, *rest = (fill(word, values) for word in words)
    return [_find(program, env.get("PATH")), *rest]


@cache
def _find(program: str, path: str | None) -> str:
    """On the PATH, or else among the programs that were installed beside Seeker."""
    if os.path.dirname(program):
        return program
    return shutil.which(program, path=path) or shutil.which(program, path=os.path.dirname(sys.executable)) or program


def for_the_shell(command: str, values: Mapping[str, object], directory: str, env: dict[str, str]) -> str:
    """Text reaches the shell in variables, which are added to `env`, so it is never read as syntax."""

    def reference(value: object, before: str) -> str:
        if _HARMLESS.fullmatch(text := written(value)):
            return text
        name = f"SEEKER_VALUE_{len(env)}"
        env[name] = text
        return {"'": "'\"${%s}\"'", '"': "${%s}"}.get(_open_quote(before), '"${%s}"') % name

    return fill(command, values, reference)


def _open_quote(text: str) -> str:
    """The quote or bracket that is open at the end of a piece of shell."""
    opened, index = [""], 0
    while index < len(text):
        char = text[index]
        if char == opened[-1]:
            opened.pop()
        elif opened[-1] == "'":
            pass
        elif char == "\\":
            index += 1
        elif char == "(" and (opened[-1] != '"' or text[index - 1] == "$"):
            opened.append(")")
        elif char in '"`' or (char == "'" and opened[-1] != '"'):
            opened.append(char)
        index += 1
    return opened[-1]


def as_typed(arguments: Sequence[str] | str, env: Mapping[str, str]) -> str:
    own = (f"{name}={shlex.quote(value)}; " for name, value in env.items() if name.startswith("SEEKER_VALUE_"))
    return "".join(own) + arguments if isinstance(arguments, str) else shlex.join(arguments)


def why_it_cannot_start(program: str, directory: str, error: OSError) -> str:
    path = Path(directory, program)
    if path.is_file():
        if os.sep not in program and not shutil.which(program):
            return f"`{program}` is not on the PATH. For the file in {directory}, write ./{program}"
        if not os.access(path, os.X_OK):
            return f"{path} may not be run. Use chmod +x on it, or name its interpreter in the command."
        with path.open("rb") as file:
            first_line = file.readline(200)
        if not first_line.startswith(b"#!"):
            return f"{path} is not a program for this machine, and has no #! line. Name its interpreter."
        if first_line.endswith(b"\r\n"):
            return f"{path} has Windows line endings (CRLF), which spoil its #! line. Save it with LF."
        return f"The interpreter of {path} was not found: {first_line.decode(errors='replace').strip()}"
    if isinstance(error, FileNotFoundError):
        return f"The program `{program}` was not found, on the PATH or from {directory}."
    return f"`{program}` cannot be started: {error.strerror}."
