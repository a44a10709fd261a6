"""A command with its placeholders filled in, ready to start."""

import os
import re
import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from seeker.phrases import written
from seeker.simulators.processes.child import Child, why_it_cannot_start
from seeker.simulators.processes.shortage import shortage_behind
from seeker.simulators.spec import Spec
from seeker.study.placeholders import fill

_HARMLESS = re.compile(r"[\w./+-]+", re.ASCII)
# Each worker is given one core. Most libraries that lack their own variable follow OpenMP's.
_THREAD_COUNTS = (
    "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "NUMEXPR_NUM_THREADS",
    "NUMBA_NUM_THREADS",
)  # fmt: skip


class CannotStart(Exception):
    def __init__(self, reason: str, shortage: str = "") -> None:
        super().__init__(reason)
        self.shortage = shortage


@dataclass(frozen=True)
class Launch:
    arguments: Sequence[str] | str  # a string goes to the shell
    directory: str
    env: dict[str, str]  # on top of ours

    @classmethod
    def of(cls, spec: Spec, values: Mapping[str, object], arguments: Sequence[str] | None = None) -> "Launch":
        """`arguments`, if given, replace the study's command and are taken as they are."""
        directory = os.path.join(spec.study_dir, fill(_expand_home(spec.directory or ""), values))
        env = {name: fill(text, values) for name, text in spec.env.items()}
        if spec.hash_seed:
            env.setdefault("PYTHONHASHSEED", spec.hash_seed)
        if spec.persistent or spec.function:
            env.setdefault("PYTHONUNBUFFERED", "1")
        if arguments:
            return cls(arguments, directory, env)
        if spec.shell:
            return cls(_for_the_shell(spec.arguments[0], values, env), directory, env)
        program, *rest = (fill(_expand_home(argument), values) for argument in spec.arguments)
        return cls([_find(program, env.get("PATH")), *rest], directory, env)

    def start(self, inherited: Mapping[str, str]) -> Child:
        arguments = self.arguments
        if sys.platform == "win32" and not isinstance(arguments, str):
            local = os.path.join(self.directory, arguments[0])  # Windows would look from our folder, not the command's
            arguments = [local, *arguments[1:]] if os.path.isfile(local) else arguments
        try:
            return Child(arguments, self.directory, {**inherited, **self.env})
        except OSError as error:
            program = "sh" if isinstance(arguments, str) else arguments[0]
            if shortage := shortage_behind(error):
                raise CannotStart(f"`{program}` cannot be started: {error.strerror}.", shortage) from None
            raise CannotStart(why_it_cannot_start(program, self.directory, error)) from None

    def __str__(self) -> str:
        own = (f"{name}={shlex.quote(value)}; " for name, value in self.env.items() if name.startswith("SEEKER_VALUE_"))
        command = "".join(own) + self.arguments if isinstance(self.arguments, str) else shlex.join(self.arguments)
        return f"Command: {command}\nFolder: {os.path.normpath(self.directory)}"


def inherited_environment(spec: Spec) -> dict[str, str]:
    """Ours, under the study's own variables. Reading it anew for every start would slow a quick simulator."""
    limits = {} if _THREAD_COUNTS[0] in {*os.environ, *spec.env} else dict.fromkeys(_THREAD_COUNTS, "1")
    return limits | dict(os.environ)


def _expand_home(text: str) -> str:
    return os.path.expanduser(text) if text[:2] in ("~", "~/", "~\\") else text


@cache
def _find(program: str, path: str | None) -> str:
    """On the PATH, or else among the programs that were installed beside Seeker."""
    if os.path.dirname(program):
        return program
    return shutil.which(program, path=path) or shutil.which(program, path=os.path.dirname(sys.executable)) or program


def _for_the_shell(command: str, values: Mapping[str, object], env: dict[str, str]) -> str:
    """Text reaches the shell in variables, which are added to `env`, so it is never read as syntax."""

    def reference(value: object, before: str) -> str:
        if _HARMLESS.fullmatch(text := written(value)):
            return text
        name = f"SEEKER_VALUE_{len(env)}"
        env[name] = text
        if sys.platform == "win32":
            return f"%{name}%" if before.count('"') % 2 else f'"%{name}%"'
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
