"""The members with which the race is forecast to end soonest: facility location, by local search."""

from dataclasses import dataclass

import numpy as np

from seeker.stats.moments import Floats, Ints

_LEAST_GAIN = 1e-6  # of the cost, so that rounding cannot make moves go round in circles


@dataclass(frozen=True)
class Prices:
    covering: Floats  # a row for each system that needs a cover, and a column for each candidate
    otherwise: Floats  # of settling each row without any
    joining: Floats  # of each candidate's being a member
    together: Floats  # of any two's both being members; symmetric, with nothing on the diagonal

    def of(self, members: Ints) -> float:
        rows = np.minimum(self.covering[:, members].min(axis=1, initial=np.inf), self.otherwise)
        return float(rows.sum() + self.joining[members].sum() + self.together[np.ix_(members, members)].sum() / 2)


def cheapest_members(prices: Prices, start: Ints, thorough: bool) -> Ints:
    """`thorough` also tries to do with one member fewer, by moving all the others."""
    members = _improved(prices, start, may_add=True)
    while thorough and len(members) > 1:
        fewer = min((np.delete(members, index) for index in range(len(members))), key=prices.of)
        fewer = _improved(prices, fewer, may_add=False)
        if prices.of(fewer) >= prices.of(members):
            break
        members = fewer
    return members


def _improved(prices: Prices, members: Ints, may_add: bool) -> Ints:
    """By the best addition, removal or exchange of one member, while any helps."""
    cost, rows = prices.of(members), np.arange(len(prices.otherwise))
    while True:
        options = np.column_stack((prices.covering[:, members], prices.otherwise, prices.otherwise))
        nearest, first = options.argmin(axis=1), options.min(axis=1)
        options[rows, nearest] = np.inf
        second, serves = options.min(axis=1), (nearest == np.arange(len(members))[:, None]).astype(float)
        with_one_more = np.minimum(prices.covering, first[:, None])
        fees = prices.joining + prices.together[members].sum(axis=0)
        adding = (with_one_more - first[:, None]).sum(axis=0) + fees
        adding[members] = np.inf
        removing = serves @ (second - first) - fees[members]
        exchanging = serves @ (np.minimum(prices.covering, second[:, None]) - with_one_more)
        exchanging += adding - fees[members, None] - prices.together[members]
        moves = [np.append(members, adding.argmin())] if may_add and np.isfinite(adding).any() else []
        if len(members):
            leaving, joining = np.unravel_index(exchanging.argmin(), exchanging.shape)
            moves.append(np.delete(members, removing.argmin()))
            moves += [np.append(np.delete(members, leaving), joining)] if joining not in members else []
        if may_add:  # a newcomer that beats several members must take all their places at once
            savings = (first[:, None] - with_one_more).sum(axis=0)
            best = int(savings.argmax())
            in_its_way = prices.together[best, members] > savings[best] / max(len(members), 1)
            moves += [np.append(members[~in_its_way], best)] if savings[best] > 0 and in_its_way.sum() > 1 else []
        costs = list(map(prices.of, moves))
        if not moves or min(costs) >= cost * (1 - _LEAST_GAIN):
            return members
        members, cost = moves[int(np.argmin(costs))], min(costs)
