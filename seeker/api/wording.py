"""Messages are written for the command line. Here their commands and flags become calls and arguments."""

import json
import re
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

import seeker
from seeker.errors import SeekerError
from seeker.study import scalars

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_SWITCHES = "fresh|keep-data|keep-repeats|retry-failed"
_WITH_VALUES = (
    "budget|confidence|db|decimal|delta|design|half-width|method|output|procedure|replications|scheduler|seed|sheet"
    "|time"
)
_COMMAND = re.compile(r"`seeker (?P<verb>\w+)(?P<study>(?: (?!--)[^ `]+)*)(?P<flags>[^`]*)`")
_FLAG = re.compile(
    rf"(?<![\w-])`?--(?:(?P<switch>{_SWITCHES})|(?P<name>{_WITH_VALUES})(?P<value> [A-Z]\b)?)`?(?![\w=-])"
)
_EVIDENCE = ("Command: ", " ")  # how the lines begin that quote a simulator, whose flags are its own


def in_python_terms(text: str, function: str | None = None) -> str:
    """`function` is the name of the study's, if Python gave it one."""

    def reworded(line: str) -> str:
        pieces, end = [], 0
        for command in _COMMAND.finditer(line):
            pieces += [_FLAG.sub(_argument, line[end : command.start()]), _call(command, function)]
            end = command.end()
        return "".join([*pieces, _FLAG.sub(_argument, line[end:])])

    return "\n".join(line if line.startswith(_EVIDENCE) else reworded(line) for line in text.split("\n"))


def with_errors_reworded(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """For each public function. Seeker's own frames are dropped too, since the fault is not in them."""

    @wraps(function)
    def reworded(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        try:
            return function(*arguments, **keywords)
        except SeekerError as error:
            raise type(error)(in_python_terms(str(error))) from None

    return reworded


def _argument(flag: re.Match[str]) -> str:
    if flag["switch"]:
        return f"`{flag['switch'].replace('-', '_')}=True`"
    return f"`{flag['name'].replace('-', '_')}{(flag['value'] or '').replace(' ', '=')}`"


def _call(command: re.Match[str], function: str | None) -> str:
    verb, study = command["verb"], command["study"].strip().strip("'\"")
    if verb not in seeker.__all__:
        return command[0]
    study = "" if study.startswith("STUDY") else study  # as in a usage line
    arguments = [json.dumps(study, ensure_ascii=False) if study else "..."]
    if study and function:
        arguments.append(f"simulate={function if function.isidentifier() else '...'}")
    for flag in command["flags"].split(" --")[1:]:
        name, _, value = flag.partition(" ")
        is_bare = scalars.is_number(value) or value.isupper()
        arguments.append(f"{name.replace('-', '_')}={value if is_bare else json.dumps(value) if value else True}")
    return f"`seeker.{verb}`" if arguments == ["..."] else f"`seeker.{verb}({', '.join(arguments)})`"
