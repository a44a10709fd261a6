"""Subset selection with unequal sample sizes (Boesel, Nelson and Kim 2003, section 2.2)."""

import numpy as np

from seeker.stats.moments import Bools, Floats, Moments
from seeker.stats.student import tail_for_each, upper_quantile

_CELLS_AT_ONCE = 1 << 16


def screening_widths(moments: Moments, alpha: float) -> Floats:
    """t_i^2 S_i^2 / n_i, so that W_ij = sqrt(width_i + width_j); infinite without a variance."""
    t = upper_quantile(tail_for_each(alpha, len(moments) - 1), moments.n)
    return t**2 * moments.variance / np.maximum(moments.n, 1)


def survivors(mean: Floats, width: Floats, slack: float = 0.0) -> Bools:
    """Which systems have mean_i >= mean_j - (W_ij - slack)+ for every j."""
    # Only the front of high mean and low width can eliminate anyone.
    by_mean = np.lexsort((width, -mean))
    narrowest_above = np.concatenate(([np.inf], np.minimum.accumulate(width[by_mean])[:-1]))
    front = by_mean[width[by_mean] < narrowest_above]
    kept = np.ones(len(mean), bool)

    def compare(systems: np.ndarray, rivals: np.ndarray) -> None:
        if not slack and len(systems) > 1 and len(systems) * len(rivals) > _CELLS_AT_ONCE:
            # The wider a system, the wider its toughest rival, so a long front can be halved too.
            middle = len(systems) // 2
            toughest = int(np.argmax(mean[rivals] - np.sqrt(width[systems[middle]] + width[rivals])))
            compare(systems[:middle], rivals[: toughest + 1])
            compare(systems[middle:], rivals[toughest:])
            return
        step = max(1, _CELLS_AT_ONCE // max(len(rivals), 1))
        for start in range(0, len(systems), step):
            some = systems[start : start + step, None]
            allowance = np.maximum(np.sqrt(width[some] + width[rivals]) - slack, 0)
            kept[some[:, 0]] = (mean[rivals] - mean[some] <= allowance).all(axis=1)

    widest_first = np.argsort(-width, kind="stable")
    compare(widest_first[np.isfinite(width[widest_first])], front)
    return kept
