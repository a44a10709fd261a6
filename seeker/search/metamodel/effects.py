"""What each variable does to the objective near one system."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from random import Random
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from seeker.search.context import Search
from seeker.search.metamodel.leading import Metamodels
from seeker.search.metamodel.model import Metamodel
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from seeker.study.space import Point, Space
from seeker.study.variables import Logarithmic, Variable

_LEVELS, _MOST_CHOICES = 21, 12  # of one variable
_PAIRED_VARIABLES, _PAIRED_LEVELS = 8, 4  # at most, and at least


@dataclass(frozen=True)
class Effect:
    name: str
    ordered: bool
    is_logarithmic: bool
    levels: list[Any]
    own: int  # the index of the system's own level
    means: list[float]
    low: list[float]
    high: list[float]

    @property
    def swing(self) -> float:
        return max(self.means) - min(self.means)


class Effects(NamedTuple):
    """Strongest first."""

    single: list[Effect]
    interactions: list[tuple[str, str, float]]  # by how much a pair goes beyond the sum of its effects


def effects_near(
    space: Space, points: Sequence[Point], runs: Runs, centre: Point, delta: float | None, sign: int
) -> Effects:
    """Of the single values that the centre has, over the ranges that were visited, in the objective's own sign."""
    lines, absent = {}, space.absent(centre)
    for variable in (each for each in space.declared if not each.length and each.name not in absent):
        axis = space.axes[variable.name][0]
        if len(positions := _positions(variable.level, [point[axis] for point in points], centre[axis])) > 1:
            lines[variable.name] = _Line(variable.level, axis, positions)
    if not lines:
        return Effects([], [])
    with threadpool_limits(1):
        search = Search(space, Random(0), delta or 0, 1)
        search.warm_up(list(points), replace(runs, excess=None), ())
        cube = UnitCube(search)
        model = Metamodels(search, cube, may_be_local=False).settled(centre)
        single = sorted((_effect(cube, model, centre, line, sign) for line in lines.values()), key=lambda e: -e.swing)
        interactions = [
            (first.name, second.name, _interaction(cube, model, centre, lines[first.name], lines[second.name]))
            for first, second in combinations(single[:_PAIRED_VARIABLES], 2)
        ]
    return Effects(single, sorted(interactions, key=lambda interaction: -interaction[2]))


class _Line(NamedTuple):
    variable: Variable
    axis: int
    positions: list[int]


def _positions(variable: Variable, seen: Sequence[int], own: int) -> list[int]:
    low, high = min(seen), max(seen)
    spread = {low + (high - low) * step // (_LEVELS - 1) for step in range(_LEVELS)}
    if isinstance(variable, Logarithmic):
        spread = set(map(variable.at_share, np.linspace(variable.share(low), variable.share(high), _LEVELS).tolist()))
    return sorted({own, *(spread if variable.ordered else sorted(set(seen))[:_MOST_CHOICES])})


def _effect(cube: UnitCube, model: Metamodel, centre: Point, line: _Line, sign: int) -> Effect:
    variable, axis, positions = line
    figures = sign * model.forecast(cube.of([_with(centre, {axis: position}) for position in positions]))
    levels, own = list(map(variable.value, positions)), positions.index(centre[axis])
    low, high = np.sort(figures[::2], axis=0).tolist()
    is_number = variable.ordered and not variable.is_switch
    return Effect(variable.name, is_number, variable.is_logarithmic, levels, own, figures[1].tolist(), low, high)


def _interaction(cube: UnitCube, model: Metamodel, centre: Point, first: _Line, second: _Line) -> float:
    rows, columns = (line.positions[:: max(1, len(line.positions) // _PAIRED_LEVELS)] for line in (first, second))
    grid = cube.of([_with(centre, {first.axis: row, second.axis: column}) for row in rows for column in columns])
    table = model.forecast(grid)[1].reshape(len(rows), len(columns))
    return float(np.ptp(table - table.mean(axis=0) - table.mean(axis=1, keepdims=True) + table.mean()))


def _with(point: Point, changes: dict[int, int]) -> Point:
    return tuple(changes.get(axis, position) for axis, position in enumerate(point))
