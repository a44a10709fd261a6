"""Rinott's constant beside published values, and the tables of Boesel, Nelson and Kim (2003).

The paper's text says delta = 1 with variance 1, which gives about a tenth of its figures. Its tables
1, 2, 4 and 5 come out with delta = 1/sqrt(10).
"""

from functools import partial

from seeker.selection import PROCEDURES
from seeker.stats.rinott import rinott_constant
from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.stats.test_rinott import PUBLISHED
from tests.support.worlds import World, ladder, slippage, trials

COLUMNS = {
    "`continue`": PROCEDURES["continue"],
    "`restart`": PROCEDURES["restart"],
    "`restart`, no golden section": partial(PROCEDURES["restart"], golden_section=False),
    "`sort`, paper's split": partial(PROCEDURES["sort"], paper_split=True),
}
ROWS = [
    ("slippage, k = 2", slippage(2), [98, 91, 106, 95]),
    ("slippage, k = 500", slippage(500), [649, 273, 642, None]),
    ("means delta apart, k = 25", ladder(25), [None, 44, None, 66]),
    ("means delta apart, k = 500", ladder(500), [22, 13, 14, 19]),
]


def row(case):
    name, means, published = case
    cells = [name]
    for procedure, figure in zip(COLUMNS.values(), published, strict=True):
        runs = trials(procedure, World(means), 4000 if len(means) < 100 else 300, seed=1)
        cells.append(f"{with_error([10 + cost / len(means) for _, cost in runs])} ({figure})" if figure else "")
    return cells


def measure():
    errors = [abs(rinott_constant(k, 1 - p, n0) - h) for k, p, n0, h in PUBLISHED]
    return {
        "table": table(["Configuration", *COLUMNS], in_parallel(row, ROWS)),
        "rinott": f"Rinott's constant is within {max(errors):.4f} of {len(errors)} published values.",
    }
