"""Refusing arithmetic on text or on lists, and comparisons that are false only by a slip of the pen."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from seeker.phrases import did_you_mean, listed, written
from seeker.study import scalars
from seeker.study.expressions.lists import list_in
from seeker.study.expressions.syntax import Node, walk


class Type(NamedTuple):
    texts: Sequence[str] | None = None  # that it can be, unless it is a number
    length: int | None = None  # if it is a list; 0 where that is not known
    items: Sequence[scalars.Exact | str] = ()  # of an order


Types = Mapping[str, Type]
LIST_OUTPUT = Type(length=0)


def check_lists(tree: Node, types: Types) -> None:
    """Raises ValueError with a message for the user."""
    for node in walk(Node("", (tree,))):
        taken = list_in(node)
        for operand in node.operands[taken is not None :]:
            own = types.get(name := str(operand.value), Type())
            if operand.operator == "name" and own.length is not None:
                whole = f"position({name}, '{own.texts[0]}')" if own.items and own.texts else f"max({name})"
                raise ValueError(f"`{name}` is a list. Take one number of it, as in `{name}[0]` or `{whole}`.")
        if taken is not None:
            _check_call(node, taken, types.get(str(taken.value)))


def _check_call(node: Node, taken: Node, own: Type | None) -> None:
    if taken.operator != "name":
        raise ValueError(
            "a function on a list takes the list's name alone, as in `sum(staff)`. For anything else, write out the "
            "elements, as in `2 * staff[0] + 3 * staff[1]`, or have the simulator give it as an output."
        )
    if node.operator == "position" and not (own and own.items):
        raise ValueError(f"`position` takes a `permutation` and one of its items, and `{taken.value}` is none.")
    if own and own.length is None:
        raise ValueError(f"`{taken.value}` is one value, not a list.")
    if node.operator == "steady" and own and own.length:
        raise ValueError(f"`steady` takes a series that the simulator reports, and `{taken.value}` is an input.")
    constant = _constant(node.operands[-1])
    is_literal = constant is not None or node.operands[-1].operator == "text"
    if node.operator == "position" and own and own.texts is None and is_literal and constant not in own.items:
        numbers = listed(written(scalars.plain(each)) for each in own.items if not isinstance(each, str))
        raise ValueError(f"the items of `{taken.value}` are the numbers {numbers}. Give one of them, without quotes.")
    if constant is None:
        return
    if node.operator == "quantile" and not 0 <= constant <= 1:
        raise ValueError("`quantile` takes a share from 0 to 1, as in `quantile(waits, 0.9)`.")
    length = own.length if own else None
    if node.operator == "element" and (constant < 0 or constant % 1 or (length and constant >= length)):
        last = f" to {length - 1}" if length else ""
        missing = f"{taken.value}[{written(scalars.plain(constant))}]"
        raise ValueError(f"there is no `{missing}`: its elements are counted from 0{last}.")


def _constant(node: Node) -> scalars.Exact | None:
    if node.operator == "negative" and (size := _constant(node.operands[0])) is not None:
        return -size
    return None if isinstance(node.value, str) else node.value


def possible_texts(node: Node, types: Types) -> Sequence[str] | None:
    """The texts that the node can stand for, or None if it is a number."""
    if node.operator == "text":
        return [str(node.value)]
    if node.operator == "name":
        return types.get(str(node.value), Type()).texts
    kinds = [possible_texts(operand, types) for operand in node.operands]
    if node.operator in ("==", "!=", "position"):
        _check_comparable(node, kinds)
        return None
    if node.operator == "element" and kinds[1] is None:
        return kinds[0]
    if node.operator == "if" and kinds[0] is None and kinds[1] is not None and kinds[2] is not None:
        return [*kinds[1], *kinds[2]]
    for operand, kind in zip(node.operands, kinds, strict=True):
        if kind is not None:
            raise ValueError(
                f"`{_name(operand) or operand.value or kind[0]}` is text, which is only compared, by ==, != or `in`. "
                "Numbers are listed under `values`, not `choices`, and written without quotes."
            )
    return None


def _name(node: Node) -> str:
    node = node.operands[0] if node.operator == "element" else node
    return str(node.value) if node.operator == "name" else ""


def _check_comparable(node: Node, kinds: list[Sequence[str] | None]) -> None:
    for (one, other), (own, others) in [(node.operands, kinds), (node.operands[::-1], kinds[::-1])]:
        if own is not None and others is None and _name(one):
            raise ValueError(f"`{_name(one)}` is text. Put what it is compared with in quotes: '{other.value}'.")
        if own is not None and other.operator == "text" and _name(one) and other.value not in own:
            never, can = ("has no item", "has") if node.operator == "position" else ("is never", "can be")
            hint = did_you_mean(str(other.value), own)
            raise ValueError(f"`{_name(one)}` {never} '{other.value}'.{hint} It {can} {listed(own)}.")
    if (kinds[0] is None) != (kinds[1] is None):
        raise ValueError("it compares text with a number. Outputs, too, must be numbers here.")
