"""Tabu search: always move to the best neighbour, even a worse one, but do not undo a recent move."""

from collections import deque
from typing import Annotated

from annotated_types import Interval

from seeker.search.context import Search, Steps
from seeker.search.tools.comparison import best_of, fresh_start, gains_over, starting_point
from seeker.search.tools.neighbourhood import single_moves
from seeker.search.tools.unit_cube import UnitCube
from seeker.study.space import Point

_NEIGHBOURS = 10  # in each step; more find a better move, in fewer steps
_DRAWN_FOR_EACH = 3  # since some are visited or forbidden
_FIRST_REACH, _LAST_SHARE_OF_IT = 0.3, 0.1  # of a variable's range: broad at first, fine at the end


def tabu(search: Search, *, tenure: Annotated[int, Interval(ge=0, le=10_000)] = 7) -> Steps[None]:
    current = champion = yield from starting_point(search)
    forbidden: deque[tuple[int, int]] = deque(maxlen=tenure)  # a variable, and the level that it recently left
    cube = UnitCube(search) if search.space.has_lists else None
    while current and champion:
        moves = [
            point
            for point in _neighbours(search, cube, current)
            if point not in search.samples
            and not any(point[axis] == level != current[axis] for axis, level in forbidden)
        ]
        gains = yield from gains_over(search, current, moves[:_NEIGHBOURS])
        if not gains:
            champion, current = yield from fresh_start(search, champion, current)
            continue
        chosen = max(gains, key=gains.__getitem__)
        forbidden.extend((axis, level) for axis, level in enumerate(current) if chosen[axis] != level)
        current = chosen
        champion = yield from best_of(search, champion, [current])
        search.recommended = [champion]


def _neighbours(search: Search, cube: UnitCube | None, point: Point) -> list[Point]:
    """One variable changes in each, by a step that shrinks as the budget goes."""
    rng, found, shrunk = search.rng, [], _LAST_SHARE_OF_IT**search.budget.spent
    if cube:
        moves = single_moves(cube, cube.of([point]), _DRAWN_FOR_EACH * _NEIGHBOURS, _FIRST_REACH * shrunk)
        return cube.allowed(moves)
    for _ in range(_DRAWN_FOR_EACH * _NEIGHBOURS):
        axis = rng.randrange(len(point))
        variable = search.space.variables[axis]
        reach = variable.size * _FIRST_REACH * shrunk
        step = rng.randint(1, max(2, round(reach))) * rng.choice((-1, 1))
        level = variable.shifted(point[axis], step) if variable.ordered else rng.randrange(variable.size)
        found.append(search.space.nearest((*point[:axis], level, *point[axis + 1 :]), rng))
    return list(dict.fromkeys(filter(None, found)))
