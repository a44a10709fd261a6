"""Search methods: each is a generator function of a `Search`, with its settings as keywords."""

from collections.abc import Callable

from seeker.search.context import Steps
from seeker.search.genetic import genetic
from seeker.search.plain import exhaustive, manual, random

METHODS: dict[str, Callable[..., Steps[None]]] = {
    "auto": genetic,
    "genetic": genetic,
    "exhaustive": exhaustive,
    "manual": manual,
    "random": random,
}
