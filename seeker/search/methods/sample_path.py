"""Sample-path optimization: fix the seeds, climb their average as if it were exact, and go on from there with more.

Each path is solved only as far as its seeds can tell, as in retrospective approximation (Pasupathy 2010).
"""

import math
from dataclasses import dataclass

import numpy as np

from seeker.search.context import Replications, Search, Steps
from seeker.search.tools.comparison import price_of_a_violation, starting_point
from seeker.search.tools.neighbourhood import single_moves
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import violations
from seeker.stats.moments import TINY, Floats, positions
from seeker.study.space import Point

_GROWTH = 2  # of the seeds, from one path to the next
_FIRST_RADIUS = 0.25  # of each range
_SHRINKING = 0.6  # of the radius, after a step that gains nothing
_REOPENING = 4  # times the radius at which the last path ended
_STEP_LENGTHS = (0.25, 0.5, 1, 2)  # times the Newton step
_LONGEST_STEP = 2  # radii, along an axis that shows no curvature
_CLEAR = 1.0  # standard errors of a gain, below which a path is solved
_MOST_STEPS = 4  # on one path: its optimum is not the true one
_STEPS_TO_AFFORD = 8  # on a new path, or it gets no more seeds than the last
_OTHER_MOVES = 2  # in a poll, for each axis that is not a number


class _Path:
    """The average over n seeds, which every system shares. None runs on them twice."""

    def __init__(self, search: Search, n: int) -> None:
        self._search, self.n = search, n
        self._tried: set[Point] = set()

    def run(self, points: list[Point]) -> Steps[list[Point]]:
        """Returns those that work."""
        search, points = self._search, list(dict.fromkeys(points))
        if new := [point for point in points if point not in self._tried and not search.has_failed(point)]:
            yield from (search.join_comparison if self._tried else search.compare)(new, self.n)
            self._tried.update(new)
        return search.working(points)

    def _runs(self, points: list[Point]) -> Runs:
        runs, count = self._search.runs(points), np.full(len(points), self.n)
        rows = positions(np.cumsum(runs.count) - self.n, count)
        return Runs(count, runs.values[rows], runs.seeds[rows], None if runs.excess is None else runs.excess[rows])

    def merits(self, points: list[Point]) -> Floats:
        runs = self._runs(points)
        price = price_of_a_violation(self._search, runs.moments.mean)
        return np.asarray(runs.moments.mean - price * violations(self._search.limits, runs, errors=1))

    def is_clearly_better(self, point: Point, other: Point) -> bool:
        """By the spread over the seeds, if there are several."""
        gains = np.subtract(*self._runs([point, other]).values.reshape(2, self.n))
        error = gains.std(ddof=1) / math.sqrt(self.n) if self.n > 1 else 0
        return bool(np.subtract(*self.merits([point, other])) > _CLEAR * error)


@dataclass
class _Climb:
    """What one path hands to the next."""

    best: Point
    radius: float = _FIRST_RADIUS


def sample_path(search: Search, *, replications: Replications = 1) -> Steps[None]:
    """`replications` is the number of seeds in the first path."""
    start = yield from starting_point(search)
    if start is None:
        return
    cube, climb, n = UnitCube(search), _Climb(start), replications
    while search.leaders:
        if search.has_failed(climb.best):
            climb = _Climb(search.leaders[0])
        yield from _solve(search, cube, _Path(search, n), climb)
        one_step = 2 * cube.dimension + len(_STEP_LENGTHS)
        n *= _GROWTH if _STEPS_TO_AFFORD * one_step * _GROWTH * n <= search.budget.left else 1
        climb.radius = min(_REOPENING * climb.radius, _FIRST_RADIUS)


def _solve(search: Search, cube: UnitCube, path: _Path, climb: _Climb) -> Steps[None]:
    """Poll around the best, try steps along the Newton direction, and move to the best of all those."""
    for _ in range(_MOST_STEPS):
        search.recommended = [climb.best]
        here = cube.of([climb.best])[0]
        polled = yield from path.run([climb.best, *_poll(cube, here, climb.radius)])
        if polled[:1] != [climb.best]:
            return
        merits = path.merits(polled)
        slope, curvature = _differences(cube.of(polled) - here, merits - merits[0], cube)
        curvature = np.maximum(curvature, np.abs(slope) / (_LONGEST_STEP * climb.radius))
        steps = np.outer(_STEP_LENGTHS, slope / (curvature + TINY))
        tried = yield from path.run([*polled, *cube.allowed(here + steps)])
        winner, before = tried[int(np.argmax(path.merits(tried)))], climb.best
        climb.best = winner
        search.recommended = [winner]
        if winner == before:
            if climb.radius <= cube.step.min():
                return
            climb.radius *= _SHRINKING
        elif not path.is_clearly_better(winner, before):
            return


def _poll(cube: UnitCube, here: Floats, radius: float) -> list[Point]:
    """A step each way along every number, and single moves of the other kinds."""
    steps = np.diag(np.maximum(radius, cube.step))[cube.ordered]
    others = _OTHER_MOVES * int(np.count_nonzero(~cube.ordered))
    moved = single_moves(cube, here[None], others, radius) if others else steps[:0]
    return cube.allowed(np.vstack((here + steps, here - steps, moved)))


def _differences(offsets: Floats, gains: Floats, cube: UnitCube) -> tuple[Floats, Floats]:
    """The slope and the downward curvature along each number. A bound or a constraint may have moved the poll."""
    alike = ~offsets[:, ~cube.ordered].any(axis=1)
    offsets, gains = offsets[alike], gains[alike]
    two_sided = (offsets > 0).any(axis=0) & (offsets < 0).any(axis=0)
    fitted = np.linalg.lstsq(np.hstack((offsets, -(offsets**2) / 2 * two_sided)), gains, rcond=None)[0]
    slope, curvature = fitted.reshape(2, -1)
    at_a_bound = np.where(slope > 0, ~(offsets > 0).any(axis=0), ~(offsets < 0).any(axis=0))
    return np.where(at_a_bound, 0, slope), curvature
