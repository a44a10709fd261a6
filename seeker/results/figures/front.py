"""The systems that a study with several objectives returns, and today's beside them."""

from dataclasses import dataclass
from typing import cast

from seeker.results.figures.constraints import constraints_of
from seeker.results.figures.objectives import SystemFigures, figures_of
from seeker.results.figures.summary import Summary
from seeker.results.shape import FrontSystem, Gains, Member

_DELTA_OF_A_RANGE = 1 / 15  # it leaves a list of about ten


@dataclass(frozen=True)
class Front:
    members: list[SystemFigures]  # by the first objective, lowest first
    today: SystemFigures | None
    gains: dict[int, Gains]  # of the members that were compared with today's system
    is_stated: bool  # or else the search only suggests it


def front_of(summary: Summary) -> Front:
    members = [figures for system in summary.front if (figures := figures_of(summary, system))]
    members.sort(key=lambda member: (*member.means.values(), member.id))
    stored = summary.stored_figures
    gains = {
        member.id: cast(Gains, gain)
        for member in members
        if summary.current in stored and (gain := stored.get(member.id, {}).get("improvement"))
    }
    today = None if summary.current is None else figures_of(summary, summary.current)
    return Front(members, today, gains, summary.has_a_statement)


def ranges(front: Front) -> dict[str, float]:
    """Of the members' means in each objective. To divide by, so never 0."""
    columns = {name: [member.means[name] for member in front.members] for name in front.members[0].means}
    return {name: (max(means) - min(means)) or abs(means[0]) or 1 for name, means in columns.items()}


def telling_deltas(front: Front) -> dict[str, float]:
    """Round ones that are small beside the front, for a study that has none."""
    return {name: float(f"{_DELTA_OF_A_RANGE * size:.1g}") for name, size in ranges(front).items()}


def as_json(system: SystemFigures) -> FrontSystem:
    outputs = {name: average.mean for name, average in system.outputs.items()}
    return {"id": system.id, "variables": system.variables, **system.json, "outputs": outputs}


def members_json(summary: Summary, front: Front) -> list[Member]:
    members = [cast(Member, as_json(member)) for member in front.members]
    for member in members:
        if summary.limits:
            member["constraints"] = constraints_of(summary, member["id"])
        if member["id"] in front.gains:
            member["improvement"] = front.gains[member["id"]]
    return members
