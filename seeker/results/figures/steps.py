"""The members of a front that people are shown, and what each step from one to the next costs and gains."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seeker.results.figures.estimates import Average
from seeker.results.figures.front import Front, ranges
from seeker.results.figures.objectives import SystemFigures
from seeker.results.shape import Gains
from seeker.study.objectives import Objective

USUALLY_LISTED = 12


@dataclass(frozen=True)
class Step:
    """To a member from the one listed before it. These are differences of means, and have no intervals."""

    to: SystemFigures
    changes: dict[str, Average]  # empty for the first
    rate: (
        float | None
    )  # with two objectives, where one is given up for the other: the first's change for 1 of the second


def steps_along(front: Front, objectives: Sequence[Objective], most: int) -> list[Step]:
    listed = _spread(front, most)
    steps = [Step(member, {}, None) for member in listed[:1]]
    for before, member in pairwise(listed):
        changes = {name: _change(before, member, name) for name in member.means}
        first, second, *others = (each.sign * changes[each.name].mean for each in objectives)
        steps.append(Step(member, changes, -first / second if first * second < 0 and not others else None))
    return steps


def _change(before: SystemFigures, after: SystemFigures, name: str) -> Average:
    noisier = max(each.half_width(name) or 0 for each in (before, after))
    return Average(after.means[name] - before.means[name], noisier)


def beats_today(gains: Gains) -> bool:
    """Whether it is shown to be better in some objective and no worse in any."""
    lows = [ends[0] if ends else -np.inf for ends in gains["intervals"].values()]
    return min(lows) >= 0 < max(lows)


def _spread(front: Front, most: int) -> list[SystemFigures]:
    """Each objective's extremes, today's system and one that beats it; then always the farthest from those so far."""
    members = front.members
    if len(members) <= most:
        return members
    means = np.array([list(member.means.values()) for member in members])
    places = means / list(ranges(front).values())
    todays = [index for index, member in enumerate(members) if front.today and member.id == front.today.id]
    better = [
        index for index, each in enumerate(members) if each.id in front.gains and beats_today(front.gains[each.id])
    ]
    wanted = [0, len(members) - 1, *todays, *better[len(better) // 2 :][:1], *means.argmin(0), *means.argmax(0)]
    chosen = list(dict.fromkeys(map(int, wanted)))[:most]
    while len(chosen) < most:
        distances = np.linalg.norm(places[:, None] - places[chosen], axis=2).min(axis=1)
        distances[chosen] = -1
        chosen.append(int(distances.argmax()))
    return [members[index] for index in sorted(chosen)]
