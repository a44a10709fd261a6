"""What every form of result says around a front's chart and tables."""

from collections.abc import Iterator

from seeker.digits import span, to_within
from seeker.phrases import counted, percent
from seeker.report.parts import sentences
from seeker.report.parts.front_tables import Row, rows_of
from seeker.results.figures.front import Front
from seeker.results.figures.steps import beats_today
from seeker.results.shape import Gains
from seeker.results.study import StudyResult
from seeker.results.wording.cover import joined
from seeker.study.objectives import Objective


def heading(front: Front) -> str:
    systems = counted(len(front.members), "system")
    return f"The front: {systems}" if front.is_stated else f"The front so far, with no guarantee: {systems}"


def axis_title(objective: Objective) -> str:
    return f"{objective.name} ({'higher' if objective.maximize else 'lower'} is better)"


def has_intervals(front: Front) -> bool:
    return any(ends and ends[0] < ends[1] for member in front.members for ends in member.json["intervals"].values())


def how_to_read(result: StudyResult, front: Front) -> str:
    counts = [member.json["replications"] for member in front.members]
    fewest = f"{min(counts):,} to " * (min(counts) < max(counts))
    phases = {"selection" if member.fresh else "search" for member in front.members}
    text = f"Each from {fewest}{counted(max(counts), 'replication')} of the {' or the '.join(sorted(phases))}"
    if has_intervals(front):
        text += f"; the {percent(result.confidence)} intervals hold all together"
    if len(result.steps) > 1:
        text += ". A step is from the row above: a difference of means, with no interval"
    if beaten := _beaten_by_their_means(result):
        text += f". By these means, another row is as good as {' or '.join(beaten)} throughout, but that may be chance"
    if len(result.steps) < len(front.members):
        text += f". Listed: {len(result.steps):,} of the {len(front.members):,}, evenly spread; `seeker report --top "
        text += f"{len(front.members)}` lists all"
    return f"{text}."


def _beaten_by_their_means(result: StudyResult) -> list[str]:
    rows = [row for row in rows_of(result) if row.step]

    def is_as_good(row: Row, other: Row) -> bool:
        own, others = row.system.means, other.system.means
        return all(each.sign * (own[each.name] - others[each.name]) >= 0 for each in result.study.objectives)

    return [row.name for row in rows if any(other is not row and is_as_good(other, row) for other in rows)]


def against_today(result: StudyResult, front: Front) -> str:
    """Only what the intervals of the gains show."""
    today = front.today
    if not today:
        return ""
    names = {row.system.id: row.name for row in rows_of(result) if row.step}
    is_member = any(member.id == today.id for member in front.members)
    opening = f"Today's system is on the front{f', as {names[today.id]}' if today.id in names else ''}. " * is_member
    gains = {system: own for system, own in front.gains.items() if system != today.id}
    if not gains:
        return opening.strip()

    def who(systems: list[int]) -> str:
        listed = [names[system] for system in systems if system in names]
        rest = len(systems) - len(listed)
        return f"{joined(listed + [f'{rest:,} not listed'] * bool(rest))} {'is' if len(systems) == 1 else 'are'}"

    sure = f"With {percent(result.confidence)} confidence"
    if better := [system for system, own in gains.items() if beats_today(own)]:
        shown = [system for system in better if system in names] or better
        example = shown[len(shown) // 2]
        figures = f"{names.get(example, f'System {example}')} gains {joined(list(_gains(gains[example])))}."
        in_all = all(ends and ends[0] > 0 for system in better for ends in gains[system]["intervals"].values())
        where = "every objective" if in_all else "some objective, and worse in none"
        return f"{opening}{sure}, {who(better)} better than today's system in {where}. {figures}"
    leads = {
        each.name: [system for system, own in gains.items() if (own["intervals"][each.name] or [0])[0] > 0]
        for each in result.study.objectives
    }
    parts = [f"{who(systems)} better in {name}" for name, systems in leads.items() if systems]
    nobody = "No other" if is_member else "None"
    if not parts:
        return f"{opening}{nobody} is shown to be better than today's system in any objective."
    none = f"{nobody} is shown to be at least as good as today's system in every objective"
    return f"{opening}{none}. {sure}, {'; '.join(parts)}."


def _gains(gains: Gains) -> Iterator[str]:
    for name, ends in gains["intervals"].items():
        if ends and ends[1] > 0:
            interval = f" ({span(*ends)})" * (ends[0] < ends[1])
            yield f"{to_within(gains['means'][name], (ends[1] - ends[0]) / 2)} in {name}{interval}"


def one_objective(result: StudyResult) -> Iterator[tuple[str, str]]:
    """Sentences, each with the lines of a study that follow it."""
    if ways := result.json.get("one_objective"):
        others = "s" * (len(result.study.objectives) > 2)
        yield f"To go on to one system, replace `objectives` with your own limit{others}, as in", ways["with_limits"]
        yield f"or with your own weight{others}, as in", ways["with_weights"]
        command = sentences.naming_the_study(ways["command"], result.path)
        yield f"Then `{command}` reuses every replication to steer, and runs new ones for its statement.", ""
