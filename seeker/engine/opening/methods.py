"""From a name and its settings in the study to the search method or the selection procedure."""

import inspect
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, TypeVar, get_type_hints

from pydantic import TypeAdapter, ValidationError

from seeker.engine.opening.plugins import is_plugin, load_plugin
from seeker.phrases import did_you_mean, listed
from seeker.search import METHODS, NEED_ORDER, TAKE_FEW_ROUNDS, TAKE_SEVERAL_OBJECTIVES, method_named
from seeker.search.context import Search, Steps
from seeker.selection import JUDGE_FEASIBILITY, PROCEDURES, TAKE_MANY_ROUNDS
from seeker.selection.field import Field, Procedure
from seeker.selection.tools.by_rule import among_those_that_pass
from seeker.study import scalars
from seeker.study.declared import Order
from seeker.study.model import Study
from seeker.study.schema import Named

_Result = TypeVar("_Result")


def search_method(study: Study) -> Callable[[Search], Steps[None]]:
    key, named = ("search", "method"), study.search.method
    if study.has_several_objectives and _is_one_of(named, METHODS) and named.name not in TAKE_SEVERAL_OBJECTIVES:
        works = listed(TAKE_SEVERAL_OBJECTIVES)
        raise study.document.error(key, f"`{named.name}` searches for one objective. With several, use one of {works}.")
    if named.name == "manual" and not (study.search.start or study.start):
        raise study.document.error(key, "`manual` needs systems under `search.start`.")
    if study.trips and named.name in METHODS and named.name not in TAKE_FEW_ROUNDS:
        raise study.document.error(key, f"{_too_many_trips(named)} Use one of {listed(TAKE_FEW_ROUNDS)}.")
    for variable in study.space.declared:
        if named.name in NEED_ORDER and not variable.level.ordered and variable.level.size > 1:
            kind = "permutation" if isinstance(variable, Order) else "choices"
            raise study.document.error(
                key,
                f"`{named.name}` needs ordered variables, and cannot take the `{kind}` of `{variable.name}`. "
                "Use `auto`, `genetic`, `annealing`, `tabu` or `scatter`.",
            )
    return _bind(study, key, named, METHODS, method_named)


def selection_procedure(study: Study, named: Named) -> Callable[[Field], Procedure]:
    if study.has_several_objectives and _is_one_of(named, PROCEDURES) and named.name != "race":
        message = f"`{named.name}` selects by one objective. With several, use `race`."
        raise study.document.error(("selection", "procedure"), message)
    if study.trips and named.name in TAKE_MANY_ROUNDS:
        raise study.document.error(("selection", "procedure"), f"{_too_many_trips(named)} Use `race`.")
    procedure = _bind(study, ("selection", "procedure"), named, PROCEDURES, PROCEDURES.__getitem__)
    if not study.output_constraints or named.name in JUDGE_FEASIBILITY:
        return procedure
    return partial(among_those_that_pass, procedure, top_up=named.name != "screen")


def _is_one_of(named: Named, known: Collection[str]) -> bool:
    """Or the user's own. Any other name is a slip, and has its own message."""
    return named.name in known or is_plugin(named.name)


def _too_many_trips(named: Named) -> str:
    return f"`{named.name}` takes many small rounds, and each would be a trip to the `external` simulator."


def _bind(
    study: Study,
    key: tuple[str, str],
    named: Named,
    known: Collection[str],
    find: Callable[[str], Callable[..., _Result]],
) -> Callable[..., _Result]:
    if is_plugin(named.name):
        with study.document.blaming(*key):
            function = load_plugin(named.name, study.path.parent)
    elif named.name in known:
        function = find(named.name)
    else:
        others = f"There are {listed(known, 20)}, and your own as file.py:Name."
        raise study.document.error(key, f"`{named.name}` is unknown.{did_you_mean(named.name, known)} {others}")
    names = [name for name, p in inspect.signature(function).parameters.items() if p.kind is p.KEYWORD_ONLY]
    types = {} if is_plugin(named.name) else get_type_hints(function, include_extras=True)
    settings: dict[str, Any] = {}
    for name, word in named.settings.items():
        if name not in names:
            has = f"Its settings are {listed(names)}." if names else "It has none."
            raise study.document.error(
                (*key, name), f"`{named.name}` has no such setting.{did_you_mean(name, names)} {has}"
            )
        try:
            value = scalars.number(word) if scalars.is_number(word) else word
            settings[name] = TypeAdapter(types.get(name, Any)).validate_python(value)
        except ValidationError as error:
            problem = error.errors()[0]["msg"].replace("Input", "it", 1)
            raise study.document.error((*key, name), f"{problem}, not {word}.") from None
        except ValueError as error:
            raise study.document.error((*key, name), str(error)) from None
    return partial(function, **settings)
