"""Models whose variables' effects are known, for driving an experiment from arrays. Delta is 1."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from seeker.experiments import DESIGNS
from seeker.experiments.factors import region_of
from seeker.experiments.findings import Question
from tests.support.studies import study_of

_FOR_THE_TRUTH = 200_000


def normal(x, mean, rng, shared):
    return mean + 2 * rng.normal(size=len(x))


@dataclass
class World:
    """`mean` takes a row for each run, in which every variable goes from -1/2 to 1/2."""

    mean: Callable
    active: int = 5  # the first so many matter
    observed: Callable = normal  # `shared` has a row of normal numbers for each run, the same on the same seed
    size: int = 30
    levels: int = 101
    choices: dict = field(default_factory=dict)  # their number, by variable

    @cached_property
    def region(self):
        variables = {f"x{i}": {"min": 0, "max": self.levels - 1} for i in range(self.size)}
        variables |= {f"x{i}": {"choices": list("abcdefgh"[:n])} for i, n in self.choices.items()}
        return region_of(study_of(variables=variables, simulator={"command": "unused"}).space, None)

    @property
    def sizes(self):
        return np.array([self.choices.get(i, self.levels) for i in range(self.size)])

    def findings(self, design, replications, seed):
        rng = np.random.default_rng([seed, 1])
        experiment = DESIGNS[design].run(self.region, Question(replications, [1.0], 0.95, seed))
        shared, request = rng.normal(size=(replications, self.size + 1)), next(experiment)
        try:
            while True:
                x = np.array(request.systems) / (self.sizes - 1) - 1 / 2
                request = experiment.send(self.observed(x, self.mean(x), rng, shared[request.seeds])[:, None])
        except StopIteration as end:
            return end.value

    def truth(self, design):
        """Each variable's effect, and how far the sampling here may have missed it."""
        return self._changes if design == "factorial" else self._shares

    @cached_property
    def _changes(self):
        rng, found = np.random.default_rng(0), []
        levels = np.array([self.choices.get(i, 2) for i in range(self.size)])
        x = rng.integers(levels, size=(_FOR_THE_TRUTH // 10, self.size)) / (levels - 1) - 1 / 2
        for i, count in enumerate(levels):
            at = np.array([self.mean(np.where(np.arange(self.size) == i, v, x)) for v in np.linspace(-0.5, 0.5, count)])
            low, high = (0, 1) if count == 2 else np.argsort(at.mean(axis=1))[[0, -1]]
            found.append(((at[high] - at[low]).mean(), 4 * (at[high] - at[low]).std() / len(x) ** 0.5 + 1e-9))
        return found

    @cached_property
    def _shares(self):
        rng = np.random.default_rng(0)
        levels = rng.integers(self.sizes, size=(_FOR_THE_TRUTH, self.size))
        x = levels / (self.sizes - 1) - 1 / 2
        mean = self.mean(x)
        total = self.observed(x, mean, rng, rng.normal(size=(len(x), self.size + 1))).var()
        return [((np.bincount(own, mean) / np.bincount(own)).var() / total, 0.003) for own in levels.T]

    def outcome(self, design, replications, seed):
        """Whether all that matter were found, another was named, the intervals held, and one was ill advised to fix."""
        findings = self.findings(design, replications, seed)
        important = set(range(self.size)) - set(findings.idle)
        effects = zip(findings.responses[0].effects, self.truth(design), strict=False)
        held = all(each.interval[0] - slack <= true <= each.interval[1] + slack for each, (true, slack) in effects)
        is_ill_advised = min(findings.to_fix, default=self.size) < self.active
        return important >= set(range(self.active)), max(important, default=0) >= self.active, held, is_ill_advised

    def rates(self, design, replications, runs):
        return np.mean([self.outcome(design, replications, seed) for seed in range(runs)], axis=0)


def slopes(x):
    return x[:, :5] @ [2, -2, 2, -2, 2]


def ishigami(x):
    x = 2 * np.pi * x
    return np.sin(x[:, 0]) + 7 * np.sin(x[:, 1]) ** 2 + 0.1 * x[:, 2] ** 4 * np.sin(x[:, 0])


def exact(x, mean, rng, shared):
    return mean


def lognormal(x, mean, rng, shared):
    return mean + 2 * (rng.lognormal(size=len(x)) - np.exp(0.5)) / np.sqrt(np.e * (np.e - 1))


WORLDS = {
    "five slopes of 2 deltas": World(slopes),
    "and the others 0.2 deltas each": World(lambda x: slopes(x) + 0.2 * x[:, 5:].sum(axis=1)),
    "noise that seeds share, slopes that vary by seed": World(
        slopes, observed=lambda x, mean, rng, shared: mean + 9 * shared[:, -1] + 0.7 * (x * shared[:, :-1]).sum(1)
    ),
    "lognormal noise": World(slopes, observed=lognormal),
    "noise that grows with an idle variable": World(
        slopes, observed=lambda x, mean, rng, shared: mean + (1.6 + 2.4 * x[:, 9]) * rng.normal(size=len(x))
    ),
    "a sixth and seventh act only together": World(lambda x: 2 * slopes(x) + 24 * x[:, 5] * x[:, 6], active=7),
    "likewise, under much noise that seeds share": World(
        lambda x: 2 * slopes(x) + 12 * x[:, 5] * x[:, 6],
        observed=lambda x, mean, rng, shared: mean + 10 * shared[:, -1] + rng.normal(size=len(x)) / 2,
        active=7,
    ),
    "very skewed noise that a variable multiplies": World(
        lambda x: np.exp(1.125) * (2.5 + 3 * x[:, 0]),
        observed=lambda x, mean, rng, shared: (2.5 + 3 * x[:, 0]) * np.exp(1.5 * shared[:, -1]),
        active=1,
        size=8,
    ),
    "a sixth is purely curved, by 4 deltas": World(lambda x: 2 * slopes(x) + 16 * x[:, 5] ** 2, active=6),
    "effects that multiply": World(
        lambda x: 8 * np.exp(slopes(x) / 2), observed=lambda x, mean, rng, _: mean * rng.gamma(25, 0.04, len(x))
    ),
    "four choices, of which one differs": World(
        lambda x: 2 * slopes(x) + 5 * (np.abs(x[:, 5] - 1 / 6) < 0.01), active=6, choices={5: 4, 6: 3, 7: 5}
    ),
    "pass or fail, times 10": World(
        lambda x: 10 / (1 + np.exp(2 - 2 * slopes(x))),
        observed=lambda x, mean, rng, shared: 10.0 * (10 * rng.random(len(x)) < mean),
    ),
    "no noise, 8 variables, three-way interactions": World(
        lambda x: 2 * slopes(x) + 20 * x[:, 0] * x[:, 1] * (x[:, 2] + x[:, 3]), observed=exact, size=8
    ),
}
