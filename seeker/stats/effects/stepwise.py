"""Which of many possible terms a response needs: forward selection, cut back by an extended BIC."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from seeker.stats.effects.regression import rounding_of
from seeker.stats.moments import TINY, Floats

MOST_FACTORS_FOR_PAIRS = 100
SHARE_FOR_PAIRS = 0.1  # of alpha
_MOST_COLUMNS = 0.5  # of the degrees of freedom
_PATIENCE = 30  # steps past the best model: among many like terms, the first few explain too little to pay their way
_NEARLY_DEPENDENT = 0.1  # the share of a term's length that the model so far leaves


class Term(NamedTuple):
    factors: tuple[int, ...]
    columns: Floats
    alpha: float  # at which it is tested


def crossed(first: Floats, second: Floats) -> Floats:
    """Each column of the first times each of the second."""
    return np.asarray(first[:, :, None] * second[:, None, :]).reshape(len(first), -1)


class Pairs:
    """The products of two factors' columns. A row of the regression is the mean of so many consecutive runs."""

    def __init__(self, columns: Sequence[Floats], alpha: float, runs_in_a_row: int = 1) -> None:
        self._columns, self._runs_in_a_row, k = columns, runs_in_a_row, len(columns)
        self._alpha = alpha / max(k * (k - 1) // 2, 1)
        self._widths = np.array([own.shape[1] for own in columns])
        self._open = np.triu(np.ones((k, k), bool), 1) & (k <= MOST_FACTORS_FOR_PAIRS)
        self._all = np.hstack(columns)

    @cached_property
    def _squared_lengths(self) -> Floats:
        """Of each product of two columns."""
        return np.asarray((self._all**2).T @ self._all**2 + TINY)

    def likeliest(self, residuals: Floats) -> Iterator[Term]:
        """The one, if any is left, whose products lie most along the residuals."""
        if not self._open.any():
            return
        along = self._all.T @ (self._all * np.repeat(residuals, self._runs_in_a_row)[:, None])
        scores = along**2 / self._squared_lengths / self._runs_in_a_row
        for axis in (0, 1):
            scores = np.add.reduceat(scores, np.cumsum(self._widths) - self._widths, axis)
        scores /= chdtri(np.outer(self._widths, self._widths), self._alpha)
        first, second = divmod(int(np.argmax(np.where(self._open, scores, -1))), len(self._open))
        products = crossed(self._columns[first], self._columns[second])
        yield Term((first, second), products.reshape(len(residuals), self._runs_in_a_row, -1).mean(axis=1), self._alpha)

    def close(self, term: Term) -> None:
        self._open[term.factors] = False


def needed_terms(values: Floats, base: Floats, singles: Sequence[Term], pairs: Pairs) -> list[Term]:
    """Beside the `base` columns. One term alone is taken when its test would reject."""
    basis, left = np.linalg.qr(base)[0], list(singles)
    residuals, room = values - basis @ (basis.T @ values), _MOST_COLUMNS * (len(values) - base.shape[1])
    floor = len(values) * rounding_of(values) ** 2
    path: list[Term] = []
    criteria, steps_in_vain = [0.0], 0
    while residuals @ residuals > floor and steps_in_vain < _PATIENCE:
        offers = [*pairs.likeliest(residuals), *left]
        if not offers:
            break
        term = max(offers, key=lambda each: _promise(each, residuals))
        if len(term.factors) > 1:
            pairs.close(term)
        left = [each for each in left if each is not term]
        steps_in_vain += 1
        width = term.columns.shape[1]
        if width > room or (new := _directions(term.columns, basis)) is None:
            continue
        after = residuals - new @ (new.T @ residuals)
        freedom = len(values) - basis.shape[1] - width / 2 - 1  # Bartlett's correction
        evidence = freedom * np.log((residuals @ residuals + floor) / (after @ after + floor))
        criteria.append(criteria[-1] + evidence - chdtri(width, term.alpha))
        steps_in_vain *= criteria[-1] < max(criteria)
        path.append(term)
        basis, residuals, room = np.hstack((basis, new)), after, room - width
    return path[: int(np.argmax(criteria))]


def _promise(term: Term, residuals: Floats) -> float:
    explained = (residuals @ term.columns) ** 2 / ((term.columns**2).sum(axis=0) + TINY)
    return float(explained.sum() / chdtri(len(explained), term.alpha))


def _directions(columns: Floats, basis: Floats) -> Floats | None:
    """Orthonormal ones that the columns add to the basis; None if they can hardly be told from it."""
    scaled = columns / (np.linalg.norm(columns, axis=0) + TINY)
    directions, lengths, _ = np.linalg.svd(scaled - basis @ (basis.T @ scaled), full_matrices=False)
    return directions if lengths[-1] > _NEARLY_DEPENDENT else None
