"""What a column's name, or a row's label, usually means."""

import re
from functools import lru_cache

GUIDE_ONLY = "guide_only"  # an output of the rows whose values were moved to a level
OBJECTIVE_PREFIX = "objective."  # of an export's column for each of several objectives
SYSTEM_NAMES = ("system", "scenario", "scenario name")

_NUMBERED = r"(?: (?:id|no|nr|num|number|index|idx))?"
_RUN = re.compile(rf"(?:(?:sim|simulation|mc) )?(?:replication|replicate|replica|repetition|repl|rep|run){_NUMBERED}")
_RUN_OR_STEP = re.compile(rf"(?:iteration|iter|trial|repeat|sample|reali[sz]ation|episode|sim|simulation){_NUMBERED}")
_INDEX = re.compile(r"|index|idx|id|no|nr|number|row|unnamed \d+|(?:random |rng )?stream(?: id| no)?")
_SEED = re.compile(
    r"(?:(?:my|the|random|rand|rnd|rng|run|sim|simulation|model|master|behaviorspace) ?)*seed(?: value| set)?|rng"
)
_STEP = re.compile(rf"(?:time ?|sim )?(?:step|tick)s?{_NUMBERED}")
_TIME = re.compile(r"(?:(?:sim|simulation|simulated|model) ?)?(?:time|clock|t|cycle)(?: (?:s|sec|min|h|days?))?")
_PERIOD = re.compile(rf"(?:period|day|week|month|quarter|year|hour|minute|epoch|generation|round|date){_NUMBERED}")
_MEASURE = re.compile(
    r"(?:metric|measure|measurement|statistic|stat|kpi|indicator|output|response|variable|quantity|attribute|data item)"
    r"(?: name| type)?"
)
_ENTITY = re.compile(
    rf"(?:customer|cust|patient|entity|order|item|part|vehicle|car|call|passenger|request|packet|agent|who){_NUMBERED}"
)
_ARRIVAL = re.compile(r"(?:arrival|arrive|arrived|departure|exit|event)(?: time| at)?|time (?:in|out|of arrival)")
_COMPARISON = re.compile(r"\b(?:improvement|ratio|saving|savings|cumulative|running (?:mean|average)|vs|minus)\b")
_ANY_VALUE = re.compile(r"value|values|val|result|amount|observation")
_SAMPLE_SIZE = re.compile(
    r"(?:(?:n|num|number of|no of|completed) )(?:replications|reps|runs)"
    r"|(?:replications|reps)(?: (?:completed|done|required|run))?|sample size|nreps?"
)
_STATISTIC = re.compile(
    r"(?:(?:grand|sub|sample|overall) ?)?(?:totals?|sum|averages?|avg|means?|overall|variance|var|sd|s d|sem|se"
    r"|st(?:d|andard)?(?: ?(?:d?ev|deviation|err|error)(?: [sp])?)?|summary|difference|diff"
    r"|(?:\d+ )?(?:ci|c i|confidence(?: interval)?|half ?width)(?: \w+){0,2}|mittelwert|summe|moyenne)"
)
# A system may well be called one of these.
_LIKELY_STATISTIC = re.compile(
    r"min|max|minimum|maximum|median|range|count|n|all|best|worst|cv|q[1-3]"
    r"|(?:lower|upper)(?: \w+)*|\d+th percentile"
)
_MISSING = re.compile(r"|-+|\.|\?|<?n/?a>?|nan|null|none|missing|#[\w/]+[!?]?|err:\d+", re.IGNORECASE)


def loosely(name: str) -> str:
    return re.sub(r"[\s_\-]+", " ", name.casefold()).strip()


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    """`RunId`, `run_id` and `[Run-ID]` are all `run id`."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


@lru_cache(maxsize=4096)
def _matches(pattern: re.Pattern[str], name: str) -> bool:
    words = words_of(name)
    return bool(pattern.fullmatch(words) or pattern.fullmatch(re.sub(r"(?<=\w\w\w)(id|number)$", r" \1", words)))


def is_run(name: str) -> bool:
    return _matches(_RUN, name)


def is_run_or_step(name: str) -> bool:
    return _matches(_RUN_OR_STEP, name)


def is_seed(name: str) -> bool:
    """Of the random numbers; not `initial-seeds` or `seed-density`, nor a switch such as `random-seed?`."""
    return _matches(_SEED, name) and not name.endswith("?")


def identifies_runs(name: str) -> bool:
    return is_run(name) or is_run_or_step(name) or is_seed(name)


def is_index(name: str) -> bool:
    return _matches(_INDEX, name)


def is_step(name: str) -> bool:
    return _matches(_STEP, name)


def is_time(name: str) -> bool:
    """Which may be a step, or else an output."""
    return _matches(_TIME, name)


def is_period(name: str) -> bool:
    return _matches(_PERIOD, name)


def is_agent(name: str) -> bool:
    return words_of(name) in ("agent id", "agentid", "agent", "who")


def is_entity(name: str) -> bool:
    """One of the many that pass through a single run."""
    return _matches(_ENTITY, name)


def is_arrival(name: str) -> bool:
    return _matches(_ARRIVAL, name)


def is_comparison(name: str) -> bool:
    return bool(_COMPARISON.search(words_of(name)))


def names_a_measure(name: str) -> bool:
    return _matches(_MEASURE, name)


def is_any_value(name: str) -> bool:
    """A column whose meaning another one gives."""
    return _matches(_ANY_VALUE, name)


def is_sample_size(name: str) -> bool:
    return _matches(_SAMPLE_SIZE, name)


def is_statistic(label: str) -> bool:
    return _matches(_STATISTIC, label)


def may_be_statistic(label: str) -> bool:
    return is_statistic(label) or _matches(_LIKELY_STATISTIC, label)


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))
