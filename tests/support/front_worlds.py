"""Systems with known means in several objectives, in deltas, and a driver for the selection of a cover."""

from dataclasses import dataclass, replace

import numpy as np

from seeker.rounds import Budget, Reply
from seeker.selection.bounded.terms import Terms
from seeker.selection.cover.choosing import cover
from seeker.selection.field import Field
from seeker.selection.procedures.race import race
from seeker.stats.common_seeds import Runs
from seeker.stats.feasibility import Limit
from seeker.stats.fronts import Aim, FrontAppraisal, fewest_covering, undominated
from seeker.stats.moments import positions
from tests.support.worlds import NEVER_ENDING

ROUNDING = 1e-6
TOLERANCE = 0.5


@dataclass
class FrontWorld:
    means: np.ndarray  # a row for each system
    deviations: np.ndarray | float = 1.0  # by objective, or by system and objective; 0 throughout makes one exact
    correlation: float = 0.0  # between systems, on a common seed
    shape: str = "normal"
    excess: np.ndarray | None = None  # the means of one constrained output, whose standard deviation is 1

    @property
    def exact(self):
        return ~np.broadcast_to(self.deviations, self.means.shape).any(axis=0)

    def outputs(self, systems, shared, rng):
        noise = self.correlation**0.5 * shared + (1 - self.correlation) ** 0.5 * rng.normal(size=shared.shape)
        values = self.means[systems] + np.broadcast_to(self.deviations, self.means.shape)[systems] * _shaped(
            self.shape, noise[:, 1:]
        )
        return values, None if self.excess is None else self.excess[systems, None] + noise[:, :1]

    def is_covered(self, verdict):
        """Whether both halves of the statement are true, and what it says of constraints and of the screened."""
        members = verdict.cover.members
        field = np.arange(len(self.means)) if verdict.finalists is None else verdict.finalists
        if self.excess is not None:
            if verdict.feasibility == "guaranteed" and (self.excess[members] > 0).any():
                return False
            field = field[self.excess[field] <= -TOLERANCE]
        return is_true_cover(self.means[field], self.means[members], verdict.cover.deltas)

    def intervals_hold(self, verdict):
        truths, ends = self.means[verdict.cover.members], np.array([each.intervals for each in verdict.cover.estimates])
        return bool(((ends[..., 0] - ROUNDING <= truths) & (truths <= ends[..., 1] + ROUNDING)).all())

    def fewest(self):
        """That would cover, if the means were known."""
        means = self.means if self.excess is None else self.means[self.excess <= 0]
        front = means[undominated(means)]
        return len(fewest_covering((front[:, None] - front).max(axis=2) <= 1))


def is_true_cover(means, of_members, deltas):
    leads = means[:, None] - of_members - ROUNDING
    return bool((leads <= deltas).all(axis=2).any(axis=1).all() and not (leads > deltas).all(axis=2).any())


def _shaped(shape, normal):
    """With mean 0 and variance 1. Larger is better, so a cost has its long tail below."""
    if shape == "normal":
        return normal
    sigma, sign = {"lognormal costs": (1, -1), "lognormal gains": (1, 1), "mildly skewed costs": (0.5, -1)}[shape]
    return sign * (np.exp(sigma * normal - sigma**2 / 2) - 1) / np.expm1(sigma**2) ** 0.5


def plain_appraisal(runs, exact):
    """What stands in for the search's model here: each system's own mean, without the luck of shared seeds."""
    alone = [runs.in_objective(column) for column in range(len(exact))]
    means, shared = zip(*(each.levelled() for each in alone), strict=True)
    noise = 2 * np.array([each.moments.typical_variance() for each in alone]) * (1 - np.array(shared)) * ~exact
    luck = np.array([each.moments.typical_variance() for each in alone]) * shared * (runs.count == 1)[:, None]
    errors = np.sqrt(noise / runs.count[:, None] + luck) * ~exact
    excess = np.column_stack([np.zeros((len(runs.count), 0)), *(each.mean for each in runs.excesses)])
    return FrontAppraisal(
        np.transpose(means), errors, noise + 0 * errors, excess, 0 * excess + runs.count[:, None] ** -0.5
    )


