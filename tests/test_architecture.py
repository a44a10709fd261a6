"""What docs/architecture.md says of the code, beyond the import check."""

import ast
import re

import pytest

from tests.support.studies import ROOT

PACKAGE = ROOT / "seeker"
PLAIN_NUMBERS = (0, 1, 2)


def functions(*folders):
    for path in sorted(path for folder in folders for path in (PACKAGE / folder).rglob("*.py")):
        yield from (
            (path, node) for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.FunctionDef)
        )


@pytest.mark.parametrize(
    ("page", "heading", "folder"),
    [("search.md", "`auto`", "search"), ("guarantee.md", "`race`, the default", "selection/procedures/race")],
)
def test_each_step_in_the_manual_is_a_function_of_that_name(page, heading, folder):
    section = (ROOT / "docs" / page).read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    steps = re.findall(r"^(?:\d\. |- )?\*\*([\w ]+)\.?\*\*", section, re.MULTILINE)
    names = {"_".join(word for word in step.lower().split() if word not in ("a", "the")) for step in steps}
    assert len(names) > 8
    assert names - {function.name for _, function in functions(folder)} == set()


def test_no_tuned_number_hides_in_a_function():
    bare = []
    for path, function in functions("search", "selection", "experiments"):
        nodes = [node for statement in function.body for node in ast.walk(statement)]
        roots = [node.right for node in nodes if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)]
        numbers = [node for node in nodes if isinstance(node, ast.Constant) and type(node.value) in (int, float)]
        bare += [
            f"{path.name}:{node.lineno}"
            for node in numbers
            if node.value not in PLAIN_NUMBERS and not (node in roots and node.value == 0.5)
        ]
    assert bare == []


@pytest.mark.parametrize("page", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_the_files_that_are_named_exist(page):
    paths = re.findall(r"`(\w+/[\w/.]*)`", (ROOT / page).read_text("utf-8"))
    assert paths
    assert [path for path in paths if not any((root / path).exists() for root in (ROOT, PACKAGE))] == []
