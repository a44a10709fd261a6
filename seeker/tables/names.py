"""What a column's name, or a row's label, usually means."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

GUIDE_ONLY = "guide_only"  # an output of the rows whose values were moved to a level
OBJECTIVE_PREFIX = "objective."  # of an export's column for each of several objectives
SYSTEM_NAMES = ("system", "scenario", "scenario name")

_NUMBERED = r"(?: (?:id|no|nr|num|number|index|idx))?"
_MISSING = re.compile(r"|-+|\.|\?|<?n/?a>?|nan|null|none|missing|#[\w/]+[!?]?|err:\d+", re.IGNORECASE)


def loosely(name: str) -> str:
    return re.sub(r"[\s_\-]+", " ", name.casefold()).strip()


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    """`RunId`, `run_id` and `[Run-ID]` are all `run id`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def _one_of(*patterns: str) -> Callable[[str], bool]:
    """A test of whether a name's words are one of these. `runid` counts as `run id`."""
    matches = re.compile("|".join(patterns)).fullmatch

    @lru_cache(maxsize=4096)
    def test(name: str) -> bool:
        return bool(matches(words := words_of(name)) or matches(re.sub(r"(?<=\w\w\w)(id|number)$", r" \1", words)))

    return test


is_run = _one_of(rf"(?:(?:sim|simulation|mc) )?(?:replication|replicate|replica|repetition|repl|rep|run){_NUMBERED}")
is_run_or_step = _one_of(rf"(?:iteration|iter|trial|repeat|sample|reali[sz]ation|episode|sim|simulation){_NUMBERED}")
is_index = _one_of(r"|index|idx|id|no|nr|number|row|unnamed \d+|(?:random |rng )?stream(?: id| no)?")
is_step = _one_of(rf"(?:time ?|sim )?(?:step|tick)s?{_NUMBERED}")
# It may be a step, or else an output.
is_time = _one_of(r"(?:(?:sim|simulation|simulated|model) ?)?(?:time|clock|t|cycle)(?: (?:s|sec|min|h|days?))?")
is_agent = _one_of("agent id|agent|who")
names_a_measure = _one_of(
    r"(?:metric|measure|measurement|statistic|stat|kpi|indicator|output|response|variable|quantity|attribute|data item)"
    r"(?: name| type)?"
)
is_any_value = _one_of("value|values|val|result|amount|observation")  # another column gives its meaning
is_sample_size = _one_of(
    r"(?:n|num|number of|no of|completed) (?:replications|reps|runs)",
    r"(?:replications|reps)(?: (?:completed|done|required|run))?|sample size|nreps?",
)
is_statistic = _one_of(
    r"(?:(?:grand|sub|sample|overall) ?)?(?:totals?|sum|averages?|avg|means?|overall|variance|var|sd|s d|sem|se"
    r"|st(?:d|andard)?(?: ?(?:d?ev|deviation|err|error)(?: [sp])?)?|summary|difference|diff"
    r"|(?:\d+ )?(?:ci|c i|confidence(?: interval)?|half ?width)(?: \w+){0,2}|mittelwert|summe|moyenne)"
)
_is_statistic_or_system = _one_of(
    r"min|max|minimum|maximum|median|range|count|n|all|best|worst|cv|q[1-3]|(?:lower|upper)(?: \w+)*|\d+th percentile"
)
_is_seed_or_switch = _one_of(
    r"(?:(?:my|the|random|rand|rnd|rng|run|sim|simulation|model|master|behaviorspace) ?)*seed(?: value| set)?|rng"
)


def is_seed(name: str) -> bool:
    """Of the random numbers; not `initial-seeds` or `seed-density`, nor a switch such as `random-seed?`."""
    return _is_seed_or_switch(name) and not name.endswith("?")


def identifies_runs(name: str) -> bool:
    return is_run(name) or is_run_or_step(name) or is_seed(name)


def may_be_statistic(label: str) -> bool:
    return is_statistic(label) or _is_statistic_or_system(label)


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))
