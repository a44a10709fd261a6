"""Least squares for a designed experiment, whose runs may differ in their noise."""

from typing import NamedTuple

import numpy as np

from seeker.stats.moments import TINY, Floats

FEWEST_DEGREES_OF_FREEDOM = 2
ROUNDING = 1e-12  # of the values' spread
_LAST_DIGITS, _SMALLEST = 2e-15, 1e-100  # of their size; and in itself
_DEPENDENT = 1e-8  # the smallest eigenvalue of the columns' Gram matrix, over the largest


class TooFewRuns(Exception):
    """They cannot tell the factors' effects from each other, or from noise."""


class Effect(NamedTuple):
    factors: tuple[int, ...]  # one, or two that act together
    estimate: float
    interval: tuple[float, float]
    is_real: bool  # whether chance is ruled out
    change: float  # what the estimate amounts to in the response's units; never negative
    largest_change: float  # likewise for the interval's far end


class Effects(NamedTuple):
    each: list[Effect]  # of every factor, then of the pairs that stand out
    residuals: Floats  # from which the factors' intervals come, scaled to have the noise's variance


def rounding_of(values: Floats) -> float:
    """Less than this is no effect and no noise."""
    return max(ROUNDING * float(np.ptp(values)), _LAST_DIGITS * float(np.abs(values).max()), _SMALLEST)


class Fit:
    def __init__(self, columns: Floats, values: Floats) -> None:
        self.freedom = len(values) - columns.shape[1]
        eigenvalues, axes = np.linalg.eigh(columns.T @ columns)
        if self.freedom < FEWEST_DEGREES_OF_FREEDOM or eigenvalues[0] <= _DEPENDENT * eigenvalues[-1]:
            raise TooFewRuns
        self.weights: Floats = (axes / eigenvalues) @ axes.T @ columns.T  # of the values in each coefficient
        self.coefficients: Floats = self.weights @ values
        self.residuals: Floats = values - columns @ self.coefficients
        self._pooled = float(self.residuals @ self.residuals) / self.freedom
        leverage = np.einsum("ij,ji->i", columns, self.weights)
        self._own = self.residuals**2 / np.maximum(1 - leverage, _DEPENDENT)

    def scaled_residuals(self, rounding: float) -> Floats:
        scaled = self.residuals * np.sqrt(len(self.residuals) / self.freedom)
        return np.asarray(scaled * (scaled.std() > rounding))

    def noise(self, squared_weights: Floats) -> Floats:
        """For each row, the variance of one value: pooled, or that of the values it leans on (HC2) if that is more."""
        own = squared_weights @ self._own / (squared_weights.sum(axis=-1) + TINY)
        return np.asarray(np.maximum(self._pooled, own))
