"""Hooke and Jeeves's pattern search: probe each axis, leap along what worked, and halve the step when nothing does."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.tools.comparison import best_of, fresh_start, gains_over, starting_point
from seeker.search.tools.unit_cube import UnitCube

_FIRST_STEP = 0.25  # of each range
_KEPT_AFTER_A_MOVE = 0.9  # of the step: noise can lead in a circle, which would cost nothing to go round again


def pattern(search: Search) -> Steps[None]:
    base = champion = yield from starting_point(search)
    cube = UnitCube(search)
    while base and champion:
        size = _FIRST_STEP
        while size > cube.step.min() / 2:
            here, steps = cube.of([base]), np.diag(np.maximum(size, cube.step))
            # All axes are probed at once, which keeps workers busy; their gains are then tried together.
            gains = yield from gains_over(search, base, cube.allowed(here + np.r_[steps, -steps]))
            better = sorted((point for point in gains if gains[point] > 0), key=gains.__getitem__, reverse=True)
            if not better:
                size /= 2
                continue
            move = (cube.of(better) - here).sum(axis=0)
            winner = yield from best_of(search, better[0], cube.allowed(here + np.outer([1, 2], move)))
            size *= _KEPT_AFTER_A_MOVE
            base = winner
            champion = yield from best_of(search, champion, [base])
            search.recommended = [champion]
        champion, base = yield from fresh_start(search, champion, base)
