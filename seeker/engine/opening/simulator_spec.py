"""From a study, and the files that it names, to what a worker needs."""

import os
from pathlib import Path

from seeker.errors import InputError
from seeker.phrases import did_you_mean
from seeker.simulators.forms.unpassable import refuse_unpassable
from seeker.simulators.spec import Source, Spec
from seeker.simulators.workdir import place_in_workdir, template_text
from seeker.study import placeholders
from seeker.study.given_function import SIMULATE
from seeker.study.model import Study

_DASKS_HASH_SEED = "6640"  # so that a model goes through a set in the same order here and on a cluster


def check_files(study: Study) -> dict[str, bytes]:
    """Those that the simulator's keys name. Returns the templates."""
    simulator = study.simulator
    templates = {}
    for index, name in enumerate(simulator.templates):
        with study.document.blaming("simulator", "templates", index):
            try:
                templates[name] = data = _existing(study, name).read_bytes()
                placeholders.check(template_text(data), study.placeholders)
            except OSError as error:
                raise ValueError(f"cannot read {name}: {error.strerror}.") from None
            except ValueError as error:
                raise ValueError(f"{name}: {error}" if name in templates else str(error)) from None
    places: dict[str, str] = {}
    for key, names in (("templates", simulator.templates), ("copy", simulator.copies)):
        for index, name in enumerate(names):
            with study.document.blaming("simulator", key, index):
                _existing(study, name)
                if (other := places.setdefault(place_in_workdir(name), name)) != name:
                    raise ValueError(f"{name} and {other} would have the same name in the work folder.")
    if (source := function_file(study)) is not None:
        with study.document.blaming("simulator", "python"):
            _existing(study, source)
    return templates


def require_function(study: Study, database: Path | None) -> None:
    if (name := study.overrides.get(SIMULATE)) and not study.function:
        where = f"{database.as_posix()!r}" if database else "..."
        function = name if name.isidentifier() else "..."
        raise InputError(
            f"This study simulates with the Python function `{name}`, which a database does not hold. The function "
            f"must be given from Python, as `simulate`: seeker.resume({where}, simulate={function})"
        )


def simulator_spec(study: Study, database: Path | None = None, failures_dir: Path | None = None) -> Spec:
    require_function(study, database)
    simulator = study.simulator
    spec = Spec(
        study_dir=str(study.path.parent),
        arguments=study.arguments,
        shell=simulator.shell,
        persistent=simulator.persistent,
        function=simulator.python,
        needed=study.needed_outputs,
        parameters=study.parameters,
        env=simulator.env,
        directory=simulator.directory,
        templates=check_files(study),
        copy=tuple(simulator.copies),
        sources={name: Source(output.pattern, output.file) for name, output in simulator.outputs.items()},
        decimal=simulator.decimal if "decimal" in simulator.model_fields_set else None,
        timeout=simulator.timeout,
        retries=simulator.retries,
        failures_dir=str(failures_dir.resolve()) if failures_dir else None,
        database=str(database.absolute()) if database else None,
        hash_seed=os.environ.get("PYTHONHASHSEED") or _DASKS_HASH_SEED,
        keywords=None if simulator.call is None else simulator.call == "keywords",
        variables=tuple(study.space.names),
        lists=study.list_outputs,
        given=study.function,
    )
    with study.document.blaming("simulator"):
        refuse_unpassable(spec, study.space.declared)
    return spec


def function_file(study: Study) -> str | None:
    source = (study.simulator.python or "").rpartition(":")[0]
    return source if source.endswith(".py") else None


def _existing(study: Study, name: str) -> Path:
    path = study.path.parent / os.path.expanduser(name)
    if not path.exists():
        nearby = (sibling.name for sibling in path.parent.glob("*"))
        raise ValueError(f"there is no {name} in {study.path.parent}.{did_you_mean(path.name, nearby)}")
    return path
