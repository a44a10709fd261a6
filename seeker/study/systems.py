"""Systems as a user writes them down. Each function raises ValueError with a message for the user."""

from collections.abc import Mapping
from random import Random

from seeker.phrases import counted, did_you_mean, listed, shortened, written
from seeker.study import scalars
from seeker.study.declared import Declared, Order
from seeker.study.scalars import Scalar, Value
from seeker.study.space import Point, Space
from seeker.study.variables import Variable

Written = Mapping[str, str | list[str] | None]
_NOTHING = ("", "null", "~")


def read_system(space: Space, given: Written) -> dict[str, Value]:
    """Its values, on the grid or off it. An absent variable needs none, and loses any that it is given."""
    for name in given:
        if name not in space.names:
            raise ValueError(f"`{name}` is not a variable.{did_you_mean(name, space.names)}")
    values: dict[str, Value] = dict.fromkeys(space.names)
    for variable in space.in_order_of_dependence:
        if not space.exists(variable, values):
            continue
        word = given.get(variable.name)
        if word is None or (variable.when and word in _NOTHING and variable.positions(str(word)) is None):
            since = f", which exists when {variable.when.text}" if variable.when else ""
            raise ValueError(f"it has no value for `{variable.name}`{since}.")
        values[variable.name] = _value(variable, word)
    return values


def find_system(space: Space, given: Written, rounding: bool = False) -> Point:
    """One that the study must allow. With `rounding`, a number moves to the nearest step where Seeker chose those."""
    positions, values = list[int](), read_system(space, given)
    for variable, value in zip(space.declared, values.values(), strict=True):
        if value is None:
            positions += variable.resting
            continue
        elements = zip(variable.columns, value if isinstance(value, list) else [value], strict=True)
        positions += variable.on_axes([_level(column, each, rounding) for column, each in elements]) or ()
    point = space.canonical(tuple(positions))
    if rounding and space.values(point) != values:  # it must not break a total that the values met
        space.meet_totals(positions, Random(0))
        moved = space.canonical(tuple(positions))
        moves = zip(space.variables, point, moved, strict=True)
        point = moved if all(abs(before - after) <= axis.is_continuous for axis, before, after in moves) else point
    if broken := space.broken_by(point):
        raise ValueError(f"this system breaks the constraint `{shortened(broken.text)}`.")
    return point


def _value(variable: Declared, word: str | list[str]) -> Value:
    if not variable.length:
        if isinstance(word, list):
            raise ValueError(
                f"`{variable.name}` needs one value. Write numbers without commas, and a space after each colon."
            )
        return _scalar(variable.level, word)
    if isinstance(word, str):
        is_bracketed = word[:1] + word[-1:] == "[]" and variable.level.position(word.split(",")[0]) is None
        word = [each.strip() for each in (word[1:-1] if is_bracketed else word).split(",")]
    if isinstance(variable, Order):
        level = variable.level
        given = {each: level.position(spelt(level, each)) for each in word}
        if lacking := [written(level.value(at)) for at in range(level.size) if at not in given.values()]:
            strangers = [f"`{shortened(each)}`" for each, position in given.items() if position is None]
            fault = f"has no item {listed(strangers)}" if strangers else f"lacks {listed(lacking)}"
            raise ValueError(f"`{variable.name}` {fault}. It is {variable}, with each of them once.")
    if len(word) != variable.length:
        raise ValueError(f"`{variable.name}` needs {counted(variable.length, 'value')}, not {len(word):,}.")
    return [_scalar(column, each) for column, each in zip(variable.columns, word, strict=True)]


def spelt(variable: Variable, word: str) -> Scalar:
    """The value that a word stands for, whether or not that is a level."""
    if variable.is_text:
        return word
    if scalars.is_number(word):
        return scalars.number(word)
    return {"true": True, "false": False}.get(word.strip().lower(), word) if variable.is_switch else word


def _scalar(variable: Variable, word: str) -> Scalar:
    value = spelt(variable, word)
    position = variable.position(value)
    if position is None and (isinstance(value, str) or variable.is_switch or not variable.ordered):
        raise ValueError(no_level(word, variable))
    return value if position is None else variable.value(position)


def _level(variable: Variable, value: Scalar, rounding: bool) -> int:
    if (position := variable.position(value)) is not None:
        return position
    is_within = float(variable.value(0)) < float(value) < float(variable.value(variable.size - 1))
    if rounding and variable.is_continuous and is_within:
        return variable.nearest(float(value))
    raise ValueError(no_level(str(value), variable))


def no_level(word: str, variable: Variable) -> str:
    return f"`{shortened(word)}` is not a level of `{variable.name}`, which is {variable}."
