"""How to go on from a front to one system: two edits of the study, with figures from that front."""

import sys

import yaml

from seeker.digits import roughly
from seeker.phrases import duration, written
from seeker.results.figures.front import Front, ranges, telling_deltas
from seeker.results.figures.objectives import SystemFigures
from seeker.results.figures.summary import Summary
from seeker.results.shape import OneObjective
from seeker.study.expressions.expression import Expression
from seeker.study.objectives import Objective

_FEWEST_TO_ADD = 100  # replications
_LEAST_CHANCE = 0.05


def one_objective(summary: Summary, front: Front) -> OneObjective | None:
    """A noisy objective is the one kept, since a limit on an exact one costs nothing to check."""
    study = summary.study
    if not front.is_stated or len(front.members) < 2:
        return None
    sizes = ranges(front)
    wanted = summary.guarantee["requested_deltas"] if summary.guarantee else {}
    deltas = {name: wanted.get(name) or delta for name, delta in telling_deltas(front).items()}
    kept = min(study.objectives, key=study.is_exact)
    middle = front.members[len(front.members) // 2]
    limits = [
        _limit(each, middle, None if study.is_exact(each) else deltas[each.name])
        for each in study.objectives
        if each is not kept
    ]
    first, *others = study.objectives
    weighted = _operand(first.expression, in_a_sum=True)
    for each in others:
        weight = written(_rounded(sizes[first.name] / sizes[each.name], 2))
        weighted += f" {'+' if each.sign == first.sign else '-'} {weight} * {_operand(each.expression)}"
    return {
        "with_limits": _edit(summary, kept, kept.expression.text, deltas[kept.name], limits),
        "with_weights": _edit(summary, first, weighted, deltas[first.name], []),
        "command": f"seeker resume{_more_budget(summary)}",
    }


def _edit(summary: Summary, objective: Objective, text: str, delta: float, limits: list[object]) -> str:
    def keeping(key: str) -> str:
        return "  # beside what is there" * bool(summary.study.document.tree.get(key))

    lines = [f"objective: {_in_yaml({'maximize' if objective.maximize else 'minimize': text})}"]
    if limits:
        lines += [f"constraints:{keeping('constraints')}", *(f"  - {_in_yaml([each])[1:-1]}" for each in limits)]
    if not summary.study.budget:
        lines.append(f"selection: {_in_yaml({'delta': _plain(delta)})}{keeping('selection')}")
    return "\n".join(lines)


def _in_yaml(value: object) -> str:
    return yaml.safe_dump(
        value, default_flow_style=True, width=sys.maxsize, allow_unicode=True, sort_keys=False
    ).strip()


def _limit(objective: Objective, system: SystemFigures, tolerance: float | None) -> object:
    """One that this system meets at the worse end of its interval, with the tolerance to spare."""
    ends = system.json["intervals"][objective.name] or [system.means[objective.name]]
    bound = (min if objective.maximize else max)(ends) - objective.sign * (tolerance or 0)
    if tolerance and objective.expression.is_condition:
        chance = min(max(round(bound, 2), _LEAST_CHANCE), 1 - _LEAST_CHANCE)
        return {"chance": objective.expression.text, "at_least" if objective.maximize else "at_most": chance}
    fitting = (near for digits in range(2, 18) if objective.sign * (bound - (near := _rounded(bound, digits))) >= 0)
    text = f"{_operand(objective.expression, in_a_sum=True)} {'>=' if objective.maximize else '<='} "
    if tolerance:
        return {"mean": text + written(_rounded(bound, 3)), "tolerance": _plain(tolerance)}
    return text + written(next(fitting))


def _operand(expression: Expression, in_a_sum: bool = False) -> str:
    tree = expression.tree
    is_bare = not tree.operands or (in_a_sum and tree.operator in ("+", "-", "*", "/"))
    return expression.text if is_bare else f"({expression.text})"


def _more_budget(summary: Summary) -> str:
    """Up to what the last selection took, since the study's own budget may leave a new one little."""
    if not (budget := summary.study.budget):
        return ""
    if budget.replications:
        more = min(summary.selections_replications, budget.replications)
        return f" --budget {roughly(max(more, _FEWEST_TO_ADD))}"
    return f" --budget {duration((budget.time or 0) / 2)}"


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _plain(value: float) -> float:
    return int(value) if value == int(value) else value
