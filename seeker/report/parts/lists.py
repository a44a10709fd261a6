"""The pick's vectors and orders, which are too long for a table's cell, beside today's."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from seeker.phrases import shown
from seeker.report.formats import charts
from seeker.report.formats.blocks import Block, Figure, Words
from seeker.results.study import StudyResult
from seeker.study.declared import Declared, Order

_BARS = "\u2581\u2582\u2583\u2584\u2585\u2586\u2587\u2588"
_ARROW = "\u2192"


class Listing(NamedTuple):
    variable: Declared
    values: dict[str, list[Any]]  # by whose they are

    @property
    def is_profile(self) -> bool:
        return self.variable.level.ordered

    def text(self, whose: str, arrow: str = _ARROW) -> str:
        between = f" {arrow} " if isinstance(self.variable, Order) else " " if self.is_profile else ", "
        return between.join(map(shown, self.values[whose]))


def listings(result: StudyResult) -> Iterator[Listing]:
    best, improvement = result.json["best"], result.json["improvement"]
    assert best
    systems = {"pick": best["variables"]}
    if improvement and improvement["current"]["id"] != best["id"]:
        systems["today"] = improvement["current"]["variables"]
    for variable in result.study.space.declared:
        if values := {whose: own for whose, each in systems.items() if isinstance(own := each[variable.name], list)}:
            yield Listing(variable, values)


def terminal_rows(listing: Listing, encoding: str) -> Iterator[tuple[str, str]]:
    """Labels and texts."""
    can_draw = encoding.startswith("utf")
    for whose in listing.values:
        label = f"{listing.variable.name} ({whose})" if list(listing.values) != ["pick"] else listing.variable.name
        yield label, listing.text(whose, _ARROW if can_draw else "->")
        if can_draw and listing.is_profile:
            yield "", _bars(listing, whose)


def _bars(listing: Listing, whose: str) -> str:
    """From the variable's lowest level up, on its own scale."""
    level = listing.variable.level
    every = [float(level.value(0)), *(value for own in listing.values.values() for value in own)]
    scale = math.log if level.is_logarithmic and min(every) > 0 else float
    low, high = scale(min(every)), scale(max(every))
    shares = ((scale(value) - low) / (high - low or 1) for value in listing.values[whose])
    return "".join(_BARS[round((len(_BARS) - 1) * share)] for share in shares)


def list_blocks(result: StudyResult) -> Iterator[Block]:
    for listing in listings(result):
        name, level = listing.variable.name, listing.variable.level
        if listing.is_profile:
            yield Figure(f"The profile of {name}", partial(charts.profile, name, listing.values, level.is_logarithmic))
        elif isinstance(listing.variable, Order):
            yield Figure(f"The sequence of {name}", partial(charts.sequence, name, listing.values))
        yield from (Words(f"{name} ({whose}): {listing.text(whose)}") for whose in listing.values)
