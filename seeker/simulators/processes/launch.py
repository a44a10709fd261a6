"""A command with its placeholders filled in, ready to start."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from seeker.simulators.processes.child import Child
from seeker.simulators.processes.shortage import shortage_behind
from seeker.simulators.spec import Spec
from seeker.study.placeholders import fill

if sys.platform == "win32":
    from seeker.simulators.processes.windows import commands
else:
    from seeker.simulators.processes.posix import commands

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
            return cls(commands.for_the_shell(spec.arguments[0], values, directory, env), directory, env)
        words = [_expand_home(argument) for argument in spec.arguments]
        return cls(commands.for_a_program(words, values, directory, env), directory, env)

    def start(self, inherited: Mapping[str, str]) -> Child:
        try:
            return Child(self.arguments, self.directory, {**inherited, **self.env})
        except OSError as error:
            program = commands.SHELL if isinstance(self.arguments, str) else self.arguments[0]
            if shortage := shortage_behind(error):
                raise CannotStart(f"`{program}` cannot be started: {error.strerror}.", shortage) from None
            if not os.path.isdir(self.directory):
                raise CannotStart(f"The folder {self.directory} does not exist.") from None
            raise CannotStart(commands.why_it_cannot_start(program, self.directory, error)) from None

    def __str__(self) -> str:
        return f"Command: {commands.as_typed(self.arguments, self.env)}\nFolder: {os.path.normpath(self.directory)}"


def inherited_environment(spec: Spec) -> dict[str, str]:
    """Ours, under the study's own variables. Reading it anew for every start would slow a quick simulator."""
    limits = {} if _THREAD_COUNTS[0] in {*os.environ, *spec.env} else dict.fromkeys(_THREAD_COUNTS, "1")
    # On Windows, a Python script would fail to print what its code page lacks.
    encoding = {"PYTHONIOENCODING": "utf-8"} if sys.platform == "win32" else {}
    return limits | encoding | dict(os.environ)


def _expand_home(text: str) -> str:
    return os.path.expanduser(text) if text[:2] in ("~", "~/", "~\\") else text
