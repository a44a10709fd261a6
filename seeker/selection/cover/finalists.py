"""Who runs in a final for a front, and who is named after it. No choice here can break its statement."""

import numpy as np

from seeker.selection.cover.estimates import noisy_objectives
from seeker.selection.cover.scales import deltas_of
from seeker.selection.field import Field
from seeker.stats.fronts import FrontAppraisal, fewest_covering
from seeker.stats.moments import Ints
from seeker.stats.student import upper_quantile
from seeker.stats.trade_offs import representatives

# More finalists show the front more finely, and fewer give a tighter statement.
MOST_FINALISTS, FEWEST_FOR_A_FINALIST = 60, 5
_RUNNERS_UP = 0.5  # for each system that the search would name
_ENOUGH_FOR_ALL, _FEW_MORE = 10, 2  # replications of each; and times the usual finalists
_MARGIN_TO_ADD, _MARGIN_FOR_ALL = 0.5, 1.2  # in deltas: the widest forecast at which more run, or every system does
_CLOSEST, _FARTHEST, _CAUTION = 0.3, 0.9, 1.2  # in deltas, between members; and times the margin that is left beside it


def finalists_of(field: Field, appraisal: FrontAppraisal, replications: float) -> Ints:
    """The most telling first."""
    most = int(min(max(replications // FEWEST_FOR_A_FINALIST, 2), MOST_FINALISTS))
    named = named_by(field, appraisal, min(most, len(field)), replications)
    rest = np.setdiff1d(np.arange(len(field)), named)
    runners_up = rest[representatives(appraisal.of(rest), int(_RUNNERS_UP * len(named)) + 1)] if len(rest) else rest
    means = appraisal.means / deltas_of(field.aims, appraisal)
    leads = (means[:, None] - means[named]).max(axis=2).min(axis=1, initial=np.inf)
    closest = np.lexsort((-leads, np.maximum(appraisal.excess, 0).sum(axis=1)))
    order = np.array(list(dict.fromkeys(np.r_[named, runners_up, closest].tolist())))
    count = min(max(len(named) + len(runners_up), 2), most)
    is_little_dearer = _margin(field, appraisal, named, len(field), replications) <= _MARGIN_FOR_ALL
    if len(field) <= replications / _ENOUGH_FOR_ALL and (is_little_dearer or len(field) <= _FEW_MORE * count):
        return order
    while count < most and _margin(field, appraisal, named, count + 1, replications) <= _MARGIN_TO_ADD:
        count += 1
    return order[:count]


def named_by(field: Field, appraisal: FrontAppraisal, finalists: int, replications: float) -> Ints:
    """The front by the appraisal: with deltas, the fewest that such a final may show to cover."""
    named = representatives(appraisal, MOST_FINALISTS)
    if len(named) and any(aim.delta for aim in field.aims):
        margin = _margin(field, appraisal, named, finalists, replications)
        means = appraisal.means[named] / deltas_of(field.aims, appraisal)
        spacing = np.clip(1 - _CAUTION * margin, _CLOSEST, _FARTHEST)
        named = named[fewest_covering((means[:, None] - means).max(axis=2) <= spacing)]
    return named[:finalists]


def _margin(field: Field, appraisal: FrontAppraisal, front: Ints, finalists: int, replications: float) -> float:
    """The forecast distance from a difference to its bound, in deltas."""
    n = max(int(replications // finalists), 2)
    noise = np.median(appraisal.noise[front] if len(front) else appraisal.noise, axis=0)
    tail = field.alpha / max(finalists * (finalists - 1), 1) / noisy_objectives(field)
    return float(upper_quantile(tail, np.array([n]))[0] * (np.sqrt(noise / n) / deltas_of(field.aims, appraisal)).max())
