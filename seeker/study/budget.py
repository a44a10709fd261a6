"""A budget for a whole study: clock time, replications, or whichever of the two runs out first."""

import re
from typing import Any, NamedTuple

from seeker.phrases import limits, shortened
from seeker.study import scalars


class Limits(NamedTuple):
    time: float | None = None
    replications: int | None = None

    def __str__(self) -> str:
        return limits(self.time, self.replications)


def read_budget(text: str) -> Limits:
    """Such as 500, 10m, or `10m or 500`. Raises ValueError with a message for the user."""
    found: dict[str, Any] = {}
    for part in re.split(r"\s+or\s+", text.strip(), maxsplit=1):
        amount = re.sub(r"\s*(replications?|reps|runs?)$", "", part.lower())
        is_a_count = scalars.is_number(amount) or re.fullmatch(r"\d[\d,.' ]*", amount)
        if (kind := "replications" if is_a_count else "time") in found:
            raise ValueError(f"`{shortened(text)}` gives its {kind} twice. Write it like `10m or 500`.")
        try:
            found[kind] = scalars.count(amount) if is_a_count else scalars.seconds(part)
        except ValueError as error:
            raise ValueError(f"{error} A bare number is replications; a time has a unit.") from None
    return Limits(**found)
