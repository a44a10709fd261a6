"""How often the statement of `select --data` with several objectives is true, and its intervals all hold."""

import numpy as np

from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.tabled_fronts import FIELDS, KINDS, one_table

SIZES, TABLES = (3, 10, 30), 200


def one_case(case):
    rng = np.random.default_rng(1)
    return [one_table(*case, rng, with_deltas=bool(number % 2)) for number in range(TABLES)]


def measure():
    cases = [(kind, field, n) for kind in KINDS for field in FIELDS for n in SIZES]
    outcomes = np.array(in_parallel(one_case, cases), float).reshape(len(KINDS), -1, TABLES, 3)
    found = []
    for kind, own in zip(KINDS, outcomes, strict=True):
        stated, held, bounded = 100 * own.transpose(2, 0, 1)
        figures = (stated.ravel(), held.ravel(), min(held, key=np.mean), bounded.ravel(), min(bounded, key=np.mean))
        found.append([kind, f"{stated.size:,}", *map(with_error, figures)])
    headers = ["Values", "tables", "stated", "true", "in the worst", "all intervals held", "in the worst"]
    return {"held": table(headers, found)}
