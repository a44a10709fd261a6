"""Proposers that share one metamodel and all data. docs/search.md tells these steps in this order."""

import math
from collections.abc import Callable

from seeker.search.context import Search, Steps
from seeker.search.metamodel.leading import Metamodels
from seeker.search.metamodel.model import Metamodel
from seeker.search.metamodel.replicates import seems_deterministic
from seeker.search.team.round_sizes import RoundSizes
from seeker.search.team.shares import Member, share_round
from seeker.search.tools.opening import opening
from seeker.search.tools.unit_cube import UnitCube
from seeker.study.space import Point

SHARE_FOR_EXTREMES = 0.02  # of the budget; the broad design sees most of what they would show
_FEWEST_WORKING, _MORE_IF_FEWER = 3, 8  # systems that a first fit needs, and how many are tried at a time until then
_RECOMMENDED = 4  # systems, in case the first ones fail
# Common seeds show the way to a better chance. But its optimum depends on levels and tails, which only many seeds show.
_GROUPS_FOR_A_CHANCE = 3  # in a round, each on seeds of its own
_GROUPS_FROM = 0.5  # of the budget

Team = Callable[[Search, UnitCube, Metamodels], list[Member]]  # the members for one round


def search_alone(search: Search, member: Callable[[Search, UnitCube, Metamodel], Member]) -> Steps[None]:
    """With the broad metamodel."""
    yield from search_as_team(search, lambda _, cube, models: [member(search, cube, models.broad)], may_be_local=False)


def search_as_team(search: Search, team: Team, may_be_local: bool) -> Steps[None]:
    if (yield from opening(search, replications=1, share_for_extremes=SHARE_FOR_EXTREMES)):
        return
    cube, sizes = UnitCube(search), RoundSizes(search)
    yield from broad_design(search, cube, sizes)
    models = Metamodels(search, cube, may_be_local)
    while search.leaders:
        model = models.fit()
        count, n = sizes.size_round(0 if seems_deterministic(search) else model.noise_to_resolve)
        # Under constraints, there is a second one with their tolerance to spare, which is easier to show feasible.
        optima = [model.predicted_optimum(spare) for spare in ((0, 1) if search.limits else (0,))]
        systems = _worth_simulating(model, optima)
        search.recommended = model.best_systems(systems[0])[:_RECOMMENDED]
        if search.ends_on_its_optimum:
            count, n = sizes.leaving_a_last_round(count, n, len(optima))
        if n == 1:
            systems = list(dict.fromkeys([*systems, *models.to_replicate()]))[: max(count, len(systems))]
        systems = list(dict.fromkeys([*systems, *search.untried_start()]))
        wanted = max(count - len(systems), 0 if search.ends_on_its_optimum else 1)
        systems = share_round(team(search, cube, models), model, cube.rng, systems, wanted, n)
        systems += search.unvisited(count - len(systems), besides=systems)
        is_refining = search.guidance and search.budget.spent > _GROUPS_FROM
        groups = max(sizes.groups(len(systems)), _GROUPS_FOR_A_CHANCE if is_refining else 1)
        yield from search.compare(systems, n, groups=groups)


def broad_design(search: Search, cube: UnitCube, sizes: RoundSizes, on_a_seed: float = math.inf) -> Steps[None]:
    """Stored systems count towards it. It goes on until a few systems work, or none is left to try."""
    wanted, n = sizes.design()
    wanted += search.screened  # those lie mostly on corners, which show no curvature
    while (count := max(wanted - len(search.samples), _MORE_IF_FEWER * (len(search.leaders) < _FEWEST_WORKING))) > 0:
        points = [point for point in cube.allowed(cube.uniform(count), repairs=0) if point not in search.samples]
        points = list(dict.fromkeys([*search.untried_start(), *points]))[: max(count, len(search.start))]
        points += search.unvisited(count - len(points), besides=points)
        if not points:
            return
        yield from search.compare(points, n, groups=max(sizes.groups(len(points)), round(len(points) / on_a_seed)))


def _worth_simulating(model: Metamodel, optima: list[Point]) -> list[Point]:
    """Only a visited system can be selected. But one that is no better than the best of those gives way to it."""
    first = model.ranked[0] if model.costly_to_select(optima)[0] else optima[0]
    return list(dict.fromkeys([first, *optima[1:]]))
