"""A study that Python gives as a mapping, written as the YAML that means the same. Only that text is stored."""

import math
import os
import re
from collections.abc import Collection, Mapping, MappingView, Set
from datetime import timedelta
from decimal import Decimal
from enum import Enum
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from seeker.study import scalars
from seeker.study.document import MAX_DEPTH, MAX_VALUES, Document, Key, Quoted

THE_STUDY = "The study"  # in errors, in place of a file's name
# A mapping stands where a file with this ending would, so that it has a folder for its relative paths.
_ENDING = ".(mapping)"
_LONGEST_STEM = 50  # characters, of up to four bytes each
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)
_TAGS = yaml.resolver.BaseResolver


class StudyText(NamedTuple):
    text: str
    path: Path


def written_study(mapping: Mapping[Any, Any], folder: Path, usual_name: str) -> StudyText:
    tree = as_texts(mapping, Document(THE_STUDY, is_file=False))
    text = yaml.serialize(_node(tree), Dumper=yaml.BaseDumper, allow_unicode=True, width=2**30)
    name = tree.get("name")
    return StudyText(text, folder / (_file_stem(name if name and isinstance(name, str) else usual_name) + _ENDING))


def is_from_mapping(path: Path) -> bool:
    return path.name.endswith(_ENDING)


def as_texts(value: object, document: Document, key: Key = ()) -> Any:
    """The tree that reading its YAML gives: every scalar is text, or None."""
    if len(key) > MAX_DEPTH:
        raise document.error(key[:2], f"it is nested more than {MAX_DEPTH} deep.")
    if isinstance(value, Mapping):
        if strangers := [name for name in value if not isinstance(name, str)]:
            raise document.error(key, f"a key must be text, not {strangers[0]!r}.")
        return {scalar_text(name): as_texts(each, document, (*key, name)) for name, each in value.items()}
    with document.blaming(*key):
        if not _is_list(value):
            return None if value is None else scalar_text(value)
        assert isinstance(value, Collection)
        if len(value) > MAX_VALUES:
            raise ValueError(f"it has more than {MAX_VALUES:,} values. Give a range by its `min` and `max`.")
        if any(each is None for each in value):
            raise ValueError("a list cannot hold None.")
    return [as_texts(each, document, (*key, index)) for index, each in enumerate(value)]


def scalar_text(value: Any) -> str:
    """Raises ValueError with a message for the user."""
    value = value.value if isinstance(value, Enum) else value
    if isinstance(value, str | os.PathLike):
        return Quoted(os.fspath(value))
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}".rstrip("0").rstrip(".") + "s"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real | Decimal):
        if not math.isfinite(value):
            raise ValueError(f"{value} is not a finite number.")
        text = str(value) if scalars.is_number(str(value)) else repr(float(value))  # a float32 keeps its short form
        return re.sub(r"^(-?\d)e\+", r"\1.0e+", text)  # a float has a point, which makes a range continuous
    if getattr(value, "shape", None) == ():  # NumPy's booleans, and arrays of no dimension
        return scalar_text(value.item())
    advice = " A function goes in `simulate`." if callable(value) else ""
    advice = " Use a list, which has an order." if isinstance(value, Set) else advice
    advice = " Let the function capture a table." if hasattr(value, "columns") else advice
    raise ValueError(f"expected a number, a text, a list or a mapping, not this {type(value).__name__}.{advice}")


def _is_list(value: object) -> bool:
    if isinstance(value, str | bytes | Enum | type) or hasattr(value, "columns") or getattr(value, "ndim", 1) == 0:
        return False
    return isinstance(value, MappingView) or (isinstance(value, Collection) and not isinstance(value, Set))


def _node(tree: Any, depth: int = 0) -> yaml.Node:
    if isinstance(tree, dict):
        pairs = [(_node(name), _node(value, depth + 1)) for name, value in tree.items()]
        return yaml.MappingNode(_TAGS.DEFAULT_MAPPING_TAG, pairs, flow_style=depth > 1)
    if isinstance(tree, list):
        return yaml.SequenceNode(
            _TAGS.DEFAULT_SEQUENCE_TAG, [_node(each, depth + 1) for each in tree], flow_style=depth > 1
        )
    # Text goes without quotes only where no key could read it as anything else.
    is_word = tree and re.fullmatch(r"[A-Za-z_]\w*", tree) and not scalars.is_switch(tree) and tree != "null"
    style = "'" if isinstance(tree, Quoted) and not is_word else None
    return yaml.ScalarNode(_TAGS.DEFAULT_SCALAR_TAG, "null" if tree is None else str(tree), style=style)


def _file_stem(name: str) -> str:
    """One that any system accepts, and that cannot lead out of the folder."""
    stem = re.sub(r"^\.|[^\w .-]", "_", name[:_LONGEST_STEM])
    return f"_{stem}" if _WINDOWS_DEVICES.match(stem) else stem
