"""The grammar of expressions: text in, a small tree out.

Python's parser supplies precedence only. It never sees the user's names, numbers or text, and only
the nodes listed here are taken from it, so nothing else of Python is reachable.
"""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from seeker.phrases import did_you_mean, shortened
from seeker.study import scalars
from seeker.study.document import CURLY_QUOTES

MAX_LENGTH = 10_000
MAX_DEPTH = 100

KEYWORDS = ("and", "or", "not", "if", "else")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
# The fewest and the most arguments of each function.
FUNCTIONS = {
    **dict.fromkeys(("abs", "sqrt", "exp", "floor", "ceil"), (1, 1)),
    **dict.fromkeys(("log", "round"), (1, 2)),
    **dict.fromkeys(("min", "max"), (1, MAX_LENGTH)),
    **dict.fromkeys(("sum", "mean", "steady"), (1, 1)),
    **dict.fromkeys(("quantile", "position"), (2, 2)),
}
_OF_A_LIST = {"min": "least", "max": "greatest"}  # with one argument

_TOKEN = re.compile(
    r"""(?P<number>(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][-+]?\d+)?)
      | (?P<name>[^\W\d]\w*(?:\.[^\W\d]\w*)*|`(?:[^`]|``)+`)
      | (?P<text>'[^']*'|"[^"]*")
      | (?P<sign>\*\*|//|[<>=!]=|[-+*/%^<>(),\[\]])
      | (?P<other>\S)""",
    re.VERBOSE,
)
_TYPOGRAPHY = {"\u2212": "-", "\u00d7": "*", "\u2264": "<=", "\u2265": ">=", "\u2260": "!=", "^": "**"}
_HINTS = {"=": "Write == to compare.", "&": "Write `and`.", "|": "Write `or`.", "!": "Write `not`."} | {
    "`": "A name needs one on each side.",
    **dict.fromkeys("{}", "Names need no braces here."),
    **dict.fromkeys(CURLY_QUOTES, "It is a curly quote; use straight ones."),
}
_OPERATORS: dict[type[ast.AST], str] = {
    ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%", ast.Pow: "^",
    ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!=",
    ast.And: "and", ast.Or: "or", ast.Not: "not", ast.USub: "negative",
}  # fmt: skip


@dataclass(frozen=True)
class Node:
    operator: str  # `number`, `text` and `name` are leaves, and have a value
    operands: tuple["Node", ...] = ()
    value: scalars.Exact | str = ""


def walk(node: Node) -> Iterator[Node]:
    yield node
    for operand in node.operands:
        yield from walk(operand)


# Only beside == and !=; anywhere else they are names like any other.
_TRUTH_VALUES = {
    Node("name", value=spelt): Node("number", value=int(truth))
    for truth in (False, True)
    for spelt in (str(truth), str(truth).lower())
}


