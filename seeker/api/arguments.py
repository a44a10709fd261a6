"""Checking a caller's arguments, and reading them as the command's flags are read."""

import os
import reprlib
from collections.abc import Callable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any, TypeVar

from seeker.errors import InputError
from seeker.study import scalars
from seeker.study.from_mapping import scalar_text
from seeker.study.model import overrides

File = str | os.PathLike[str]
StudyArgument = File | Mapping[str, Any]
Simulate = Callable[..., object]
Time = str | float | timedelta
Budget = str | int | timedelta | Mapping[str, Time]

_Value = TypeVar("_Value")


def wrong(name: str, expected: str, value: object) -> InputError:
    return InputError(f"`{name}` must be {expected}, not {reprlib.repr(value)}.")


def path(name: str, value: object, expected: str = "a path") -> Path | None:
    if value is None or (isinstance(value, str) and not value):
        return None
    text = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if not isinstance(text, str) or "\0" in text:
        raise wrong(name, expected, value)
    return Path(text)


def switch(name: str, value: Any) -> bool:
    if value is None or (not hasattr(value, "__len__") and value in (0, 1)):
        return bool(value)
    raise wrong(name, "True or False", value)


def read(name: str, value: object, reader: Callable[[str], _Value]) -> _Value | None:
    """`reader` is one of `study.scalars`, or like them."""
    if value is None:
        return None
    try:
        text = scalar_text(value)
    except ValueError:
        raise wrong(name, "a finite number or a text", value) from None
    try:
        return reader(text)
    except ValueError as error:
        raise InputError(f"`{name}`: {error}") from None


def flags(section: str, **values: object) -> dict[str, str]:
    """As keys of the study, which reads and checks them."""
    return overrides(section, **{name: read(name, value, str) for name, value in values.items()})


def by_objective(name: str, amounts: Mapping[str, float]) -> str:
    """As a flag has them: `cost=50,wait=2`."""
    if not amounts or None in amounts.values():
        raise wrong(name, "a number, or a mapping from objectives to numbers", amounts)
    return ",".join(f"{objective}={read(name, amount, str)}" for objective, amount in amounts.items())


def budget_text(budget: object) -> str | None:
    if not isinstance(budget, Mapping):
        return read("budget", budget, str)
    limits = {kind: read(kind, limit, str) for kind, limit in budget.items() if limit is not None}
    if not limits or budget.keys() - {"time", "replications"}:
        raise InputError(f"`budget` takes `time`, `replications` or both, not {dict(budget)}.")
    parts = (f"{text}{'s' * (kind == 'time' and scalars.is_number(str(text)))}" for kind, text in limits.items())
    return " or ".join(parts)
