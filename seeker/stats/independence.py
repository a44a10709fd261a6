"""Tests of whether values that are to be pooled behave like independent draws from one distribution."""

import numpy as np
from scipy import special

from seeker.stats.moments import Floats, Ints


def _residuals(values: Floats, groups: Ints) -> Floats:
    return np.asarray(values - (np.bincount(groups, values) / np.bincount(groups))[groups], float)


def factor_p_value(values: Floats, systems: Ints, cells: Ints) -> float:
    """The F test that cells, each within one system, have their system's mean. Both are numbered from 0."""
    extra, left = cells.max() - systems.max(), len(values) - 1 - cells.max()
    total, within = (float(np.sum(_residuals(values, groups) ** 2)) for groups in (systems, cells))
    if extra < 1 or left < 1 or total <= within or np.ptp(values) == 0:
        return 1.0
    return float(special.fdtrc(extra, left, (total - within) / extra / (within / left))) if within else 0.0


def serial_p_value(values: Floats, systems: Ints) -> float:
    """One-sided, for a correlation between each value and its system's next, pooled over the systems."""
    order = np.argsort(systems, kind="stable")
    residuals, systems = _residuals(values, systems)[order], systems[order]
    spreads = np.sqrt(np.bincount(systems, residuals**2) / np.bincount(systems))
    varies = spreads > 1e-12 * np.abs(values).max()
    scaled = np.where(varies[systems], residuals / np.where(varies, spreads, 1)[systems], 0)
    pairs = (np.diff(systems) == 0) & varies[systems[1:]]
    if not pairs.any():
        return 1.0
    return float(special.ndtr(-np.sum((scaled[1:] * scaled[:-1])[pairs]) / np.sqrt(pairs.sum())))
