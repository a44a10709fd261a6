"""Screen to the best (Boesel, Nelson and Kim 2003, section 2.2): a subset, from the data at hand."""

import numpy as np

from seeker.phrases import counted
from seeker.rounds import Verdict
from seeker.selection.field import Field, Procedure
from seeker.stats.moments import Moments, ranking
from seeker.stats.screening import screening_widths, survivors


def screen(field: Field) -> Procedure:
    yield from ()  # it asks for nothing
    return subset(field.moments, field.alpha)


def subset(moments: Moments, alpha: float) -> Verdict:
    kept = np.flatnonzero(survivors(moments.mean, screening_widths(moments, alpha)))
    warnings = []
    if (single := int((moments.n < 2).sum())) and len(moments) > 1:
        warnings.append(
            f"The subset keeps {counted(single, 'system')} with one replication, "
            "which shows no variance and so cannot be ruled out."
        )
    return Verdict(
        kept[ranking(moments.mean[kept])],
        pick=int(kept[0]) if len(kept) == 1 else None,
        kind="subset",
        warnings=tuple(warnings),
    )
