"""A failure's reason as a result gives it. Results are handed on, and what a simulator says may hold a secret."""

import re

from seeker.phrases import without_folders
from seeker.simulators.spec import CANNOT_START, EXCEPTION
from seeker.study.model import Study

_SHORTEST_SECRET = 4  # characters
_CREDENTIALS = re.compile(r"(?<=://)[^/@\s]+@|(?<=\?)\w+=\S+")  # in an address


def reason_of(error: str | None, study: Study) -> str:
    """Its first line, without the study's `env`, the command's arguments, or the folders of an absolute path."""
    reason = (error or "").partition("\n")[0]
    words = [word for argument in study.arguments for word in re.split(r"""[\s='"]+""", argument)][1:]
    private = [
        *study.simulator.env.values(),
        *words,
        *(each for each in study.parameters.values() if isinstance(each, str)),
    ]
    for text in sorted(set(private) - {*study.needed_outputs, *study.space.names}, key=len, reverse=True):
        if len(text) >= _SHORTEST_SECRET and not text.startswith("-"):
            reason = re.sub(rf"(?<!\w){re.escape(text)}(?!\w)", "...", reason)
    return without_folders(_CREDENTIALS.sub("...", reason))


def briefly(status: str, reason: str) -> str:
    """For a page: without the message of the model's own error, in which anything may stand."""
    if status in (EXCEPTION, CANNOT_START) and ": " in reason:
        return f"{reason.partition(': ')[0]}."
    return reason
