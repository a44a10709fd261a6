"""What is known of the model's reproducibility; and declarations that keep the meaning of each stored variable."""

import json
import re
from collections.abc import Iterator
from typing import Any

import yaml
from alembic import op
from sqlalchemy import Column, Integer, Text

revision = "0005"
down_revision = "0004"

# A study may have a name in backticks where YAML allows none. They are hidden from the parser in private characters.
_BACKTICKED_NAME = re.compile(
    r"(?:(?<=minimi[sz]e: )|(?<=maximi[sz]e: )|(?<=mean: )|(?<=chance: )|(?<=- )|(?<=\[)) *`.*`"
)
_HIDDEN = {ord(sign): 0xF0000 + ord(sign) for sign in "`:#,[]{}"}
_SHOWN = {hidden: sign for sign, hidden in _HIDDEN.items()}
_NUMBER = re.compile(r"(?!0\d)[-+\u2212]?(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][-+]?\d+)?")
_TWO_VALUES = (
    "The simulator printed an output in more than one way, with different values, and the wrong one may have been "
    "stored. Give it a `pattern` under `outputs`, and use --fresh."
)


def upgrade() -> None:
    op.add_column("studies", Column("earlier_rows", Integer, nullable=False, server_default="0"))
    op.add_column("studies", Column("reproductions", Integer, nullable=False, server_default="0"))
    op.add_column("studies", Column("irreproducible", Text))
    with op.batch_alter_table("selections") as selections:
        selections.drop_column("plan")
    run = op.get_bind().exec_driver_sql
    latest = run("SELECT outputs FROM replications WHERE status = 'ok' ORDER BY id DESC LIMIT 1").scalar()
    outputs = json.loads(latest or "{}")
    doubts = [_TWO_VALUES] if any(f"{name}.other" in outputs for name in outputs) else []
    for study, text, flags, warnings in run("SELECT id, text, overrides, warnings FROM studies").all():
        overrides = json.loads(flags)
        overrides |= _declarations(text, has_a_function="simulate" in overrides)
        changed = json.dumps(overrides), json.dumps(json.loads(warnings) + doubts), study
        run("UPDATE studies SET overrides = ?, warnings = ? WHERE id = ?", changed)


def _declarations(text: str, has_a_function: bool) -> Iterator[tuple[str, dict[str, Any]]]:
    """For each variable whose line would now be read otherwise, one that is read as it was. Its texts count as quoted.

    A range with whole ends was of whole numbers, also with a point. Choices and an order's items were always texts.
    """
    hidden = _BACKTICKED_NAME.sub(
        lambda line: re.sub("`[^`]*`", lambda name: name[0].translate(_HIDDEN), line[0]), text
    )
    documents = yaml.compose_all(hidden, Loader=getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    study = _keys(next(node for node in documents if isinstance(node, yaml.MappingNode)))
    simulator = {
        key: _plain(node)
        for key, node in _keys(study.get("simulator")).items()
        if not isinstance(node, yaml.MappingNode)
    }
    is_persistent = str(simulator.get("persistent")).strip().lower() in ("true", "yes", "on")
    gets_types = has_a_function or "python" in simulator or is_persistent
    for name, node in _keys(study["variables"]).items():
        nodes = _keys(node)
        keys = {key: _plain(each) for key, each in nodes.items()}
        if "choices" in keys:
            words = _unquoted(nodes["choices"])
            if gets_types and any(_NUMBER.fullmatch(word) or word.lower() in ("true", "false") for word in words):
                yield f"variables.{name}", keys
        elif "permutation" in keys:
            if sum(bool(_NUMBER.fullmatch(word)) for word in _unquoted(nodes["permutation"])) == len(
                keys["permutation"]
            ):
                yield f"variables.{name}", keys
        elif _were_whole_numbers(keys):
            yield f"variables.{name}", keys | {"increment": "1"}


def _were_whole_numbers(keys: dict[str, Any]) -> bool:
    ends = [keys[key] for key in ("min", "minimum", "max", "maximum") if key in keys]
    says_which = keys.keys() & {"increment", "step", "continuous", "integer"} or keys.get("scale", "").lower() == "log"
    return (
        "." in "".join(ends) and not says_which and all(float(end.replace("\u2212", "-")).is_integer() for end in ends)
    )


def _keys(node: Any) -> dict[str, Any]:
    """The nodes of a mapping that have a value, with those that `<<` merges in."""
    own = {key.value: value for key, value in node.value} if isinstance(node, yaml.MappingNode) else {}
    merge, merged = own.pop("<<", None), dict[str, Any]()
    for source in merge.value if isinstance(merge, yaml.SequenceNode) else [merge] if merge else []:
        merged = _keys(source) | merged
    return {
        key: each
        for key, each in (merged | own).items()
        if getattr(each, "style", 0) or each.value not in ("", "~", "null")
    }


def _plain(node: Any) -> Any:
    return list(map(_plain, node.value)) if isinstance(node, yaml.SequenceNode) else node.value.translate(_SHOWN)


def _unquoted(sequence: Any) -> list[str]:
    return [each.value for each in sequence.value if not each.style]
