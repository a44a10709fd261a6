"""Selection procedures: each is a generator function of a `Field`, with its settings as keywords."""

from collections.abc import Callable

from seeker.selection.field import Procedure
from seeker.selection.kn import kn
from seeker.selection.race import race
from seeker.selection.restart import restart
from seeker.selection.rinott import rinott, screen_and_continue
from seeker.selection.screen import screen
from seeker.selection.sort import sort

PROCEDURES: dict[str, Callable[..., Procedure]] = {
    "race": race,
    "restart": restart,
    "sort": sort,
    "continue": screen_and_continue,
    "rinott": rinott,
    "screen": screen,
    "kn": kn,
}
# Those whose data stay valid under another delta or confidence, so that a new selection can build on them.
CARRY_ON = ("race",)
# Those that take constraints on outputs into their promise. The others choose among systems that pass a rule.
JUDGE_FEASIBILITY = ("race",)
NEED_NO_DELTA = ("race", "screen")
