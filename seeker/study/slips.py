"""What a study may say, and is done as said, but is seldom meant."""

from collections.abc import Collection, Iterator

from seeker.study.document import Document, Quoted
from seeker.study.schema import StudyFile
from seeker.study.space import Space


def likely_slips(file: StudyFile, document: Document) -> Iterator[str]:
    gets_types = file.simulator.gets_types
    for name, raw in (document.tree.get("parameters") or {}).items() if gets_types else ():
        if not isinstance(raw, Quoted) and str(raw).lower() in ("no", "off"):
            yield f'The simulator gets `{name}` as the text "{raw}". For a boolean write `false`; for text, quote it.'
    for name, objective in (file.objectives or {}).items():
        is_known = name in (*file.variables, *(file.parameters or {}), *objective.wish[0].names)
        if not is_known and any(name in each.condition.names for each in file.constraints):
            yield (
                f"In a constraint, `{name}` means an output of the simulator, and not the objective of that name. "
                f"To limit the objective, write `{objective.wish[0].text}` in its place."
            )
    for name, section in file.variables.items() if gets_types else ():
        words = {each if isinstance(each, Quoted) else each.lower() for each in section.choices or ()}
        if words in ({"yes", "no"}, {"on", "off"}) and not any(isinstance(each, Quoted) for each in words):
            yield (
                f'The simulator gets `{name}` as text, such as "{min(words)}", since it has `choices`. '
                f"For a boolean, write `{name}: {{values: [false, true]}}`; for text, quote them."
            )


def kept_meanings(space: Space, overrides: Collection[str]) -> Iterator[str]:
    """The variables that a migration has declared anew, because their lines in the study now mean something else."""
    for variable in (each for each in space.declared if f"variables.{each.name}" in overrides):
        as_texts = ", as texts" * variable.level.is_text
        yield (
            f"`{variable.name}` keeps the meaning that it had when this database was written: {variable}{as_texts}. "
            "A new study reads its line otherwise. If that is not what you meant, use `seeker run --fresh`."
        )


def idle_conditions(space: Space) -> Iterator[str]:
    """A `when` that never holds, or a constraint that leaves only the systems where it does."""
    for variable in space.declared:
        if not variable.when:
            continue
        name, naming = variable.name, [each for each in space.constraints if variable.name in each.names]
        if not space.may_have(variable, present=True):
            yield f"`{name}` never exists: no allowed system has {variable.when.text}."
        elif naming and not space.may_have(variable, present=False):
            yield (
                f"The constraints rule out every system without `{name}`, which counts as 0 in a sum. To apply one "
                f"only where `{name}` exists, write `not ({variable.when.text}) or {naming[0].text}`."
            )
