"""What a study asks, as labels and texts. Nothing here tells how its simulator is called."""

from collections.abc import Mapping

from seeker.phrases import assignments, figure, limits, percent, without_folders
from seeker.study.model import Study

Rows = list[tuple[str, str]]


def question_of(study: Study) -> Rows:
    """For a report. A parameter that only the simulator gets is left out, since it may be a password or a path."""
    whens = [variable.when for variable in study.space.declared if variable.when]
    limited = [each.quantity for each in study.output_constraints]
    expressions = [*(each.expression for each in study.objectives), *limited, *study.space.constraints, *whens]
    named = {name for expression in expressions for name in expression.names}
    rows = decision_rows(study, {name: value for name, value in study.parameters.items() if name in named})
    objective = [] if study.has_several_objectives else [("objective", study.goal)]
    return [*rows, *objective, *effort_rows(study)]


def decision_rows(study: Study, parameters: Mapping[str, object]) -> Rows:
    rows = [(variable.name, str(variable)) for variable in study.space.declared]
    rows += [("parameters", assignments(parameters))] if parameters else []
    rows += [("constraint", text) for text in dict.fromkeys(constraint.text for constraint in study.space.constraints)]
    rows += [("constraint", f"{c.text}, tolerance {figure(c.tolerance)}") for c in study.output_constraints]
    for objective, delta in zip(study.objectives, study.selection.deltas, strict=False):
        wanted = f"delta {figure(delta)}" if delta else "no delta"
        rows.append(("objective", f"{objective.name}: {objective.goal}, {wanted}"))
    return rows


def effort_rows(study: Study) -> Rows:
    selection = study.selection
    aim = f"delta {figure(selection.delta)}" if selection.delta else "the tightest statement"
    aim = "the deltas above" if any(selection.deltas) else aim
    caps = [limits(each.time, each.replications) for each in (study.search, selection)]
    search_cap, selection_cap = (f", for up to {cap}" if cap else "" for cap in caps)
    method, procedure = map(without_folders, (study.search.method.name, selection.procedure.name))
    return [
        *([("current", assignments(study.current))] if study.current else []),
        *([("budget", f"{study.budget}, all in")] if study.budget else []),
        ("search", f"`{method}`{search_cap}"),
        ("selection", f"`{procedure}`, {aim} at {percent(selection.confidence)} confidence{selection_cap}"),
    ]
