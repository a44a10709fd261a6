"""From a variable's keys in the study to the variable. Each function raises ValueError with a message for the user."""

import math
from fractions import Fraction

from seeker.phrases import listed, written
from seeker.study.declared import Declared, Order, Single, Vector
from seeker.study.scalars import Exact, magnitude, plain, simplest
from seeker.study.schema import VariableSection
from seeker.study.variables import Listed, Logarithmic, Stepped, Variable

MAX_VECTOR, MAX_ORDER = 500, 100
_USUAL_DIGITS, _MOST_DIGITS = 3, 12
_FEWEST_STEPS = 1000  # of a continuous range
_MOST_REFINEMENT = 1000  # of that step, so that the ends lie on the grid
_DISTINCT_STEPS = 10**15  # floats keep no more apart
_ONLY_ONE = "give `min` and `max`, or `values`, or `choices`, or `permutation`, and only one of these."


def declare(name: str, section: VariableSection, notes: list[str]) -> Declared:
    given = section.model_fields_set - {"when", "size"}
    lists = given & {"values", "choices", "permutation"}
    if lists and (others := given - lists - {"min", "max"}):
        raise ValueError(f"`{min(others)}` goes with `min` and `max`, not with `{min(lists)}`.")
    if lists and len(given) > 1:
        raise ValueError(_ONLY_ONE)
    if section.permutation is not None:
        return Order(name, _items(name, section), when=section.when)
    level = _listed(name, section, min(lists)) if lists else _ranged(name, section, notes)
    if section.size is None:
        return Single(name, level, when=section.when)
    if section.size > MAX_VECTOR:
        raise ValueError(f"a vector has at most {MAX_VECTOR} elements, not {section.size:,}.")
    check_separable(section.choices or [])
    return Vector(name, level, section.size, when=section.when)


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
    return _listed(name, section, "permutation")


def _listed(name: str, section: VariableSection, key: str) -> Listed:
    numbers = sorted(section.values or [])
    levels = section.choices or section.permutation or numbers
    if not levels:
        raise ValueError(f"its list of {key} is empty.")
    if len({isinstance(number, bool) for number in numbers}) > 1:
        raise ValueError("its values are either numbers, or false and true; not both.")
    variable = Listed(name, tuple(levels), ordered=key == "values")
    for position in range(variable.size):
        if variable.position(variable.value(position)) != position:
            raise ValueError(f"`{written(variable.value(position))}` is listed twice.")
    return variable


def _ranged(name: str, section: VariableSection, notes: list[str]) -> Variable:
    low, high, increment = section.min, section.max, section.increment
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
    if increment is None and (section.continuous or section.integer is False or not is_whole):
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