class FrontTrial:
    def __init__(self, world, rng):
        self.world, self.rng, self.replications, self.rounds = world, rng, 0, 0
        self._streams = {}

    def draw(self, systems, first, count, stream, common=True):
        at, width = positions(first, count), 1 + self.world.means.shape[1]
        shared = self._streams.get(stream, np.empty((0, width)))
        if len(shared) <= at.max(initial=0):
            shared = self._streams[stream] = np.vstack(
                (shared, self.rng.normal(size=(2 * at.max(initial=0) + 1, width)))
            )
        noise = shared[at] if common else self.rng.normal(size=(len(at), width))
        return self.world.outputs(np.repeat(systems, count), noise, self.rng)

    def field(self, deltas=1.0):
        """As a search leaves it: each system once on a seed of its own, and ten that look good on ten common seeds."""
        world, systems = self.world, np.arange(len(self.world.means))
        once = np.ones_like(systems)
        values, excess = self.draw(systems, 0 * once, once, "search", common=False)
        runs = Runs(once, values[:, 0], 10 + systems, excess, None, values[:, 1:])
        good = np.argsort(~undominated(values), kind="stable")[:10]
        ten = np.full(len(good), 10)
        values, excess = self.draw(good, 0 * ten, ten, "search")
        runs = runs.extended(good, ten, values[:, 0], positions(0 * ten, ten), excess, None, values[:, 1:])
        limits = () if excess is None else (Limit(TOLERANCE, 0.05),)
        return Field(runs, systems, 0.05, 0.0, limits=limits, aims=tuple(Aim(deltas, each) for each in world.exact))

    def select(self, field, cap=np.inf, trips=np.inf, current=None, prior=None):
        terms = Terms(
            None, None, lambda runs: prior if prior and runs is field.runs else plain_appraisal(runs, self.world.exact),
            lambda: field.runs, {}, current, is_capped=cap < np.inf, by_trips=trips < np.inf,
        )  # fmt: skip
        return self._run(cover(field, terms), slice(None), cap, trips)

    def cost_alone(self, field, column):
        """Of the race for this objective, on the same field."""
        alone = replace(field, runs=field.runs.in_objective(column), delta=1.0, exact=self.world.exact[column], aims=())
        self._streams.clear()
        self._run(race(alone), [column], np.inf, np.inf)
        return self.replications

    def _run(self, steps, columns, cap, trips):
        reply, self.replications, self.rounds = None, 0, 0
        try:
            while True:
                request = steps.send(reply)
                self.replications += int(request.count.sum())
                self.rounds += bool(request.count.sum())
                assert self.replications <= min(cap, NEVER_ENDING) and self.rounds <= trips
                systems = np.asarray(request.systems, np.int64)
                values, excess = self.draw(systems, request.first, request.count, request.stream, request.common)
                values, budget = values[:, columns], Budget(left=cap - self.replications, trips=trips - self.rounds)
                others = values[:, 1:] if values.shape[1] > 1 else None
                reply = Reply(values[:, 0], request.count, np.zeros(len(systems), bool), budget, excess, others=others)
        except StopIteration as end:
            return end.value


def curve(power, places, width):
    """On x^power + y^power = width^power, or in more dimensions. A row of `places` gives a direction."""
    return width * places / (places**power).sum(axis=1, keepdims=True) ** (1 / power)


def around(front, rng, systems=60, depth=3.0):
    """With poorer systems behind it, ever fewer with the distance."""
    behind = front[rng.integers(len(front), size=systems - len(front))] + rng.normal(
        0, 0.3, (systems - len(front), front.shape[1])
    )
    return np.vstack((front, behind - 0.3 - rng.exponential(depth, (len(behind), 1))))


def _front(rng, power, count=12, width=8.0, objectives=2):
    return curve(power, rng.dirichlet(np.ones(objectives), count), width)


def _broken(rng):
    front = _front(rng, 1, 16, 12.0)
    return front - 2.5 * (np.sin(front[:, :1] * 1.2) > 0)


def _near_ties(rng):
    """Clusters along the front, each a little more than delta from the next, so that one member for two is false."""
    centres = 1.05 * np.arange(6)[:, None] * [1, -1]
    return np.repeat(centres, 4, axis=0) + rng.normal(0, 0.02, (24, 2))


def _hidden(rng):
    """Many ties, and a few that lead them by just over delta in one objective: the least favourable case."""
    front = np.repeat(3.0 * np.arange(3)[:, None] * [1, -1], 10, axis=0)
    front[::10, 0] += 1.001
    front[1::10, 1] += 1.001
    return front


def _limited(rng):
    means = around(_front(rng, 2), rng)
    return FrontWorld(means, excess=(means[:, 0] - 6) / 2 + rng.normal(0, 0.3, len(means)))


def _costs_and_waits(rng):
    """The cost is exact, and the wait grows noisier as it grows."""
    costs = np.repeat(np.arange(12) * 0.7, 5)
    waits = 12 / (1 + costs / 2) * (1 + np.tile([0, 0.1, 0.3, 0.6, 1.0], 12) * rng.uniform(0.5, 1.5, 60))
    return FrontWorld(
        -np.column_stack((costs, waits)), np.column_stack((0 * waits, waits / 5)), 0.5, "mildly skewed costs"
    )


WORLDS = {
    "convex": lambda rng: FrontWorld(around(_front(rng, 2), rng)),
    "concave": lambda rng: FrontWorld(around(_front(rng, 0.6), rng)),
    "broken": lambda rng: FrontWorld(around(_broken(rng), rng)),
    "near ties along the front": lambda rng: FrontWorld(around(_near_ties(rng), rng)),
    "ties that hide leaders by just delta": lambda rng: FrontWorld(_hidden(rng)),
    "one exact objective": _costs_and_waits,
    "correlation 0.9": lambda rng: FrontWorld(around(_front(rng, 2), rng), 3.0, 0.9),
    "lognormal costs": lambda rng: FrontWorld(around(_near_ties(rng), rng, 40), shape="lognormal costs"),
    "lognormal gains": lambda rng: FrontWorld(around(_near_ties(rng), rng, 40), shape="lognormal gains"),
    "three objectives": lambda rng: FrontWorld(around(_front(rng, 2, 15, 5.0, 3), rng)),
    "a constraint on an output": _limited,
}
