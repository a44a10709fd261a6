"""The files of a study's model, and the fingerprints by which an edit of one is noticed."""

import ast
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from seeker.engine.opening.simulator_spec import function_file
from seeker.simulators.workdir import MISSING, fingerprint
from seeker.store.files import OwnFiles
from seeker.study import placeholders
from seeker.study.given_function import GIVEN, SIMULATE
from seeker.study.model import Study

WRITTEN = "written by the simulator"  # in place of the fingerprint of a log or the like that the command names
_READS, _WRITES = re.compile(r"open|read\w*|load\w*|genfromtxt"), re.compile(r"write_\w+|to_\w+|save\w*")
_MODE_OF_WRITING = re.compile(r"[wax][bt+]*|r[bt]?\+[bt]?")


def model_files(study: Study, database: Path | None) -> list[str]:
    """Those that the simulator's keys name, and the user's modules and data that those use; from the study's folder."""
    folder, simulator = study.path.parent, study.simulator
    known = {"study_dir": str(folder), **study.parameters}
    directory = folder / placeholders.fill(simulator.directory or "", known)
    words = study.arguments[0].replace("'", " ").replace('"', " ").split() if simulator.shell else study.arguments
    # What follows a redirection is the simulator's to write.
    words = [word for before, word in zip(("", *words), words, strict=False) if not before.endswith(">")]
    paths = [os.path.join(directory, placeholders.fill(word, known).rpartition("=")[2]) for word in words]
    named = (*simulator.templates, *simulator.copies, function_file(study) or "")
    paths += [os.path.join(folder, os.path.expanduser(name)) for name in named]
    search_path = placeholders.fill(simulator.env.get("PYTHONPATH", os.environ.get("PYTHONPATH", "")), known)
    roots = [folder, directory, *(directory / entry for entry in search_path.split(os.pathsep) if entry)]
    modules = [module for flag, module in pairwise(words) if flag == "-m"]
    modules += [] if function_file(study) else [(simulator.python or "").rpartition(":")[0]]
    paths += (str(file) for module in modules for file in _files_of(f"{module}.__main__" if module else "", roots))
    paths = [*_with_imports(paths, roots), *(study.function.module_files if study.function else ())]
    for script in [Path(path) for path in paths if path.endswith(".py")]:
        paths += (os.path.join(place, name) for name in _read_by(script) for place in (directory, script.parent))
    ours = OwnFiles(database)
    files = (path for path in map(os.path.normpath, paths) if os.path.isfile(path) and path not in ours)
    return sorted({path_from(folder, path) for path in files})


def _with_imports(paths: list[str], roots: list[Path]) -> set[str]:
    """And what the Python files among them import from their own folders or the `roots`, however indirectly."""
    found, unread = set(paths), [Path(path) for path in paths if path.endswith(".py")]
    roots = list(dict.fromkeys([*(script.parent for script in unread), *roots]))
    while unread:
        for file in _imported_by(unread.pop(), roots):
            if (path := os.path.normpath(file)) not in found:
                found.add(path)
                unread.append(Path(path))
    return found


def _nodes_of(file: Path) -> list[ast.AST]:
    with suppress(OSError, SyntaxError, ValueError, RecursionError), warnings.catch_warnings(action="ignore"):
        return list(ast.walk(ast.parse(file.read_bytes())))
    return []


def _imported_by(file: Path, roots: list[Path]) -> Iterator[Path]:
    for node in _nodes_of(file):
        for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
            if isinstance(node, ast.ImportFrom):
                own_roots = list(file.parents[node.level - 1 : node.level]) if node.level else roots
                yield from _files_of(f"{node.module or '__init__'}.{alias.name}", own_roots)
                yield from _files_of("" if node.module else alias.name, own_roots)
            else:
                yield from _files_of(alias.name, roots)


def _read_by(file: Path) -> set[str]:
    """Texts in calls such as `open` and `read_csv`, less those in calls that write. A constant stands for its texts.

    A probe shows a change in a data file only if that changes the one replication that it repeats.
    """
    nodes = _nodes_of(file)
    constants = {ast.unparse(node.targets[0]): _texts_in(node.value) for node in nodes if isinstance(node, ast.Assign)}
    read, written = set[str](), set[str]()
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        if _READS.fullmatch(name) or _WRITES.fullmatch(name):
            texts = _texts_in(call)
            texts += (
                text for each in ast.walk(call) if isinstance(each, ast.Name) for text in constants.get(each.id, ())
            )
            writes = _WRITES.fullmatch(name) or any(map(_MODE_OF_WRITING.fullmatch, texts))
            (written if writes else read).update(texts)
    return read - written


def _texts_in(node: ast.AST) -> list[str]:
    return [each.value for each in ast.walk(node) if isinstance(each, ast.Constant) and isinstance(each.value, str)]


def _files_of(module: str, roots: Iterable[Path]) -> Iterator[Path]:
    """Of a dotted name and of the packages above it. Its last part may be no module."""
    for place in roots if module.partition(".")[0] not in ("", "seeker") else ():
        for part in module.split("."):
            yield from filter(os.path.isfile, (place / f"{part}.py", place / part / "__init__.py"))
            place /= part


def path_from(folder: Path, path: str | Path) -> str:
    try:
        return os.path.relpath(path, folder)
    except ValueError:  # on another Windows drive
        return str(path)


def fingerprints(study: Study, database: Path, earlier: Mapping[str, str]) -> dict[str, str]:
    """By file. What cannot be seen now keeps its `earlier` one: a file that is missing, or a function not given."""
    folder, lacks_its_function = study.path.parent, SIMULATE in study.overrides and not study.function
    names = [*model_files(study, database), *(earlier if lacks_its_function else ())]
    now = {name: WRITTEN if earlier.get(name) == WRITTEN else fingerprint(folder / name) for name in names}
    now = {name: digest for name, digest in now.items() if digest != MISSING}
    unseen = {name: digest for name, digest in earlier.items() if not os.path.exists(folder / name)}
    return unseen | now | ({GIVEN: study.function.fingerprint} if study.function else {})


def edited(earlier: Mapping[str, str], now: Mapping[str, str], study: Study) -> list[str]:
    """The parts of the model whose fingerprints differ, in words."""
    names = [name for name, digest in now.items() if earlier.get(name, digest) != digest]
    return [
        f"the code or data of `{study.overrides[SIMULATE]}`" if name == GIVEN else file_in_words(name) for name in names
    ]


def file_in_words(name: str) -> str:
    """Without the way to a file outside the study's folder, since this may stand in a report."""
    return f"the model file {os.path.basename(name) if name.startswith('..') or os.path.isabs(name) else name}"
