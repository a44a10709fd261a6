"""`auto` with several objectives: the systems that are expected to add most to the volume that the front dominates."""

import math
from itertools import compress

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.metamodel.front import Beliefs, FrontMetamodel
from seeker.search.team.round_sizes import RoundSizes
from seeker.search.team.rounds import SHARE_FOR_EXTREMES, broad_design
from seeker.search.tools.neighbourhood import neighbourhood
from seeker.search.tools.opening import opening
from seeker.search.tools.seed_sharing import SeedSharing
from seeker.search.tools.sweeps import Sweeps
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.appraisal import most_complementary
from seeker.stats.moments import TINY, Bools, Floats, Ints
from seeker.stats.trade_offs import rays, tilted
from seeker.study.space import Point

# Candidates. More of them choose better, and take longer. Distances are shares of each range.
_GENERATIONS, _PARENTS = 3, 40  # of a climb on the predictions
_NEARBY, _REACH = 100, 0.4
_ALONG_DIFFERENCES, _LENGTHS_OF_A_DIFFERENCE = 50, (0.1, 0.8)
_ANYWHERE = 80
_REPAIRS = 4  # of those that break a constraint
_DRAWS = 384

_DOUBT_AT_FIRST, _DOUBT_AT_LAST = 2.0, 1.0  # times the model's own errors; more explores more
_SHARE_OF_REPEATS = 0.2  # of a round: systems of the front, which may be there by luck
_SHARE_FOR_THE_ENDS = 0.15  # the volume does not reward a part of the front that lies far beyond the known one

_SYSTEMS_IN_THE_DESIGN = 8  # on each seed

_MOST_FOR_SWEEPS, _LITTLE_PROMISE = 0.6, 0.02  # of a round; half of that if it would add this share to the volume
_WELL_BEHIND = 2.0  # deltas, in every objective
_MOST_LINKS = 3  # in a round, for each objective

_CROWD, _CLOSE = 2, 0.5  # so many systems within so many deltas leave no room for another


def search_for_front(search: Search) -> Steps[None]:
    if (yield from opening(search, replications=1, share_for_extremes=SHARE_FOR_EXTREMES)):
        return
    cube, sizes = UnitCube(search), RoundSizes(search)
    yield from broad_design(search, cube, sizes, _SYSTEMS_IN_THE_DESIGN)
    model, hopes, sweeps, seeds = FrontMetamodel(search, cube), list[Point](), Sweeps(cube), SeedSharing(search)
    while visited := search.working(search.samples):
        model.fit(visited, search.runs(visited))
        search.recommended = [visited[row] for row in model.front]
        noise = np.median(model.noise[model.front], axis=0) / model.frame.deltas(search.aims) ** 2
        count, n = sizes.size_round_of_a_front(float(noise.max()))
        if not hopes and not search.budget.by_trips:  # systems by seeds, to show what kind of luck there is
            n = max(n, 2)
        if count * n > search.budget.left:
            count = max(math.ceil(search.budget.left / n), 1)
        hopes = _climbed(search, cube, model, hopes)
        systems, promise = _propose(search, cube, model, hopes, count)
        share = _MOST_FOR_SWEEPS / (1 + (promise / _LITTLE_PROMISE) ** 2)
        systems = _swept(search, cube, model, sweeps, cube.rng.binomial(count, share)) + systems
        links = [visited[row] for row in model.links(_MOST_LINKS)] if model.is_levelled else []
        systems = list(dict.fromkeys([*search.untried_start(), *links, *systems]))[: max(count, len(search.start))]
        systems += search.unvisited(count - len(systems), besides=systems)
        yield from seeds.compare(systems, n, may_split=not links)


def _climbed(search: Search, cube: UnitCube, model: FrontMetamodel, hopes: list[Point]) -> list[Point]:
    """The front of the predictions, visited or not. It goes on from the last round's."""
    points, beliefs = _with_new(
        search, cube, model, search.recommended, model.visited.take(model.front), cube.of(hopes)
    )
    for _ in range(_GENERATIONS):
        points, beliefs = _with_new(search, cube, model, points, beliefs, _offspring(cube, cube.of(points)))
        rows = model.leading(beliefs, _PARENTS)
        points, beliefs = [points[row] for row in rows], beliefs.take(rows)
    return points


def _offspring(cube: UnitCube, parents: Floats, more: int = 0) -> Floats:
    """Differences between systems of the front run along it, and keep linear constraints."""
    origins, first, second = parents[cube.rng.integers(len(parents), size=(1 + 2, _ALONG_DIFFERENCES))]
    lengths = cube.rng.uniform(*_LENGTHS_OF_A_DIFFERENCE, (_ALONG_DIFFERENCES, 1))
    along = cube.moved(origins, (first - second) * lengths)
    return np.vstack([neighbourhood(cube, parents, _NEARBY + more, _REACH), along])


