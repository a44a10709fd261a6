"""The default search: a team, because every single method fails on some kind of problem."""

from seeker.search.context import Search, Steps
from seeker.search.metamodel.leading import Metamodels
from seeker.search.metamodel.local import LocalMetamodel
from seeker.search.metamodel.passing import MarginMetamodel
from seeker.search.methods.evolution import Evolution
from seeker.search.methods.front import search_for_front
from seeker.search.methods.response_surface import ResponseSurface
from seeker.search.methods.surrogate import Explorer, Surrogate
from seeker.search.methods.trust_region import TrustRegion
from seeker.search.team.rounds import search_as_team
from seeker.search.team.shares import Member
from seeker.search.tools.unit_cube import UnitCube


def auto(search: Search) -> Steps[None]:
    yield from search_for_front(search) if search.aims else search_as_team(search, _team, may_be_local=True)


def _team(search: Search, cube: UnitCube, models: Metamodels) -> list[Member]:
    """A surrogate goes last, so that it can choose what the others' proposals leave unknown."""
    leader, broad = models.leader, models.broad
    if isinstance(leader, MarginMetamodel):
        return [TrustRegion(search, cube, leader, gives_way=False)]
    if isinstance(leader, LocalMetamodel):
        return [TrustRegion(search, cube, leader, gives_way=True), Explorer(search, cube, broad)]
    if search.space.has_lists:  # the other two know nothing of a vector's or an order's structure
        return [Surrogate(search, cube, broad)]
    return [Evolution(search, cube, broad), ResponseSurface(search, cube, broad), Surrogate(search, cube, broad)]
