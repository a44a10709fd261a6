"""Selection procedures: each is a generator function of a `Field`, with its settings as keywords."""

from collections.abc import Callable

from seeker.selection.field import Procedure
from seeker.selection.procedures.kn import kn
from seeker.selection.procedures.race import race
from seeker.selection.procedures.restart import restart
from seeker.selection.procedures.rinott import rinott, screen_and_continue
from seeker.selection.procedures.screen import screen
from seeker.selection.procedures.sort import sort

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
TAKE_MANY_ROUNDS = ("sort", "kn")
NEED_NO_DELTA = ("race", "screen")
