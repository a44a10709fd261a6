"""A study's command as Windows takes it; and why one cannot start."""

import os
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from seeker.simulators.processes.windows import cmd
from seeker.study.placeholders import fill

SHELL = os.path.join(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "cmd.exe")
_STARTABLE = (".com", ".exe", ".bat", ".cmd")  # the rest of PATHEXT needs an interpreter
_ACCESS_DENIED, _NEEDS_ELEVATION = 5, 740


def for_a_program(words: Sequence[str], values: Mapping[str, object], directory: str, env: dict[str, str]) -> list[str]:
    """Raises Unpassable."""
    program = _find(fill(words[0], values), directory, env)
    if not cmd.reads_arguments_of(program):
        return [program, *(fill(word, values) for word in words[1:])]
    cmd.check_directory(directory)
    rest = [fill(word, values, lambda value, _: cmd.as_text(value)) for word in words[1:]]
    for argument in rest:
        cmd.quoted(argument)  # refuses now what could not be quoted at the start
    return [program, *rest]


def for_the_shell(command: str, values: Mapping[str, object], directory: str, env: dict[str, str]) -> str:
    """Raises Unpassable."""
    cmd.check_command(command)
    cmd.check_directory(directory)
    texts = {name: value for name, value in values.items() if isinstance(value, str)}  # no number names a program
    programs = (_find(fill(word, texts), directory, env) for word in cmd.words_in(command))
    has_batch_file = any(map(cmd.reads_arguments_of, programs))
    return fill(command.strip(), values, lambda value, before: cmd.quoted(cmd.as_text(value, has_batch_file), before))


def as_typed(arguments: Sequence[str] | str, env: Mapping[str, str]) -> str:
    return arguments if isinstance(arguments, str) else subprocess.list2cmdline(arguments)


def _find(program: str, directory: str, env: Mapping[str, str]) -> str:
    """As cmd.exe would. It gives a full path, since Windows would look for any other in our own folder."""
    path = next((value for name, value in env.items() if name.upper() == "PATH"), None)
    found = _first_in([directory], program)
    if not (found or os.path.dirname(program)):
        found = _installed(program, path)
    return os.path.abspath(found or os.path.join(directory, program))


@lru_cache
def _installed(program: str, path: str | None) -> str | None:
    folders = [folder.strip('"') for folder in (path or os.environ.get("PATH", "")).split(os.pathsep) if folder]
    return _first_in([*folders, os.path.dirname(sys.executable), sysconfig.get_path("scripts")], program)


def _first_in(folders: Iterable[str], program: str) -> str | None:
    endings = [each for each in os.environ.get("PATHEXT", "").lower().split(";") if each in _STARTABLE] or _STARTABLE
    names = [program] if program.lower().endswith(_STARTABLE) else [program + ending for ending in endings]
    return next(filter(os.path.isfile, (os.path.join(folder, name) for folder in folders for name in names)), None)


def why_it_cannot_start(program: str, directory: str, error: OSError) -> str:
    code = getattr(error, "winerror", None)
    if not os.path.isfile(program):
        return (
            f"The program `{os.path.basename(program)}` was not found, in {os.path.dirname(program)} or on the PATH. "
            "A command of cmd.exe's own, such as `echo`, needs `shell: true`."
        )
    if code == _NEEDS_ELEVATION:
        return f"{program} runs only as administrator. Start Seeker as administrator too."
    if code == _ACCESS_DENIED or program.lower().endswith(_STARTABLE):
        return f"{program} cannot be started: {(error.strerror or '').replace('%1', 'it').rstrip('.')}."
    name = os.path.basename(program)
    return f"{program} is not a program for Windows. Name its interpreter in the command, as in `{{python}} {name}`."
