"""Warnings, by system and output, that values are too far from normal for a statement to be sure."""

from collections.abc import Iterator

import numpy as np

from seeker.phrases import counted, listed
from seeker.stats.moments import Bools, Floats, Ints, SkewMoments
from seeker.stats.normality import FEWEST_TO_JUDGE, commonest_shares, heavily_skewed
from seeker.study.model import Study

_MOST_NAMED = 5
_MOSTLY, _NEARLY_ALL = 0.5, 0.99
_WELL_SAMPLED = 30  # for equal values, in any system but the first


def doubts_about_shapes(
    study: Study, systems: Ints, count: Ints, values: Floats | None, excess: Floats | None
) -> list[str]:
    """For systems in the order of their importance. A chance constraint assumes no shape."""
    found: list[str] = []
    if values is not None and not study.has_exact_objective:
        found += doubts_about_output("the objective", systems, count, values)
    for constraint, column in zip(study.output_constraints, () if excess is None else excess.T, strict=False):
        if constraint.allowed_chance is None:
            found += doubts_about_output(f"the output in `{constraint.text}`", systems, count, column)
    return found


def doubts_about_output(name: str, systems: Ints, count: Ints, values: Floats) -> Iterator[str]:
    moments, shares = SkewMoments.of(values, count), commonest_shares(values, count)
    equal = (shares >= _MOSTLY) & (count >= np.where(np.arange(len(count)) == 0, FEWEST_TO_JUDGE, _WELL_SAMPLED))
    if (skewed := heavily_skewed(moments)).any():
        first = skewed.argmax()
        yield (
            f"{name[0].upper()}{name[1:]} is heavily skewed (skewness {moments.skewness[first]:.1f} for system "
            f"{systems[first]}{_others(systems, skewed)}). What is said of it assumes roughly normal values, and any "
            "system may have rare large ones that its runs have not shown. Longer replications, or the mean of "
            "several, come closer to normal."
        )
    if equal.any():
        first = equal.argmax()
        share = min(shares[first], _NEARLY_ALL) if shares[first] < 1 else 1
        yield (
            f"Many values are equal: {share:.0%} of the {count[first]:,} replications of system "
            f"{systems[first]} gave the same value of {name}{_others(systems, equal)}. Unless the model is "
            "deterministic there, a rare event that no run has shown could change the result."
        )


def _others(systems: Ints, chosen: Bools) -> str:
    rest = systems[np.flatnonzero(chosen)[1:]]
    if not len(rest):
        return ""
    return f"; likewise {counted(len(rest), 'other')}: {listed(map(str, rest), _MOST_NAMED)}"
