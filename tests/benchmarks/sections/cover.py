"""The race for a cover: how often its statement is true, and what it costs beside the race for one objective."""

from itertools import product

import numpy as np

from tests.benchmarks.running import in_parallel
from tests.benchmarks.tables import table, with_error
from tests.support.front_worlds import WORLDS, FrontTrial
from tests.support.searched_fronts import searched_front
from tests.support.trade_off_problems import PROBLEMS

RUNS, RUNS_BESIDE_ONE_OBJECTIVE, RUNS_UNDER_A_LIMIT = 1000, 100, 200
GROUPS = {"shapes": list(WORLDS)[:5], "noise": list(WORLDS)[5:]}
LIMITS = {
    "300 replications, no deltas": (None, 300, np.inf),
    "300 replications": (1.0, 300, np.inf),
    "1,500 replications": (1.0, 1500, np.inf),
    "3 trips": (1.0, np.inf, 3),
}
SEARCHED, INSTANCES, SHARE_FOR_DELTA, SEARCH = ("targets", "line", "broken", "hills"), range(100, 110), 0.1, 600
HEADERS = ["replications", "most", "/ dearer single objective", "members", "fewest possible"]


def _judged(trial, field, prior=None, beside_one=True):
    verdict, world = trial.select(field, prior=prior), trial.world
    found = [world.is_covered(verdict), world.intervals_hold(verdict), trial.replications, len(verdict.cover.members)]
    alone = max(trial.cost_alone(field, column) for column in np.flatnonzero(~world.exact)) if beside_one else np.nan
    return [*found, alone, world.fewest()]


def _trial(name, run):
    rng = np.random.default_rng([1, run])
    return FrontTrial(WORLDS[name](rng), rng)


def one_race(case):
    trial = _trial(*case)
    return _judged(trial, trial.field(), beside_one=case[1] < RUNS_BESIDE_ONE_OBJECTIVE)


def after_a_search(case):
    name, instance = case
    front = searched_front(PROBLEMS[name](instance), SHARE_FOR_DELTA, SEARCH, instance)
    return _judged(front.trial(np.random.default_rng(instance)), front.field, front.prior)


def under_a_limit(case):
    limit, name, run = case
    deltas, cap, trips = LIMITS[limit]
    trial = _trial(name, run)
    verdict = trial.select(trial.field(deltas), cap, trips)
    if not verdict.cover:
        return 0, 1, 1, 0, np.nan
    held, bounded = trial.world.is_covered(verdict), trial.world.intervals_hold(verdict)
    return 1, held, bounded, verdict.finalists is None, max(verdict.cover.deltas)


def _row(name, runs):
    held, bounded, cost, members, alone, fewest = runs.T
    both = np.isfinite(alone)
    ratio = cost[both].mean() / alone[both].mean()
    error = np.std(cost[both] - ratio * alone[both], ddof=1) / alone[both].mean() / both.sum() ** 0.5
    shares = (f"{each.sum():,.0f} of {len(each):,}" for each in (held, bounded))
    sizes = (f"{each.mean():.1f}" for each in (members, fewest))
    return [name, *shares, f"{cost.mean():,.0f}", f"{cost.max():,.0f}", f"{ratio:.1f} ± {error:.1f}", *sizes]


def _races(function, names, runs):
    found = np.reshape(in_parallel(function, list(product(names, runs))), (len(names), len(runs), -1))
    return table(["Field", "true", "all intervals held", *HEADERS], list(map(_row, names, found)))


def _limited():
    cases, rows = list(product(LIMITS, WORLDS, range(RUNS_UNDER_A_LIMIT))), []
    found = np.reshape(in_parallel(under_a_limit, cases), (len(LIMITS), len(WORLDS), RUNS_UNDER_A_LIMIT, -1))
    for limit, own in zip(LIMITS, found, strict=True):
        stated, held, bounded, is_whole, _ = 100 * own.transpose(2, 0, 1)
        shares = (stated.ravel(), held.ravel(), min(held, key=np.mean), bounded.ravel(), min(bounded, key=np.mean))
        widths = np.nanmedian(own[..., -1], axis=1)
        span = f"{min(widths):.1f} to {max(widths):.1f}"
        rows.append([limit, *map(with_error, shares), f"{is_whole.mean():.0f}", span])
    headers = ["stated", "true", "in the worst", "all intervals held", "in the worst", "over all systems"]
    return table(["Limit", *headers, "median deltas, by field"], rows)


def measure(part):
    if part == "limited":
        return {"held": _limited()}
    if part == "searched":
        return {"held": _races(after_a_search, SEARCHED, INSTANCES)}
    return {"held": _races(one_race, GROUPS[part], range(RUNS))}