def parse(text: str) -> Node:
    """Raises ValueError with a message for the user."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"it is over the limit of {MAX_LENGTH:,} characters for an expression.")
    leaves: dict[str, Node] = {}
    words: list[str] = []
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word in _TYPOGRAPHY or word in KEYWORDS or token.lastgroup == "sign" or _is_in(word, words):
            words.append(_TYPOGRAPHY.get(word, word))
        elif token.lastgroup == "other":
            raise ValueError(f"`{word}` has no meaning in `{shortened(text)}`. {_HINTS.get(word, '')}".strip())
        else:
            if token.lastgroup == "text":
                word = word[1:-1]
            elif word[0] == "`":
                word = word[1:-1].replace("``", "`")
            value = scalars.exact(word) if token.lastgroup == "number" else word
            words.append(f"leaf{len(leaves)}")
            leaves[words[-1]] = Node(str(token.lastgroup), value=value)
    try:
        return _convert(ast.parse(" ".join(words), mode="eval").body, leaves, depth=0)
    except (RecursionError, MemoryError):
        raise ValueError(f"it is nested more than {MAX_DEPTH} deep.") from None
    except SyntaxError as error:
        raise ValueError(f"`{shortened(text)}` is not a valid expression. {_syntax_hint(text, error)}") from None


def _is_in(word: str, before: list[str]) -> bool:
    """The operator follows an operand, perhaps with `not` between. Anywhere else, `in` is a name like any other."""
    last = before[-2:-1] if before[-1:] == ["not"] else before[-1:]
    return word == "in" and any(each.startswith(("leaf", ")", "]")) for each in last)


def _syntax_hint(text: str, error: SyntaxError) -> str:
    if "too many nested" in error.msg:
        return f"It is nested more than {MAX_DEPTH} deep."
    if text.count("(") != text.count(")") or text.count("[") != text.count("]"):
        return "Its brackets do not pair up. Inside YAML's own [ ] or { }, text with a comma goes in quotes."
    if re.search(r"\d,\d", text):
        return "Write a point for decimals and nothing between thousands."
    return (
        "Check for a missing operator, as in 2*x, or a missing value. A name with spaces or signs goes in `backticks`."
    )


def _convert(node: ast.expr, leaves: dict[str, Node], depth: int) -> Node:
    if depth > MAX_DEPTH:
        raise RecursionError

    def of(operator: str, *operands: ast.expr) -> Node:
        return Node(operator, tuple(_convert(operand, leaves, depth + 1) for operand in operands))

    match node:
        case ast.Name():
            return leaves[node.id]
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            terms = []  # one flat node, so that a long sum is not a deep tree
            while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
                terms.append(ast.UnaryOp(ast.USub(), node.right) if isinstance(node.op, ast.Sub) else node.right)
                node = node.left
            return of("+", node, *reversed(terms))
        case ast.BinOp():
            return of(_OPERATORS[type(node.op)], node.left, node.right)
        case ast.UnaryOp(op=ast.UAdd()):
            return of("+", node.operand)
        case ast.UnaryOp():
            return of(_OPERATORS[type(node.op)], node.operand)
        case ast.BoolOp():
            return of(_OPERATORS[type(node.op)], *node.values)
        case ast.Compare(ops=[ast.In() | ast.NotIn() as sign], comparators=[ast.List(items) | ast.Tuple(items)]):
            return _membership(*of("", node.left, *items).operands, is_negated=isinstance(sign, ast.NotIn))
        case ast.Compare() if any(isinstance(sign, ast.In | ast.NotIn) for sign in node.ops):
            raise ValueError("`in` takes one value and a list in brackets, as in `rule in ['fifo', 'edd']`.")
        case ast.Compare():
            operands = of("", node.left, *node.comparators).operands
            if all(isinstance(sign, ast.Eq | ast.NotEq) for sign in node.ops):
                operands = tuple(_TRUTH_VALUES.get(operand, operand) for operand in operands)
            sides = pairwise(operands)
            links = [Node(_OPERATORS[type(sign)], pair) for sign, pair in zip(node.ops, sides, strict=True)]
            return links[0] if len(links) == 1 else Node("and", tuple(links))
        case ast.IfExp():
            return of("if", node.test, node.body, node.orelse)
        case ast.Subscript():
            return of("element", node.value, node.slice)
        case ast.Call(func=ast.Name(id=leaf), keywords=[]) if leaves[leaf].operator == "name":
            return of(_function(str(leaves[leaf].value), len(node.args)), *node.args)
    raise SyntaxError("outside the grammar")


def _membership(value: Node, *items: Node, is_negated: bool) -> Node:
    """`x in [a, b]` is `x == a or x == b`, and `x not in [a, b]` is `x != a and x != b`."""
    if not items:
        raise ValueError("the list after `in` is empty.")
    if sum(1 for _ in walk(value)) * len(items) > MAX_LENGTH:
        raise ValueError(f"with `in` written out, it has more than {MAX_LENGTH:,} parts.")
    sign, connective = ("!=", "and") if is_negated else ("==", "or")
    links = tuple(Node(sign, (value, _TRUTH_VALUES.get(item, item))) for item in items)
    return links[0] if len(links) == 1 else Node(connective, links)


def _function(name: str, arguments: int) -> str:
    if name not in FUNCTIONS:
        raise ValueError(
            f"`{name}` is not a function.{did_you_mean(name, FUNCTIONS)} There are {', '.join(sorted(FUNCTIONS))}. "
            "An output with brackets in its name goes in `backticks`."
        )
    fewest, most = FUNCTIONS[name]
    if not fewest <= arguments <= most:
        raise ValueError(f"`{name}` cannot take {arguments} argument{'s' * (arguments != 1)}.")
    return _OF_A_LIST.get(name, name) if arguments == 1 else name
