"""Sentences on where the figures come from, how far the search got, and what to do next."""

import shlex
from pathlib import Path

from seeker.digits import span, to_within
from seeker.phrases import counted, duration, percent, without_folders
from seeker.results.figures.estimates import Estimate
from seeker.results.figures.objectives import SystemFigures
from seeker.results.shape import SearchResult
from seeker.results.study import StudyResult
from seeker.results.wording.cover import joined
from seeker.study.model import Study

_ENDINGS: dict[object, str] = {"final": " (a final)", "fallback": " (ending in a final)"}


def goal(study: Study, in_full: bool = False) -> str:
    """Several objectives go by their names, which the rest of the result uses."""
    if not study.has_several_objectives:
        return study.goal
    return ", ".join(
        f"{'maximize' if each.maximize else 'minimize'} {each.name}"
        + f" ({each.expression.text})" * (in_full and each.expression.text != each.name)
        for each in study.objectives
    )


def source_of(estimate: Estimate) -> str:
    return _source(estimate.replications, estimate.fresh)


def _source(replications: int, fresh: bool) -> str:
    return f"{counted(replications, 'replication')} of the {'selection' if fresh else 'search'}"


def mean_objective(estimate: Estimate, confidence: float) -> str:
    ends = estimate.telling_interval
    interval = f" ({percent(confidence)} interval {span(*ends)})" if ends else ""
    mean = to_within(estimate.mean, (ends[1] - ends[0]) / 2 if ends else estimate.rough_half_width)
    return f"Its mean objective is {mean}{interval}, from {source_of(estimate)}."


def mean_objectives(system: SystemFigures, confidence: float) -> str:
    def mean(name: str) -> str:
        ends = system.json["intervals"][name]
        interval = f" ({percent(confidence)} interval {span(*ends)})" if ends and ends[0] < ends[1] else ""
        return f"{name} {to_within(system.means[name], system.half_width(name))}{interval}"

    source = _source(system.json["replications"], system.fresh)
    return f"Its means are {joined(list(map(mean, system.means)))}, from {source}."


def search_and_effort(result: StudyResult) -> str:
    return f"{_search(result.json['search'])} {_effort(result)}"


def next_step(result: StudyResult) -> str:
    step = result.json["next_step"]
    advice, cost = step["advice"], ""
    if step["command"]:
        advice = advice.replace(step["command"], naming_the_study(step["command"], result.path), 1)
    if step["replications"]:
        time = f", {duration(result.next_steps_seconds)}" if result.next_steps_seconds else ""
        doubt = ", but perhaps several times that" * bool(result.front and "--delta" in (step["command"] or ""))
        cost = f" Cost: about {counted(step['replications'], 'replication')}{time}{doubt}."
    return f"Next: {advice}{cost}"


def naming_the_study(command: str, path: Path) -> str:
    verb = " ".join(command.split()[:2])
    return command.replace(verb, f"{verb} {shlex.quote(str(path))}", 1)


def _search(search: SearchResult) -> str:
    visited, possible, found = search["visited"], search["possible"], search["pick_found_at"]
    reach = counted(visited, "system")
    if possible is not None:
        of = f"{possible:,}" if possible < 1e12 else f"about 10^{len(str(possible)) - 1}"
        everything = f"all {reach}" if visited > 1 else "the only system"
        reach = everything if possible == visited else f"{visited:,} of {of} systems"
    parts = [f"The search visited {reach}", *([f"found the pick at replication {found:,}"] if found else [])]
    if possible != visited:
        parts.append("was still improving" if search["still_improving"] else "had not improved much lately")
    return f"{', '.join(parts[:-1])}{' and ' * (len(parts) > 1)}{parts[-1]}."


def _effort(result: StudyResult) -> str:
    guarantee, counts = result.json["guarantee"], result.json["replications"]
    procedure = _ENDINGS.get(result.ending, f" ({without_folders(guarantee['procedure'])})" if guarantee else "")
    procedure += f", {counts['earlier_selections']:,} in earlier ones" if "earlier_selections" in counts else ""
    before = f"{counts['imported']:,} imported, " if "imported" in counts else ""
    before += f"{counts['sensitivity']:,} for sensitivity, " if "sensitivity" in counts else ""
    failed = f", {counts['failed']:,} failed" * bool(counts["failed"])
    phases = f"{counts['search']:,} in the search, {counts['selection']:,} in the selection{procedure}"
    return f"Replications: {before}{phases}{failed}."
