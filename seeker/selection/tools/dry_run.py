"""What a procedure will cost, found by running it on normal outputs that resemble the search's."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from seeker.rounds import Kind, Reply, Round
from seeker.selection.field import Field, Procedure
from seeker.selection.tools.search_estimates import SearchEstimates
from seeker.stats.feasibility import Limit
from seeker.stats.moments import Floats, Ints, Moments, SkewMoments, positions

_DRY_RUNS, _MOST_TO_REPEAT = 3, 10_000  # the second is in systems
_MOST_VALUES = 5_000_000
_MOST_ROUNDS = 3000
_MOST_PAIRS = 3e8  # `kn` looks at every pair in every round


@dataclass(frozen=True)
class Cost:
    replications: int
    kind: Kind | None  # of the promise that they buy, if the dry run got as far as one
    at_least: bool = False  # the dry run was given up before the end


@dataclass(frozen=True)
class _Summarized(Reply):
    """Stages can have millions of replications, but their procedures read only the moments."""

    summary: Moments = field(default_factory=lambda: Moments.empty(0))

    def moments(self) -> Moments:
        return self.summary


# Writes what is already stored of a round over the reply's invented values.
Recall = Callable[[Round, Reply], None]


def dry_run_cost(
    procedure: Callable[[Field], Procedure], field: Field, estimates: SearchEstimates, recall: Recall | None = None
) -> Cost:
    rng = np.random.default_rng(0)
    costs = [_DryRun(field, estimates, rng).run(procedure(field), recall)]
    while len(costs) < _DRY_RUNS and not costs[0].at_least and len(field) <= _MOST_TO_REPEAT:
        costs.append(_DryRun(field, estimates, rng).run(procedure(field), recall))
    return sorted(costs, key=lambda cost: (cost.replications, cost.at_least))[len(costs) // 2]


class _DryRun:
    def __init__(self, field: Field, estimates: SearchEstimates, rng: np.random.Generator) -> None:
        self._field, self._rng, self._correlation = field, rng, estimates.correlation
        gaps = np.maximum(estimates.lead - estimates.luck / 2, 0)
        self._means, self._deviations = estimates.moments.mean[estimates.baseline] - gaps, np.sqrt(estimates.variance)
        self._shared: dict[str, Floats] = {}

    def run(self, steps: Procedure, recall: Recall | None) -> Cost:
        total = values = pairs = 0
        try:
            request = next(steps)
            for _ in range(_MOST_ROUNDS):
                systems = np.asarray(request.systems, np.int64)
                stored = self._field.drawn[request.stream][systems] if request.stream in self._field.drawn else 0
                total += int((request.count - np.clip(stored - request.first, 0, request.count)).sum())
                values += int(request.count.sum()) * (request.common or request.divisible)
                pairs += len(systems) ** 2 * (request.stream == "kn")
                if values > _MOST_VALUES or pairs > _MOST_PAIRS:
                    break
                reply = self._reply(request, systems)
                if recall and np.any(stored) and len(reply.values):
                    recall(request, reply)
                request = steps.send(reply)
        except StopIteration as end:
            return Cost(total, end.value.kind if end.value.met else None)
        return Cost(total, request.standing.kind if request.standing else None, at_least=True)

    def _reply(self, request: Round, systems: Ints) -> Reply:
        rng, count, failed = self._rng, request.count, np.zeros(len(systems), bool)
        means, deviations = self._means[systems], self._deviations[systems]
        excess = None
        if self._field.limits and (request.common or request.stream == "feasibility"):
            columns = zip(self._field.limits, self._field.runs.excesses, strict=True)
            excess = np.column_stack([self._excess(*column, np.repeat(systems, count)) for column in columns])
        if not (request.common or request.divisible) and excess is None:
            squares = deviations**2 * 2 * rng.standard_gamma(np.maximum(count - 1, 0) / 2)
            summary = Moments(count, rng.normal(means, deviations / np.sqrt(np.maximum(count, 1))), squares)
            return _Summarized(np.empty(0), count, failed, summary=summary)
        at = positions(request.first, count)
        shared = self._shared.get(request.stream, np.empty(0))
        if len(shared) <= at.max(initial=0):
            shared = self._shared[request.stream] = np.append(shared, rng.normal(size=2 * at.max(initial=0) + 1))
        own = rng.normal(size=len(at))
        correlation = self._correlation * request.common
        noise = math.sqrt(correlation) * shared[at] + math.sqrt(1 - correlation) * own
        return Reply(np.repeat(means, count) + np.repeat(deviations, count) * noise, count, failed, excess=excess)

    def _excess(self, limit: Limit, seen: SkewMoments, systems: Ints) -> Floats:
        if limit.chance is None:
            return self._rng.normal(seen.mean[systems], limit.deviations(seen)[systems])
        chances = (limit.events(seen) + 2 * limit.chance) / (seen.n + 2)
        return np.where(self._rng.random(len(systems)) < chances[systems], 1.0, 0.0) - limit.chance
