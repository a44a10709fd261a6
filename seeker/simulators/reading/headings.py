"""The headings under which a simulator prints a line, and whether a later one supersedes an earlier one."""

import re
from collections import deque
from itertools import takewhile

Headings = tuple[str, ...]  # from the outermost

_MOST_KEPT = 20  # levels
_LONGEST = 200  # characters
_WORD = r"[^\W\d_]+"
_RULE = re.compile(r"[-=*#_~+]{3,}")
# A line that is a heading even for lines that are not indented under it.
_MARKED = re.compile(
    rf"[^=:]*{_WORD}[^=:]*:"  # Pedestrians:
    rf"|(?:[-=*#_~+]{{2,}}|# ).*{_WORD}.*|\[{_WORD}[^\]=]*\]"  # == Pedestrians ==, [pedestrians]
    rf"|{_WORD} #?\d+(?: *\(.*\))?:?|(?i:{_WORD} ?id *[:=]? *\d+\b.*)"  # Flow 2 (10.1.1.2 -> 10.1.1.1), Flow ID: 2
)
_TITLE = re.compile(rf"(?=[A-Z]){_WORD}(?: \w+){{0,4}}")  # which counts after an empty line
_TIME = (
    r"(?:t|time|clock|elapsed|step|tick|second|sec|minute|min|hour|day|week|month|year|period|iteration|iter|epoch"
    r"|generation|gen|round|cycle|batch|checkpoint|replication|rep|run|episode|event)s?"
)
_A_POINT_IN_TIME = re.compile(rf"\b{_TIME}\W{{0,3}}\d|\d ?(?:%|s\b|{_TIME}\b)|\d:\d\d|\d{{4}}-\d\d-\d\d", re.IGNORECASE)
_ON_THE_WAY = re.compile(
    r"\b(?:progress|interim|intermediate|initial|current|so far|warm|start|running|simulating)", re.IGNORECASE
)
_AT_THE_END = re.compile(r"\b(?:final|result|summary|end|finish|done|complete)", re.IGNORECASE)
_LOG_LEVEL = re.compile(r"\b(?:TRACE|DEBUG|INFO|WARN(?:ING)?|ERROR)\b")
# What may say which thing the values near it are of: `station: lathe`, `"kind": "car"`; and `delay: 3 (max)`.
_TAG = re.compile(
    r"""["']?\b([^\W\d]\w*+)["']? *[=:] *["']?[^\W\d_][\w-]*+(?: \w++(?= *(?:["',;]|$)))?["']?"""
    r"(?= *(?:[,;|}]|\w+ *[=:]|$))"
)
_NO_TAG = re.compile(
    r"level(?:name)?|severity|trace|debug|info|warn(?:ing)?|error|note|log|logger|status|state|msg|message|event|phase"
    r"|stage|action|type|date|time\w*",
    re.IGNORECASE,
)
_REMARK = re.compile(rf"(?<=\d) *(\({_WORD}\))$")
_NEWS = re.compile(r"\w+(?:ing|ed) .*")  # `Saving results` is no title
_MOST_TAGS, _LONGEST_WITH_TAGS = 20, 1000  # lines, and characters

Tags = dict[str, str]  # each as it was printed, by its key


class Outline:
    """Is shown every line, and knows the headings of the latest."""

    def __init__(self) -> None:
        self._open: list[tuple[int, bool, str]] = []  # each with its indentation, and whether it is marked
        self._follows_a_gap = True
        self._above: deque[str] = deque(maxlen=_MOST_TAGS)

    def add(self, line: str) -> None:
        text, follows_a_gap = line.strip(), self._follows_a_gap
        self._follows_a_gap = not text or bool(_RULE.fullmatch(text))
        if self._follows_a_gap:
            return
        self._above.append(text)
        depth = len(line) - len(line.lstrip())
        is_marked = len(text) < _LONGEST and bool(_MARKED.fullmatch(text) or (follows_a_gap and _TITLE.fullmatch(text)))
        # A line closes what is indented further, and its own level's last line; but only a heading closes a heading.
        while self._open and (
            self._open[-1][0] > depth or (self._open[-1][0] == depth and (is_marked or not self._open[-1][1]))
        ):
            self._open.pop()
        self._open = [*self._open[-_MOST_KEPT:], (depth, is_marked, text[:_LONGEST])]

    @property
    def headings(self) -> Headings:
        """The lines that it is indented under, and a marked one on its own level."""
        return tuple(
            text for _, is_marked, text in self._open[:-1] if is_marked or not re.search(r"[=:] *[-+.\d]+$", text)
        )

    def tags(self, name: str) -> Tags:
        """Of the latest line, and of those since `name` last stood in one. A plain title has the empty key."""
        *above, latest = self._above or [""]
        since = takewhile(lambda text: name not in text and text[0] != "{", reversed(above))
        found: Tags = {}
        for text in (each for each in (*reversed(list(since)), latest) if len(each) < _LONGEST_WITH_TAGS):
            found |= {tag[1]: tag[0] for tag in _TAG.finditer(text) if not _NO_TAG.fullmatch(tag[1]) and tag[1] != name}
            found |= {"": text} if _TITLE.fullmatch(text) and not _NEWS.fullmatch(text) else {}
        return found | ({"()": remark[1]} if (remark := _REMARK.search(latest[-_LONGEST:])) else {})


def differing_tags(earlier: Tags, later: Tags) -> tuple[str, str] | None:
    """Two with one key that show the values to be of different things."""
    pairs = ((text, later[key]) for key, text in earlier.items() if key in later)
    return next(((one, other) for one, other in pairs if not _supersedes(other, one)), None)


def is_progress(line: str) -> bool:
    """As in `t=100 cost=3`."""
    return bool(_A_POINT_IN_TIME.match(line.lstrip("-=*#[ ")))


def label_in(prefix: str) -> Headings:
    """What stands before the first name on a line, as in `Pedestrians: wait=3`; but not a log's time and level."""
    return (prefix.strip(),) if re.search(rf"{_WORD}", _LOG_LEVEL.sub("", re.sub(r"\dT\d|\dZ", "", prefix))) else ()


def first_difference(earlier: Headings, later: Headings) -> tuple[str, str] | None:
    """The headings that show two values to be of different things. None if the later one is the same, printed again."""
    for level in range(max(len(earlier), len(later))):
        one, other = (each[level] if level < len(each) else "" for each in (earlier, later))
        if not _supersedes(_LOG_LEVEL.sub("", other), _LOG_LEVEL.sub("", one)):
            return one, other
    return None


def _supersedes(later: str, earlier: str) -> bool:
    if later == earlier:
        return True
    if _A_POINT_IN_TIME.search(earlier) and _without_numbers(earlier) == _without_numbers(later):
        return True
    is_a_stage = _ON_THE_WAY.search(earlier) or _A_POINT_IN_TIME.match(earlier.lstrip("-=*#[ ").removeprefix("After "))
    if is_a_stage and not _A_POINT_IN_TIME.search(later):
        return True
    return bool((is_a_stage or not earlier) and (_AT_THE_END.search(later) or _ON_THE_WAY.search(later))) or (
        not earlier and bool(_A_POINT_IN_TIME.match(later.lstrip("-=*#[ ")))
    )


def _without_numbers(heading: str) -> str:
    return re.sub(r" *[\d.,]*\d *", "#", heading)
