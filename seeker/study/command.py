"""A command line as arguments."""

import re
import shlex

from seeker.study.document import CURLY_QUOTES

_SHELL_OPERATOR = re.compile(r"\|\|?|&&?|;|<|\d?>>?(&\d|[\w/.{].*)?")


def split(command: str) -> tuple[str, ...]:
    """Quotes group words, as in a shell, but backslashes stay: they are in Windows paths.

    Raises ValueError with a message for the user.
    """
    command = re.sub(r"\s\\\n", " ", command)
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    try:
        arguments = tuple(lexer)
    except ValueError:
        raise ValueError("a quote is never closed.") from None
    for word in re.sub(r"'[^']*'|\"[^\"]*\"", "_", command).split():
        if _SHELL_OPERATOR.fullmatch(word):
            raise ValueError(f"`{word}` needs a shell. Add `shell: true`, or quote it if it is an argument.")
        if word[0] in CURLY_QUOTES:
            raise ValueError(f"{word} starts with a curly quote. Use straight ones.")
        if re.match("[\u2013\u2014][A-Za-z]", word):
            raise ValueError(f"{word} starts with a typographic dash. Type - or -- in its place.")
    return arguments
