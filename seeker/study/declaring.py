"""From a variable's keys in the study to the variable. Each function raises ValueError with a message for the user."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from seeker.phrases import counted, element_name, listed, written
from seeker.study.declared import Declared, Order, Single, Vector
from seeker.study.document import Quoted
from seeker.study.scalars import Exact, Scalar, exact, magnitude, plain, simplest
from seeker.study.schema import VariableSection
from seeker.study.variables import Listed, Logarithmic, Stepped, Variable

MAX_VECTOR, MAX_ORDER = 500, 100
_USUAL_DIGITS, _MOST_DIGITS = 3, 12
_FEWEST_STEPS = 1000  # of a continuous range
_MOST_REFINEMENT = 1000  # of that step, so that the ends lie on the grid
_DISTINCT_STEPS = 10**15  # floats keep no more apart
_MOST_NOTES = 3  # on the elements of one vector
_ONLY_ONE = "give `min` and `max`, or `values`, or `choices`, or `permutation`, and only one of these."


def declare(name: str, section: VariableSection, notes: list[str]) -> Declared:
    given = section.model_fields_set - {"when", "size", "ordered", "has_a_point"}
    lists = given & {"values", "choices", "permutation"}
    if lists and (others := given - lists - {"min", "max"}):
        raise ValueError(f"`{min(others)}` goes with `min` and `max`, not with `{min(lists)}`.")
    if lists and len(given) > 1:
        raise ValueError(_ONLY_ONE)
    if section.ordered is not None and lists != {"values"}:
        raise ValueError("`ordered` goes with `values`.")
    if section.permutation is not None:
        return Order(name, _items(name, section), when=section.when)
    if (section.size or 0) > MAX_VECTOR:
        raise ValueError(f"a vector has at most {MAX_VECTOR} elements, not {section.size:,}.")
    if isinstance(section.min, list) or isinstance(section.max, list):
        elements = _ranged_elements(name, section, notes)
        return Vector(name, elements[0], len(elements), elements, when=section.when)
    if "values" in lists:
        level: Variable = _values(name, section)
    elif lists:
        level = _listed(name, "choices", section.choices or [], ordered=False)
    else:
        level = _ranged(name, section, section.min, section.max, notes)
    if section.size is None:
        return Single(name, level, when=section.when)
    check_separable(section.choices or [])
    return Vector(name, level, section.size, when=section.when)


def refuse_literal_choices(variable: Declared) -> None:
    """For a simulator that gets typed values, to which the text "false" is true and "100" is less than "20"."""
    level = variable.level
    if isinstance(variable, Order) or not (isinstance(level, Listed) and level.literals):
        return
    words, quoted = listed(map(str, level.levels)), listed(f"'{each}'" for each in level.levels)
    kinds = {
        isinstance(level.literals[each], bool) if each in level.literals else None for each in map(str, level.levels)
    }
    if kinds == {True}:
        typed = f"For booleans, write {{values: [{words}]}}."
    elif kinds == {False}:
        typed = f"For numbers, write {{values: [{words}]}}, with `ordered: false` if they are only labels."
    else:
        typed = "Numbers and booleans go under `values`."
    raise ValueError(
        f'`choices` are texts, so the simulator would get "{next(iter(level.literals))}". {typed} '
        f"For texts, quote them: {{choices: [{quoted}]}}."
    )


def check_separable(texts: list[str]) -> None:
    if unfit := [f"'{text}'" for text in texts if "," in text or not text or text != text.strip()]:
        raise ValueError(
            "a list is written with commas between its items, so an item cannot have one, be empty, or begin or end "
            f"with a space: {listed(unfit, 3)}."
        )


def _items(name: str, section: VariableSection) -> Listed:
    items = section.permutation or []
    if section.size is not None:
        raise ValueError("a `permutation` takes no `size`: it orders all its items.")
    if not 2 <= len(items) <= MAX_ORDER:
        raise ValueError(f"an order has from 2 to {MAX_ORDER} items, not {len(items):,}.")
    check_separable(items)
    texts = _listed(name, "permutation", items, ordered=False)
    if sum(not isinstance(each, bool) for each in texts.literals.values()) < len(items):
        return texts
    return _listed(name, "permutation", list(map(exact, items)), ordered=False)


def _values(name: str, section: VariableSection) -> Listed:
    numbers, ordered = section.values or [], section.ordered is not False
    if len({isinstance(number, bool) for number in numbers}) > 1:
        raise ValueError("its values are either numbers, or false and true; not both.")
    return _listed(name, "values", sorted(numbers) if ordered else numbers, ordered)


def _listed(name: str, key: str, levels: Sequence[Exact | str], ordered: bool) -> Listed:
    if not levels:
        raise ValueError(f"its list of {key} is empty.")
    literals = {each: value for each in levels if isinstance(each, str) and (value := _literal(each)) is not None}
    variable = Listed(name, tuple(str(each) if isinstance(each, str) else each for each in levels), ordered, literals)
    for position in range(variable.size):
        if variable.position(variable.value(position)) != position:
            raise ValueError(f"`{written(variable.value(position))}` is listed twice.")
    return variable


def _literal(word: str) -> Scalar | None:
    """The number or the boolean that an unquoted word spells. A code such as 007 is none."""
    if not isinstance(word, Quoted) and not re.match(r"0\d", word):
        with suppress(ValueError):
            return word.lower() == "true" if word.lower() in ("true", "false") else plain(exact(word))
    return None


def _ranged_elements(name: str, section: VariableSection, notes: list[str]) -> tuple[Variable, ...]:
    """Of a vector whose `min` or `max` is a list."""
    if section.size is None:
        raise ValueError("a list as `min` or `max` is for a vector. Add its `size`.")
    lows, highs = (end if isinstance(end, list) else [end] * section.size for end in (section.min, section.max))
    for key, ends in (("min", lows), ("max", highs)):
        if len(ends) != section.size:
            raise ValueError(f"`{key}` has {counted(len(ends), 'value')}, but `size` is {section.size}.")
    elements, own_notes = [], list[str]()
    for index, (low, high) in enumerate(zip(lows, highs, strict=True)):
        try:
            elements.append(_ranged(element_name(name, index), section, low, high, own_notes))
        except ValueError as error:
            raise ValueError(f"for `{element_name(name, index)}`, {error}") from None
    notes += own_notes[:_MOST_NOTES]
    return tuple(elements)


def _ranged(name: str, section: VariableSection, low: Exact | None, high: Exact | None, notes: list[str]) -> Variable:
    increment = section.increment
    if low is None or high is None:
        raise ValueError(_ONLY_ONE)
    if low > high:
        raise ValueError(f"`min` ({_text(low)}) is above `max` ({_text(high)}).")
    _check_keys_agree(section)
    is_whole = isinstance(low, int) and isinstance(high, int)
    if not is_whole and (section.integer or (section.continuous is False and increment is None)):
        raise ValueError("for whole numbers, `min` and `max` must both be whole.")
    if section.scale == "log":
        if low <= 0:
            raise ValueError(f"on a log scale, `min` must be above 0, not {_text(low)}.")
        return Logarithmic(name, low, high, section.digits or _USUAL_DIGITS, bool(section.integer))
    by_its_ends = section.has_a_point and section.integer is None and section.continuous is None
    if increment is None and (section.continuous or section.integer is False or not is_whole or by_its_ends):
        return _continuous(name, low, high, notes)
    return _stepped(name, low, high, 1 if increment is None else increment, notes)


def _check_keys_agree(section: VariableSection) -> None:
    if section.increment is not None and (section.scale == "log" or section.continuous):
        other = "continuous: true" if section.continuous else "scale: log"
        raise ValueError(f"with `{other}`, Seeker chooses the steps. Leave out that, or `increment`.")
    if section.integer and (section.continuous or (section.increment or 0) % 1):
        raise ValueError(
            f"`integer: true` does not go with this `{'continuous' if section.continuous else 'increment'}`."
        )
    if section.digits and section.scale != "log":
        raise ValueError("`digits` goes with `scale: log`. Other ranges take an `increment`.")
    if (section.digits or 0) > _MOST_DIGITS:
        raise ValueError(f"`digits` is at most {_MOST_DIGITS}.")


def _continuous(name: str, low: Exact, high: Exact, notes: list[str]) -> Stepped:
    """In steps of a power of ten, so that a narrower range keeps the systems of a wider one."""
    if low == high:
        return Stepped(name, low, 1, 1)
    usual = Fraction(10) ** magnitude(Fraction(high - low, _FEWEST_STEPS))
    finer = (usual / 10**power for power in range(magnitude(_MOST_REFINEMENT) + 1))
    step = simplest(next((step for step in finer if not (low % step or high % step)), usual))
    first, last = simplest(math.ceil(Fraction(low, step)) * step), simplest(high // step * step)
    if max(-low, high) > step * _DISTINCT_STEPS:
        raise ValueError("`min` and `max` are too close: neighbouring levels must differ within 15 digits.")
    stepped = Stepped(name, first, step, (last - first) // step + 1, is_continuous=True)
    notes.append(f"`{name}` is continuous, and goes from {_text(first)} to {_text(last)} in steps of {_text(step)}.")
    return stepped


def _stepped(name: str, low: Exact, high: Exact, increment: Exact, notes: list[str]) -> Stepped:
    if increment <= 0:
        raise ValueError(f"`increment` must be above 0, not {_text(increment)}.")
    if not (isinstance(low, int) and isinstance(increment, int)) and max(-low, high) > increment * _DISTINCT_STEPS:
        raise ValueError("`increment` is too fine: neighbouring levels must differ within 15 digits.")
    stepped = Stepped(name, low, increment, (high - low) // increment + 1)
    if stepped.exact(stepped.size - 1) != high:
        last = written(stepped.value(stepped.size - 1))
        notes.append(f"The last level of `{name}` is {last}: its `max`, {_text(high)}, is off the grid.")
    return stepped


def _text(number: Exact) -> str:
    return written(plain(number))
