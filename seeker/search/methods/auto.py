"""The default search: a team, because every single method fails on some kind of problem."""

from seeker.search.context import Search, Steps
from seeker.search.methods.evolution import Evolution
from seeker.search.methods.response_surface import ResponseSurface
from seeker.search.methods.surrogate import Surrogate
from seeker.search.team.rounds import search_as_team


def auto(search: Search) -> Steps[None]:
    if search.space.has_lists:  # the other two know nothing of a vector's or an order's structure
        yield from search_as_team(search, [Surrogate])
        return
    # The surrogate goes last, so that it can choose what the others' proposals leave unknown.
    yield from search_as_team(search, [Evolution, ResponseSurface, Surrogate])
