"""The rules that span the keys under `simulator`."""

import os
import re
from collections.abc import Collection

from seeker.study import command, placeholders
from seeker.study.document import Document
from seeker.study.given_function import GIVEN
from seeker.study.schema import OutputSection, SimulatorSection, StudyFile

NO_CLOCK = "Seeker cannot time an `external` simulator. Give a number of replications instead."
_KEYS_OF_AN_EXTERNAL = ("external", "rounds", "decimal", "on_failure", "seed_range")
FORMS = ("command", "python", "external")


def replace_with_function(document: Document) -> None:
    """The keys that only another form can use go with it, as do patterns for a command's standard output."""
    if not isinstance(document.tree, dict) or not isinstance(section := document.tree.get("simulator") or {}, dict):
        return  # validation will say what is wrong with it
    kept = {key: value for key, value in section.items() if key not in (*FORMS, "shell", "persistent", "rounds")}
    if isinstance(outputs := kept.get("outputs"), dict):
        kept["outputs"] = {
            name: own for name, own in outputs.items() if not isinstance(own, dict) or set(own) != {"pattern"}
        }
    document.tree["simulator"] = kept | {"python": GIVEN}


def check_simulator(file: StudyFile, document: Document, known: Collection[str], is_given: bool) -> tuple[str, ...]:
    """Returns the command's arguments: one for the shell, and none where there is no command.

    `is_given` says that a function from Python has replaced the study's own simulator.
    """
    simulator = file.simulator
    if simulator.external or "rounds" in simulator.model_fields_set:
        _check_external(file, document)
        return ()
    varying = {name for name in known if name.partition("[")[0] in (*file.variables, *placeholders.PER_REPLICATION)}
    varying = varying if simulator.persistent or simulator.python else set()

    def check(text: str) -> None:
        placeholders.check(text, known)
        if fixed := sorted(placeholders.names_in(text) & varying):
            raise ValueError(
                f"`{{{fixed[0]}}}` changes with each replication, but the process is started only once. "
                "The model finds it among its inputs."
            )

    with document.blaming("simulator"):
        _check_form(simulator)
    with document.blaming("simulator", "directory"):
        check(simulator.directory or "")
    for name, value in simulator.env.items():
        with document.blaming("simulator", "env", name):
            check(value)
            if "=" in name or not name:
                raise ValueError("write each as `NAME: value`.")
    for name, output in simulator.outputs.items():
        with document.blaming("simulator", "outputs", name):
            if name in file.variables or name in file.parameters:
                raise ValueError("a variable or a parameter has this name too.")
            _check_output(output, known, bool(simulator.python))
    if simulator.command is None:
        with document.blaming("simulator", "python"):
            if not is_given and not re.fullmatch(r"(.+\.py|[\w.]+):[^\W\d]\w*", simulator.python or ""):
                raise ValueError("write the file and the function, as in model.py:simulate")
        return ()
    with document.blaming("simulator", "command"):
        arguments = simulator.command
        if isinstance(arguments, str):
            arguments = (arguments,) if simulator.shell else command.split(arguments)
        if not arguments or not arguments[0].strip():
            raise ValueError("it is empty.")
        for argument in arguments:
            check(argument)
    return arguments


def _check_external(file: StudyFile, document: Document) -> None:
    if not file.simulator.external:
        raise document.error(("simulator", "rounds"), "it goes with `external: true`.")
    for name, field in SimulatorSection.model_fields.items():
        if name in file.simulator.model_fields_set and name not in _KEYS_OF_AN_EXTERNAL:
            problem = "Seeker does not start an `external` simulator, so it has no use for this key."
            raise document.error(("simulator", field.alias or name), problem)
    for key in ("budget", "search", "selection"):
        if (section := getattr(file, key)) and section.time:
            raise document.error((key, "time") if key != "budget" else (key,), NO_CLOCK)


def _check_form(simulator: SimulatorSection) -> None:
    if (simulator.command is None) == (simulator.python is None):
        raise ValueError(
            f"give one of `command` and `python`, as in {SimulatorSection.example}; "
            "or `external: true` for a model that you run yourself."
        )
    if simulator.python and (simulator.shell or simulator.persistent):
        raise ValueError("`shell` and `persistent` go with `command`, not with `python`.")
    if simulator.call and not simulator.python:
        raise ValueError("`call` goes with `python`, not with `command`.")
    if simulator.shell and not isinstance(simulator.command, str):
        raise ValueError("with `shell`, the command is one string, not a list.")


def _check_output(output: OutputSection, known: Collection[str], is_function: bool) -> None:
    if output.pattern is None and output.file is None:
        raise ValueError("give a `pattern`, a `file`, or both.")
    if output.file is None and is_function:
        raise ValueError("a Python function returns its outputs; a `pattern` needs a `file` here.")
    if output.file is not None:
        placeholders.check(output.file, known)
        parts = re.split(r"[/\\]", output.file)
        if os.path.isabs(output.file) or {"..", "~", "{study_dir}"} & set(parts):
            raise ValueError("`file` must lie in {workdir}: anywhere else, replications would read each other's.")
    if output.pattern is not None:
        try:
            groups = re.compile(output.pattern).groups
        except (re.error, OverflowError, RecursionError) as error:
            raise ValueError(f"`pattern` is not a valid regular expression: {error}.") from None
        if not groups:
            raise ValueError("`pattern` needs brackets around the number, as in 'Total: (\\S+)'.")
