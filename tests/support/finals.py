"""The selection of an external study, driven from arrays. Its model of the systems is only their own means."""

import math
from dataclasses import replace

import numpy as np

from seeker.rounds import Budget, Reply
from seeker.selection.bounded import bounded
from seeker.selection.bounded.terms import Terms
from seeker.selection.procedures.race import race
from seeker.stats.appraisal import Appraisal, merits_of
from seeker.stats.moments import ranking


def by_trips(trips, cap=math.inf):
    """A procedure for the worlds' drivers, which know nothing of trips."""

    def procedure(field):
        terms = Terms(field.delta, lambda _: plain_appraisal(field), None, lambda: field.runs, {}, by_trips=True)
        steps, reply, made, used = bounded(race, field, terms), None, 0, 0
        try:
            while True:
                request = steps.send(reply)
                reply = Reply(np.empty(0), request.count, np.empty(0, bool))
                if len(request.systems):
                    reply, made, used = (yield request), made + 1, used + int(request.count.sum())
                assert made <= trips and used <= cap
                reply = replace(reply, budget=Budget(0, cap - used, trips=trips - made))
        except StopIteration as end:
            return end.value

    return procedure


def plain_appraisal(field):
    runs, n = field.runs, field.runs.count
    variances = np.full(len(n), 0.0 if field.exact else runs.moments.typical_variance())
    excess = np.array([each.mean for each in runs.excesses]).reshape(-1, len(n)).T
    noise = np.array([limit.deviations(each) ** 2 for limit, each in zip(field.limits, runs.excesses, strict=True)])
    noise = noise.reshape(-1, len(n)).T
    errors, prices = np.sqrt(noise / n[:, None]), np.ones_like(excess)
    order = ranking(merits_of(runs.moments.mean, excess + errors / 2, prices))
    doubts = np.sqrt(variances / n + variances[order[0]] / n[order[0]])
    return Appraisal(order, runs.moments.mean, doubts, 2 * variances, excess, errors, noise, prices)


def holds_under_limits(world, verdict):
    """Whether all that was stated is true, which may be less than what was asked for."""
    if verdict.pick is None:
        return not len(verdict.contenders) and world.labels_hold(verdict) and not any(to_spare(world))
    is_close = world.means[verdict.pick] >= world.means[to_spare(world)].max() - verdict.delta - 1e-9
    is_feasible = verdict.feasibility != "guaranteed" or world.is_feasible(verdict.pick)
    return is_close and is_feasible and world.labels_hold(verdict)


def to_spare(world):
    return (world.excess <= -world.limit.tolerance).all(axis=1)
