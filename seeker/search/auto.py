"""The default search: a team, because every single method fails on some kind of problem."""

from seeker.search.context import Search, Steps
from seeker.search.evolution import Evolution
from seeker.search.response_surface import ResponseSurface
from seeker.search.surrogate import Surrogate
from seeker.search.team import work_as_team


def auto(search: Search) -> Steps[None]:
    # The surrogate goes last, so that it can choose what the others' proposals leave unknown.
    yield from work_as_team(search, [Evolution, ResponseSurface, Surrogate])