def _with_new(
    search: Search, cube: UnitCube, model: FrontMetamodel, points: list[Point], beliefs: Beliefs, places: Floats
) -> tuple[list[Point], Beliefs]:
    """With the unvisited systems at these places that are allowed, and likely to work."""
    taken = set(points)
    new = cube.worth_trying(p for p in cube.allowed(places, _REPAIRS) if p not in search.samples and p not in taken)
    if not new:
        return points, beliefs
    predicted = model.of_new(new)
    rows = np.flatnonzero(np.isfinite(predicted.means).all(axis=1))
    return [*points, *(new[row] for row in rows)], beliefs.joined(predicted.take(rows))


def _propose(
    search: Search, cube: UnitCube, model: FrontMetamodel, hopes: list[Point], count: int
) -> tuple[list[Point], float]:
    """The systems, and the share that they are expected to add to the volume, up to 1."""
    visited, members = search.working(search.samples), len(model.front)
    gaps = model.frame.gaps(model.visited.means, model.visited.means[model.front])
    rivals = np.argsort(np.abs(gaps), kind="stable")
    rows = np.r_[model.front, rivals[~np.isin(rivals, model.front)][:_PARENTS]]
    parents = cube.of([*hopes, *search.recommended])
    places = np.vstack([cube.of(hopes), _offspring(cube, parents, count), cube.uniform(_ANYWHERE)])
    points, beliefs = _with_new(search, cube, model, [visited[row] for row in rows], model.visited.take(rows), places)

    doubt = _DOUBT_AT_LAST + (_DOUBT_AT_FIRST - _DOUBT_AT_LAST) * search.budget.share_left
    means, excess = model.draws(beliefs, _DRAWS, doubt)
    broken = model.violations(excess)
    volumes = np.where(broken > 0, -broken, model.frame.volumes(means, rays(len(search.aims), _DRAWS)).clip(0))
    is_new = np.arange(len(points)) >= len(rows)
    barred = is_new & _is_crowded(search, model, beliefs, means.std(axis=0) / doubt)
    volumes[:, barred] = -np.inf
    # Each draw is judged by one objective, in turn.
    ends = tilted(means / model.frame.extent)[np.arange(_DRAWS), :, np.arange(_DRAWS) % len(search.aims)]
    ends = np.where(barred | (broken > 0), ends.min(), ends)

    again, at_the_ends, _ = cube.rng.multinomial(count, [_SHARE_OF_REPEATS, _SHARE_FOR_THE_ENDS, 0]).tolist()
    chosen = most_complementary(ends, list(range(members)), members + at_the_ends)
    chosen = most_complementary(volumes, chosen, members + count - again)[members:]
    repeats = _doubtful(search, points[:members], volumes[:, :members])[: count - len(chosen)]
    before, after = (volumes[:, own].max(axis=1).mean() for own in (slice(members), [*range(members), *chosen]))
    promise = min(float((after - before) / (abs(before) + TINY)), 1.0)
    return [points[row] for row in cube.rng.permutation([*chosen, *repeats]).tolist()], promise


def _swept(search: Search, cube: UnitCube, model: FrontMetamodel, sweeps: Sweeps, count: int) -> list[Point]:
    """With deltas, only those that seem well behind the front, which cost the selection little."""
    places = sweeps.further(cube.of(search.recommended), count)
    points, beliefs = _with_new(search, cube, model, [], model.visited.take(model.front[:0]), places)
    if not all(aim.delta for aim in search.aims):
        return points
    behind = (model.visited.means[model.front, None] - beliefs.means) / model.frame.deltas(search.aims)
    return list(compress(points, behind.min(axis=2).max(axis=0) > _WELL_BEHIND))


def _doubtful(search: Search, members: list[Point], volumes: Floats) -> Ints:
    """First those that lead along many rays, and have run least."""
    leads = np.bincount(volumes.argmax(axis=1), minlength=len(members)) + 1
    return np.argsort(np.array([search.samples[point].n for point in members]) ** 2 / leads, kind="stable")


def _is_crowded(search: Search, model: FrontMetamodel, beliefs: Beliefs, errors: Floats) -> Bools:
    """Each system near the front costs the selection dozens of replications, and it tells none apart within delta."""
    if not all(aim.delta for aim in search.aims):
        return np.zeros(len(errors), bool)
    deltas, visited = model.frame.deltas(search.aims), model.visited
    feasible = visited.means[model.violations(visited.excess) == 0]
    crowd = np.array([(np.abs(feasible - means) < _CLOSE * deltas).all(axis=1).sum() for means in beliefs.means])
    return np.asarray((crowd >= _CROWD) & (errors < deltas).all(axis=1))
