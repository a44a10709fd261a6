"""How closely a short list is shown to cover the field, and by which claims."""

import numpy as np

from seeker.selection.cover.race.claims import DOMINATED
from seeker.selection.cover.race.costs import ROUNDING
from seeker.selection.cover.race.state import State
from seeker.stats.moments import Bools, Floats, Ints


class Standings:
    def __init__(self, state: State, members: Ints, bounds: Floats) -> None:
        """From a bound for each claim. Everything is in deltas."""
        of, means, exact = state.claims.of, state.beliefs.means, state.beliefs.exact
        in_exact = (means[of.rivals] - means[of.members])[:, exact].max(axis=1, initial=-np.inf) - ROUNDING
        bounds = np.where(of.is_cover, np.maximum(bounds, in_exact), bounds)
        dominators, is_member = state.dominators(bounds), np.isin(np.arange(len(means)), members)
        self.is_dominated: Bools = (dominators >= 0) & ~is_member
        rivals = np.flatnonzero(state.needs_a_cover & ~is_member & ~self.is_dominated)

        covers = _tightest(of.rivals, bounds, of.is_cover & is_member[of.members], len(means))[rivals]
        gaps = np.append(bounds, np.inf)[covers]
        if exact.all():
            gaps = (means[rivals, None] - means[members]).max(axis=2).min(axis=1, initial=np.inf) - ROUNDING

        m, among = len(members), ~of.is_cover & is_member[of.rivals] & is_member[of.members]
        pairs = np.searchsorted(members, of.rivals) * m + np.searchsorted(members, of.members)
        separations = _tightest(pairs, bounds, among, m * m)
        by_exact = (means[members, None] - means[members])[..., exact].min(axis=2, initial=np.inf).ravel() - ROUNDING
        is_needed = (by_exact > DOMINATED) & ~np.eye(m, dtype=bool).ravel()
        excess = np.minimum(np.append(bounds, np.inf)[separations], by_exact)[is_needed]

        # Whoever beat a member by more than this would be covered by one that beats it by more than the excess.
        self.width = max(float(gaps.max(initial=0)), 0.0) + float(excess.max(initial=0))
        # An exact objective need not share the doubt about the others.
        known = (means[rivals] - means[np.append(of.members, 0)[covers]]).max(axis=0, initial=0) - ROUNDING
        known = np.minimum(known + excess.max(initial=0), self.width)
        self.widths: Floats = np.where(exact & ~exact.all(), known, self.width)
        used = np.r_[dominators[self.is_dominated], covers, separations[is_needed]]
        self.claims: Ints = used[used >= 0]


def _tightest(keys: Ints, bounds: Floats, eligible: Bools, size: int) -> Ints:
    """For each key, its claim with the lowest bound; -1 if it has none."""
    claims = np.flatnonzero(eligible)
    claims = claims[np.argsort(-bounds[claims], kind="stable")]
    found = np.full(size, -1)
    found[keys[claims]] = claims
    return found
