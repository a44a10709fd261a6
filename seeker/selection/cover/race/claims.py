"""What the guarantee rests on: an account for each claim, fed from one purse. docs/guarantee.md has the proof.

A claim says that a rival leads a member by less than a level, in all of some objectives. Units are deltas.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seeker.selection.cover.race.tuning import STEP_OF_AIM
from seeker.stats.betting import Bets, normal_scores
from seeker.stats.moments import TINY, Bools, Floats, Ints, Moments

DOMINATED, COVERED, AIMED = range(3)  # the levels 0 and 1, and a wider one that a cap may force
# At which the bets are read if the race ends early. Every aim is among them.
_WIDER_LEVELS = np.r_[np.arange(0, 1, 0.05), STEP_OF_AIM ** (np.arange(60) / 6), np.geomspace(6.2, 1e4, 70)]


@dataclass(frozen=True)
class Wanted:
    """Claims, with a row each."""

    rivals: Ints
    members: Ints
    levels: Ints  # DOMINATED or COVERED: the lowest that it may ever be shown at
    objectives: Bools  # those that it speaks of, and that are noisy
    is_cover: Bools  # or else it says, by one objective, that one member does not beat another

    def take(self, rows: Ints | Bools) -> "Wanted":
        return Wanted(*(column[rows] for column in vars(self).values()))


class _Bet(NamedTuple):
    claims: Ints
    objectives: Ints
    differences: Moments
    bets: Bets

    def log_payoffs(self, levels: Floats) -> Floats:
        """A row for each level."""
        own = self.differences
        with np.errstate(over="ignore"):
            t = (levels[:, None] - own.mean) / np.maximum(np.sqrt(own.variance / own.n), TINY)
        return self.bets.log_payoffs(normal_scores(t, own.n))


class _Deposit(NamedTuple):
    claims: Ints
    amounts: Floats


class Claims:
    def __init__(self, objectives: int, alpha: float) -> None:
        self.purse, self.levels = alpha, np.array([DOMINATED, COVERED, COVERED], float)
        none = np.empty(0, np.int64)
        self.of = Wanted(none, none, none, np.empty((0, objectives), bool), np.empty(0, bool))
        self.is_open = np.empty(0, bool)
        self._deposited = np.empty(0)
        self.wealth = np.empty((0, objectives, len(self.levels)))  # infinite in an objective that it does not speak of
        self._ledger: list[_Bet | _Deposit] = []

    def __len__(self) -> int:
        return len(self.is_open)

    def open(self, wanted: Wanted) -> Ints:
        new = len(self) + np.arange(len(wanted.rivals))
        self.of = Wanted(
            *(np.concatenate(columns) for columns in zip(vars(self.of).values(), vars(wanted).values(), strict=True))
        )
        self.is_open = np.append(self.is_open, np.ones(len(new), bool))
        self._deposited = np.append(self._deposited, np.zeros(len(new)))
        self.wealth = np.concatenate((self.wealth, _empty_accounts(wanted.objectives, len(self.levels))))
        return new

    def deposit(self, claims: Ints, amounts: Floats) -> None:
        """Into each objective's account at the price of one: a false claim is false in one of them."""
        amounts = amounts * min(1, self.purse / (amounts.sum() + TINY))
        self.purse = max(self.purse - float(amounts.sum()), 0.0)
        self._deposited[claims] += amounts
        self.wealth[claims] += amounts[:, None, None]
        self._ledger.append(_Deposit(claims, amounts))

    def bet(self, claims: Ints, objectives: Ints, differences: Moments, bets: Bets) -> None:
        """Of open claims, each with the rival's values less the member's in one objective."""
        self._ledger.append(bet := _Bet(claims, objectives, differences, bets))
        self.wealth[claims, objectives] *= np.exp(bet.log_payoffs(self.levels)).T

    def refunds(self, claims: Ints) -> Floats:
        """If a claim is true, its deposits were never at risk. If it is false, its wealth was fairly won."""
        wealth: Floats = self.wealth[claims, :, self.of.levels[claims]].min(axis=1)
        return np.minimum(self._deposited[claims], wealth)

    def close(self, claims: Ints) -> None:
        self.purse += float(self.refunds(claims).sum())
        self.is_open[claims] = False

    @property
    def aim(self) -> float:
        return float(self.levels[AIMED])

    def aim_at(self, level: float) -> None:
        self.levels[AIMED] = level
        self.wealth = self._wealth_at(self.levels)

    @property
    def aims(self) -> Ints:
        """Which of the levels each must be shown at, to be of use."""
        return np.where(self.of.is_cover, AIMED, DOMINATED)

    @property
    def is_shown(self) -> Bools:
        return self.bounds <= self.levels[self.aims]

    @property
    def bounds(self) -> Floats:
        """For each claim, the lowest level that is shown; infinite if none is."""
        return self._lowest_shown(self.wealth, self.levels)

    def wider_bounds(self) -> Floats:
        """Likewise among many levels."""
        return np.minimum(self._lowest_shown(self._wealth_at(_WIDER_LEVELS), _WIDER_LEVELS), self.bounds)

    def _wealth_at(self, levels: Floats) -> Floats:
        """The bets that were placed stand, and are read at these."""
        wealth = _empty_accounts(self.of.objectives, len(levels))
        for entry in self._ledger:
            if isinstance(entry, _Deposit):
                wealth[entry.claims] += entry.amounts[:, None, None]
            else:
                wealth[entry.claims, entry.objectives] *= np.exp(entry.log_payoffs(levels)).T
        return wealth

    def _lowest_shown(self, wealth: Floats, levels: Floats) -> Floats:
        shown = (wealth.min(axis=1) >= 1) & (levels >= self.of.levels[:, None])
        bounds: Floats = np.where(shown, levels, np.inf).min(axis=1)
        return bounds


def _empty_accounts(objectives: Bools, levels: int) -> Floats:
    return np.repeat(np.where(objectives, 0.0, np.inf)[..., None], levels, axis=2)
