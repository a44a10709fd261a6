"""What has changed in a study since its data were stored, and what that means for them."""

from dataclasses import dataclass, replace
from enum import Flag, auto
from operator import attrgetter

from seeker.engine.opening.renaming import earlier_places
from seeker.phrases import listed, written
from seeker.study.declared import Declared
from seeker.study.model import Study
from seeker.study.scalars import plain


class Effect(Flag):
    NONE = 0
    OTHER_MODEL = auto()  # old and new replications may not be comparable
    REJUDGE = auto()  # stored objectives are recomputed
    NEW_SEARCH_STAGE = auto()  # the search cannot be replayed
    NEW_SELECTION = auto()  # earlier selections answer another question
    RENAME = auto()  # they answer the same one, in other words


@dataclass(frozen=True)
class Change:
    text: str
    effect: Effect
    advice: str = ""


_ANOTHER_QUESTION = Effect.NEW_SEARCH_STAGE | Effect.NEW_SELECTION
_MODEL_KEYS = ("shell", "python", "external", "call", "env", "directory", "templates", "copies", "outputs", "decimal")
_PARTS = [
    (
        "the simulator's command or files",
        ("arguments", *(f"simulator.{key}" for key in _MODEL_KEYS)),
        Effect.OTHER_MODEL,
    ),
    ("the parameters", ("parameters",), Effect.OTHER_MODEL | Effect.REJUDGE | _ANOTHER_QUESTION),
    ("the seed", ("seed",), Effect.OTHER_MODEL | _ANOTHER_QUESTION),
    ("the objective", ("objectives",), Effect.REJUDGE | _ANOTHER_QUESTION),
    ("the constraints", ("space.constraints",), _ANOTHER_QUESTION),
    ("the constraints on outputs", ("output_constraints",), Effect.REJUDGE | _ANOTHER_QUESTION),
    ("the failure policy", ("simulator.on_failure",), Effect.REJUDGE | _ANOTHER_QUESTION),
    ("the use of seeds", ("common_seeds", "simulator.seed_range"), _ANOTHER_QUESTION),
    ("the search's settings", ("search", "batch"), Effect.NEW_SEARCH_STAGE),
    ("the number of trips", ("trips",), Effect.NEW_SEARCH_STAGE),
    ("the budget", ("budget",), Effect.NEW_SEARCH_STAGE),
    ("the current system", ("current",), Effect.NEW_SEARCH_STAGE),
    (
        "delta or the confidence",
        ("selection.delta", "selection.deltas", "selection.confidence"),
        Effect.NEW_SEARCH_STAGE,
    ),
    (
        "the selection's settings",
        ("selection.procedure", "selection.time", "selection.replications"),
        Effect.NONE,
    ),
]


def compare(old: Study, new: Study) -> list[Change]:
    changes = []
    if old.objectives != new.objectives and (places := earlier_places(old, new)):
        # The first one is stored with each replication.
        reordered = Effect.NONE if places == sorted(places) else Effect.REJUDGE | Effect.NEW_SEARCH_STAGE
        changes.append(Change("the objectives' names or order", Effect.RENAME | reordered))
        deltas = tuple(old.selection.deltas[place] for place in places)
        old = replace(old, objectives=new.objectives, selection=old.selection.model_copy(update={"deltas": deltas}))
    changes += [
        Change(text, effect) for text, parts, effect in _PARTS if attrgetter(*parts)(old) != attrgetter(*parts)(new)
    ]
    if set(old.space.names) != set(new.space.names):
        text = f"the variables' names (from {listed(old.space.names)} to {listed(new.space.names)})"
        return [*changes, Change(text, Effect.OTHER_MODEL | _ANOTHER_QUESTION)]
    if old.space.names != new.space.names:
        changes.append(Change("the variables' order", Effect.NEW_SEARCH_STAGE))
    before = {variable.name: variable for variable in old.space.declared}
    return changes + [
        _of_variable(before[variable.name], variable)
        for variable in new.space.declared
        if variable != before[variable.name]
    ]


def _of_variable(old: Declared, new: Declared) -> Change:
    text = f"`{new.name}` (was {old}; now {new})"
    # Systems that did not fit the old variable may fit again, and no edit in between has recomputed their objectives.
    reshaped = Effect.REJUDGE | _ANOTHER_QUESTION
    if _shape(old) != _shape(new):
        return Change(text, reshaped, f"Stored systems whose `{new.name}` has another shape or type are left out.")
    if old.when != new.when:
        advice = (
            f"Stored systems with a value for `{new.name}` where it is now absent are left out. If it had no effect "
            "there, `seeker export` and then `seeker import` pool them."
        )
        return Change(text, reshaped, advice if new.when else "")
    was, now = old.level.spacing, new.level.spacing
    if new.level.is_continuous and was and now and now > was:
        advice = (
            f"`{new.name}` now has wider steps, so most stored systems are left out. To keep them, make it a range "
            f"with `increment: {written(plain(was))}`."
        )
        return Change(text, _ANOTHER_QUESTION, advice)
    return Change(text, _ANOTHER_QUESTION)


def _shape(variable: Declared) -> object:
    return type(variable), variable.length, variable.level.is_text, set(variable.type.items)
