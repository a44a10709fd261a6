"""What every form of result opens with: the pick, its gain, and its figures beside today's."""

from collections.abc import Iterator

from seeker.digits import span, to_within, with_interval
from seeker.phrases import counted, figure, percent, shown
from seeker.report.parts import sentences
from seeker.report.parts.constraints import constraint_line
from seeker.results.figures.estimates import Average
from seeker.results.shape import Best, Result
from seeker.results.study import Pick, StudyResult


def heading(result: Result) -> str:
    assert result["best"]
    guarantee = result["guarantee"]
    has_a_statement = guarantee and (
        guarantee["met"] or (guarantee["delta"] is not None and result["state"] == "finished")
    )
    return f"{'Pick' if has_a_statement else 'Best so far'}: system {result['best']['id']}"


def gain(result: StudyResult, pick: Pick) -> str | None:
    improvement, guarantee = result.json["improvement"], result.json["guarantee"]
    if not improvement:
        return None
    if improvement["current"]["id"] == pick.estimate.system:
        return "It is the current system: keep what you run today."
    mean, (low, high), share = improvement["mean"], improvement["interval"], improvement["percent"]
    half, size = (high - low) / 2, ""
    if share is not None:
        size = f" ({abs(share):,.0f}%)" if abs(share) >= 9.5 else f" ({figure(abs(share), 2)}%)"
    digits = to_within(abs(mean), half)
    digits = digits if digits.strip("0.") else figure(abs(mean), 1)  # not "0 better"
    amount = f"{digits}{size} {'better' if mean >= 0 else 'worse'} than today"
    but = ", but today's seems to break a constraint" * (mean < 0 and pick.today_seems_infeasible)
    is_unshown = guarantee and guarantee.get("feasibility") == "not-shown"
    unshown = " It is not shown to meet the constraints." * bool(is_unshown)
    if not half:
        return f"It is {amount}{but}.{unshown}"
    ends = span(low, high) if mean >= 0 else span(-high, -low)
    doubt = ", so that is not proved" if low <= 0 <= high else ""
    return f"It is {amount} ({percent(result.confidence)} interval {ends}){but or doubt}.{unshown}"


def figures(result: StudyResult, pick: Pick, best: Best) -> tuple[list[str], list[list[str]]]:
    """Headers and rows, with a column for today's system where it was compared. Lists are drawn apart."""
    improvement, estimate = result.json["improvement"], pick.estimate
    ends = None if result.study.has_exact_objective else estimate.telling_interval
    half = (ends[1] - ends[0]) / 2 if ends else estimate.rough_half_width
    lists = {variable.name for variable in result.study.space.declared if variable.length}
    values = {name: value for name, value in best["variables"].items() if name not in lists or value is None}
    names = [*values, "mean objective", *(f"mean {name}" for name in pick.outputs)]
    objective = with_interval(estimate.mean, *ends) if ends else to_within(estimate.mean, half)
    columns = {"pick": [*map(shown, values.values()), objective, *map(_mean, pick.outputs.values())]}
    if improvement and improvement["current"]["id"] != best["id"]:
        today, (low, high) = improvement["current"], improvement["interval"]
        columns["today"] = [
            *(_cell(today["variables"][name]) for name in values),
            to_within(today["mean"], max(half or 0, (high - low) / 2)),
            *(_mean(pick.todays_outputs.get(name)) for name in pick.outputs),
        ]
    return ["", *columns], [list(row) for row in zip(names, *columns.values(), strict=True)]


def source(result: StudyResult, pick: Pick) -> str:
    estimate, improvement = pick.estimate, result.json["improvement"]
    text = f"From {sentences.source_of(estimate)}"
    if result.ending == "confirmation":
        text = f"From {counted(estimate.replications, 'replication')} after it was picked"
    if improvement and improvement["replications"] != estimate.replications:
        text += f" ({counted(improvement['replications'], 'pair')} for the gain)"
    if result.study.has_exact_objective:
        return f"{text}; the objective is exact."
    return f"{text}; {percent(result.confidence)} interval." if estimate.telling_interval else f"{text}."


def constraint_lines(best: Best) -> Iterator[str]:
    return (f"{row['constraint']}: {constraint_line(row)}" for row in best["constraints"])


def _cell(value: object) -> str:
    return "see below" if isinstance(value, list) else shown(value)


def _mean(average: Average | None) -> str:
    if average is None:
        return ""
    return (
        figure(average.mean, 4)
        if average.rough_half_width is None
        else to_within(average.mean, average.rough_half_width)
    )
