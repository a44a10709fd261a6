"""What each variable does to the objective near one system, by the search's own kind of model."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from seeker.report.summary import Summary
from seeker.search.appraising import fitted_landscape
from seeker.stats.moments import Floats
from seeker.study.space import Point

FEWEST_SYSTEMS = 4
_LEVELS, _PAIRED_VARIABLES = 21, 8


@dataclass(frozen=True)
class Effect:
    name: str
    ordered: bool
    levels: list[Any]
    own: int  # the index of the system's own level
    means: Floats
    low: Floats
    high: Floats

    @property
    def swing(self) -> float:
        return float(np.ptp(self.means))


def effects_near(summary: Summary, system: int) -> tuple[list[Effect], list[tuple[str, str, float]]]:
    """The variables' effects and their pairs' interactions, strongest first, over the ranges that were visited."""
    study, evidence, space = summary.study, summary.evidence, summary.study.space
    points = [evidence.points[each] for each in evidence.systems.tolist()]
    centre = evidence.points[system]
    with threadpool_limits(1):
        cube, landscape = fitted_landscape(
            space, points, replace(evidence.runs, excess=None), (), centre, study.selection.delta
        )
        effects, spans = [], {}
        for axis, (variable, seen) in enumerate(zip(space.variables, zip(*points, strict=True), strict=True)):
            low, high = min(seen), max(seen)
            spread = {low + (high - low) * step // (_LEVELS - 1) for step in range(_LEVELS)}
            on_a_scale = variable.ordered and not variable.is_switch
            positions = sorted((spread if variable.ordered else set(sorted(set(seen))[:12])) | {centre[axis]})
            if len(positions) > 1:
                line = cube.of([_with(centre, {axis: position}) for position in positions])
                figures = [study.sign * each for each in landscape.forecast(line)]
                levels, own = list(map(variable.value, positions)), positions.index(centre[axis])
                effects.append(
                    Effect(variable.name, on_a_scale, levels, own, figures[1], *np.sort(figures[::2], axis=0))
                )
                spans[variable.name] = axis, positions[:: max(1, len(positions) // 4)]
        effects.sort(key=lambda effect: -effect.swing)
        interactions = []
        for first, second in combinations(effects[:_PAIRED_VARIABLES], 2):
            (a, rows), (b, columns) = spans[first.name], spans[second.name]
            grid = cube.of([_with(centre, {a: row, b: column}) for row in rows for column in columns])
            table = landscape.forecast(grid)[1].reshape(len(rows), len(columns))
            beyond_sum = table - table.mean(axis=0) - table.mean(axis=1, keepdims=True) + table.mean()
            interactions.append((first.name, second.name, float(np.ptp(beyond_sum))))
    return effects, sorted(interactions, key=lambda interaction: -interaction[2])


def _with(point: Point, changes: dict[int, int]) -> Point:
    return tuple(changes.get(axis, position) for axis, position in enumerate(point))
