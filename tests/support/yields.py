"""Families of designs that pass or fail a specification, in which hardly any random design ever passes."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import yaml
from scipy.optimize import minimize
from scipy.special import log_ndtr

from tests.support.in_process import run_whole

_DRAWS = 20_000  # of the disturbances, behind a true yield
_RANDOM_STARTS, _SMOOTH_DRAWS, _REFINED = 30, 300, 2  # of the search for the best yield


@dataclass
class YieldProblem:
    ranges: dict  # each variable's least and greatest value
    is_logarithmic: bool
    condition: str
    outputs: Callable  # of a design, and of standard normal disturbances with a row for each replication
    margins: Callable  # of those outputs: the condition written again, as values that must not be negative
    disturbances: int
    good: np.ndarray  # a design near the best

    def sections(self):
        kind = {"scale": "log"} if self.is_logarithmic else {"continuous": True}
        variables = {name: {"min": low, "max": high, **kind} for name, (low, high) in self.ranges.items()}
        return {"variables": variables, "simulator": {"command": "unused"}, "objective": {"maximize": self.condition}}

    def design(self, variables):
        return np.array([variables[name] for name in self.ranges], float)

    def simulate(self, inputs):
        noise = np.random.default_rng(inputs["seed"]).normal(size=(1, self.disturbances))
        return {name: float(values[0]) for name, values in self.outputs(self.design(inputs), noise).items()}

    @cached_property
    def _noise(self):
        return np.random.default_rng(0).normal(size=(_DRAWS, self.disturbances))

    def _margins(self, design, draws):
        return np.array(self.margins(**self.outputs(design, self._noise[:draws])))

    def true_yield(self, design, draws=_DRAWS):
        return float((self._margins(design, draws) >= 0).all(axis=0).mean())

    def _at(self, shares):
        low, high = np.array(list(self.ranges.values()), float).T
        return low * (high / low) ** shares if self.is_logarithmic else low + (high - low) * shares

    def best_yield(self, *starts):
        """By simplex searches on the true yield, from these, a known good design, and the best of other basins."""
        return max(map(self._climbed, (*starts, self.good, *self._best_basins())))

    def _best_basins(self):
        """Gradient searches from random designs, on the yield that normal and independent margins would have."""

        def loss(shares):
            margins = self._margins(self._at(shares), _SMOOTH_DRAWS)
            return np.log1p(-log_ndtr(margins.mean(axis=1) / (margins.std(axis=1) + 1e-9)).sum())

        starts = np.random.default_rng(0).random((_RANDOM_STARTS, len(self.ranges)))
        ends = [self._at(minimize(loss, start, bounds=[(0, 1)] * len(start)).x) for start in starts]
        return sorted(ends, key=self.true_yield)[-_REFINED:]

    def _climbed(self, design):
        scale, rng = np.log if self.is_logarithmic else np.asarray, np.random.default_rng(0)
        low, high = scale(np.array(list(self.ranges.values()), float).T)
        shares = (scale(design) - low) / (high - low)

        def loss(shares):
            return -self.true_yield(self._at(shares.clip(0, 1)), _DRAWS // 5)

        for size in (0.01, 0.1, 0.03, 0.1, 0.01, 0.003):
            simplex = np.vstack([shares, shares + size * rng.normal(size=(len(low), len(low)))])
            found = minimize(loss, shares, method="Nelder-Mead", options={"initial_simplex": simplex, "maxfev": 300})
            shares = found.x.clip(0, 1)
        return max(self.true_yield(self._at(shares)), self.true_yield(design))

    def share_that_ever_pass(self, designs=2000):
        """Of random designs, in 100 replications each."""
        shares = np.random.default_rng(0).random((designs, len(self.ranges)))
        return float(np.mean([self.true_yield(self._at(each), 100) > 0 for each in shares]))


def _within(values, band):
    return band - values, band + values


def low_pass_filter(rng):
    """A Sallen-Key stage with 1% resistors and 2% capacitors: a band for its corner, little peaking, a steep fall."""
    corner = round(float(np.exp(rng.uniform(np.log(500), np.log(4000)))))
    band, stop = round(corner * rng.uniform(0.028, 0.036), 1), round(rng.uniform(27.5, 27.9), 2)

    def outputs(design, noise):
        r1, r2, c1, c2 = (design * (1 + np.array([0.01, 0.01, 0.02, 0.02]) * noise)).T * [[1e3], [1e3], [1e-9], [1e-9]]
        time = np.sqrt(r1 * r2 * c1 * c2)
        quality, natural = time / (c2 * (r1 + r2)), 1 / (2 * np.pi * time)
        bend, far, peaked = 1 - 1 / (2 * quality**2), 5 * corner / natural, np.maximum(quality, 0.5**0.5)
        return {
            "fc": natural * np.sqrt(1 / (np.hypot(bend, 1) - bend)),
            "peak": 20 * np.log10(peaked / np.sqrt(1 - 1 / (4 * peaked**2))).clip(0),
            "stop": -10 * np.log10((1 - far**2) ** 2 + (far / quality) ** 2),
        }

    return YieldProblem(
        {"r1": (1, 100), "r2": (1, 100), "c1": (1, 470), "c2": (1, 470)},
        True,
        f"abs(fc - {corner}) <= {band} and peak <= 0.1 and stop <= -{stop}",
        outputs,
        lambda fc, peak, stop, limit=stop: [*_within(fc - corner, band), 0.1 - peak, -limit - stop],
        4,
        np.array([10, 10, 22_900 / corner, 11_000 / corner]),
    )


def coil_spring(rng):
    """A rate within a band, at a bounded stress and mass. Thin wire is made less exactly, and so has a lower yield."""
    good = np.array([rng.uniform(3, 6), rng.uniform(25, 50), rng.uniform(6, 14)])

    def outputs(design, noise):
        wire, coil, turns = (design + noise[:, :3] * [0.025, 0.25, 0.1]).T
        index = np.maximum(coil / wire, 1.1)
        return {
            "rate": 79_000 * (1 + 0.015 * noise[:, 3]) * wire**4 / (8 * coil**3 * turns),
            "stress": (4 * index + 2) / (4 * index - 3) * 8 * 300 * (1 + 0.02 * noise[:, 4]) * coil / (np.pi * wire**3),
            "mass": 7.85e-3 * np.pi**2 / 4 * wire**2 * coil * (turns + 2),
        }

    usual = {name: values[0] for name, values in outputs(good, np.zeros((1, 5))).items()}
    low, high, most, heaviest = (round(usual[name] * by, 2) for name, by in SPRING_LIMITS)
    return YieldProblem(
        {"wire": (1, 10), "coil": (12, 90), "turns": (3, 30)},
        False,
        f"{low} <= rate <= {high} and stress <= {most} and mass <= {heaviest}",
        outputs,
        lambda rate, stress, mass: [rate - low, high - rate, most - stress, heaviest - mass],
        5,
        good,
    )


SPRING_LIMITS = (("rate", 0.94), ("rate", 1.06), ("stress", 1.03), ("mass", 1.01))


def process_window(rng):
    """Six settings, and four curved qualities in unlike units. The noise is least at one end of one setting."""
    good, units = rng.uniform(0.25, 0.75, 6), 10.0 ** rng.integers(-2, 4, 4)
    slopes, bends = rng.normal(size=(6, 4)), rng.normal(size=(6, 4))
    calming = rng.choice([-1, 1]) * np.eye(6)[rng.integers(6)]

    def outputs(design, noise):
        x = design - good
        qualities = x @ slopes + (x @ bends) ** 2 / 2 + 0.02 * np.exp(-calming @ x) * noise
        return dict(zip("abcd", (qualities * units).T, strict=True))

    limits = [float(f"{limit:.3g}") for limit in units * rng.uniform(0.035, 0.045, 4)]
    return YieldProblem(
        {f"x{axis}": (0, 1) for axis in range(6)},
        False,
        "abs(a) <= {} and abs(b) <= {} and abs(c) <= {} and d <= {}".format(*limits),
        outputs,
        lambda a, b, c, d: [*_within(a, limits[0]), *_within(b, limits[1]), *_within(c, limits[2]), limits[3] - d],
        4,
        good,
    )


FAMILIES = {"low-pass filter, 4": low_pass_filter, "coil spring, 3": coil_spring, "process window, 6": process_window}


def instance(family, number):
    return FAMILIES[family](np.random.default_rng([list(FAMILIES).index(family), number]))


def whole_study(problem, budget, seed, **sections):
    """The JSON result of a study with one budget for the search and the selection."""
    text = yaml.safe_dump(problem.sections() | {"budget": budget, "seed": seed} | sections, sort_keys=False)
    with tempfile.TemporaryDirectory() as folder:
        return run_whole(text, Path(folder, "x.db"), problem.simulate, {})[0]
