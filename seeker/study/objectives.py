"""Several objectives: each has a name, a direction and a delta of its own."""

import re
from dataclasses import dataclass, field

from seeker.phrases import did_you_mean, listed
from seeker.study.document import Document, Key
from seeker.study.expressions.expression import Expression
from seeker.study.schema import DELTA_MEANS, StudyFile

FEWEST_OBJECTIVES, MOST_OBJECTIVES = 2, 4
_ALL_IN = "Or give the study one `budget`, such as `budget: 10m`, and Seeker states the deltas that it buys."


@dataclass(frozen=True)
class Objective:
    name: str
    expression: Expression
    maximize: bool
    key: Key = field(compare=False)  # of the expression in the study file

    @property
    def sign(self) -> int:
        """Times this, larger is better."""
        return 1 if self.maximize else -1

    @property
    def goal(self) -> str:
        return f"{'maximize' if self.maximize else 'minimize'} {self.expression.text}"


def read_objectives(file: StudyFile, document: Document) -> tuple[Objective, ...]:
    """Just one, named `objective`, for a study with that key."""
    if file.objective and file.objectives is not None:
        raise document.error(("objectives",), "give either `objective` or `objectives`, and not both.")
    if file.objective:
        return (Objective("objective", *file.objective.wish, ("objective", file.objective.direction)),)
    if file.objectives is None:
        raise document.error(("objective",), "it is missing; say what to `minimize` or `maximize`.")
    _check_several(file, document)
    return tuple(
        Objective(name, *section.wish, ("objectives", name, section.direction))
        for name, section in file.objectives.items()
    )


def _check_several(file: StudyFile, document: Document) -> None:
    sections = file.objectives or {}
    if not FEWEST_OBJECTIVES <= len(sections) <= MOST_OBJECTIVES:
        advice = "One goes under `objective`" if len(sections) < 2 else "Make the others constraints, or add some up"
        raise document.error(("objectives",), f"it takes two to four, and has {len(sections)}. {advice}.")
    if file.selection.delta:
        example = f"`{next(iter(sections))}: {{minimize: ..., delta: 10}}`"
        raise document.error(("selection", "delta"), f"each of the `objectives` has its own, as in {example}.")
    if not isinstance(file.simulator.on_failure, str):
        raise document.error(
            ("simulator", "on_failure"), "a penalty stands in for one objective only, so it must be exclude or stop."
        )
    for name, section in sections.items():
        if not re.fullmatch(r"[^\W\d]\w*", name):
            raise document.error(
                ("objectives", name),
                "a name is made of letters, digits and underscores, and does not start with a digit.",
            )
        if section.delta is None and not file.budget:
            raise document.error(("objectives", name), f"it needs a `delta`, {DELTA_MEANS}. {_ALL_IN}")


def deltas_by_name(flag: str, names: list[str]) -> dict[str, str]:
    """From `--delta cost=50,wait=2`."""
    given: dict[str, str] = {}
    for part in re.split(r"[,\s]+(?=[^\W\d]\w*\s*=)", flag.strip()):
        name, equals, value = (each.strip() for each in part.partition("="))
        if not equals or name in given:
            example = ",".join(f"{name}=D" for name in names)
            raise ValueError(f"there are several objectives, so name each delta once, as in {example}.")
        if name not in names:
            raise ValueError(f"`{name}` is no objective.{did_you_mean(name, names)} There are {listed(names)}.")
        given[name] = value
    return given
