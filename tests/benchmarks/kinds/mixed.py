"""Settings that span decades, among choices that bring settings of their own. `Conditional` finds the optima."""

import math

from tests.benchmarks.kinds.conditional import Choice, Conditional, Number
from tests.benchmarks.kinds.normal_loss import positive_part


class Training(Conditional):
    """A stylized validation error in percent. It has a plateau where training diverges or never gets going."""

    deviation, correlation = 2.0, 0.3
    variables = {  # noqa: RUF012
        "rate": Number(1e-5, 1.0, log=True),
        "decay": Number(1e-7, 0.1, log=True),
        "batch": Number(8, 1024, log=True, integer=True),
        "width": Number(16, 2048, log=True, integer=True),
        "dropout": Number(0.0, 0.8),
        "optimizer": Choice(("sgd", "adam", "rmsprop")),
        "momentum": Number(0.0, 0.98, when=("optimizer", "sgd")),
        "epsilon": Number(1e-9, 0.01, log=True, when=("optimizer", "adam")),
        "schedule": Choice(("constant", "annealed")),
        "shape": Choice(("cosine", "steps"), when=("schedule", "annealed")),
        "drop": Number(0.01, 0.9, log=True, when=("shape", "steps")),
    }

    def __init__(self, rng):
        lowest = {"sgd": -1.3, "adam": -3.5, "rmsprop": -3.8}
        self.rates = {optimizer: power + rng.uniform(0, 1.1) for optimizer, power in lowest.items()}
        self.handicaps = {name: rng.uniform(0, 0.25) for name in (*lowest, "cosine", "steps")}
        powers = rng.uniform([-5.5, 1.4, 2.0, -8, -1.3], [-2.5, 2.4, 2.9, -4, -0.6]).tolist()
        self.decay, self.batch, self.width, self.epsilon, self.drop = powers
        self.dropout, self.momentum, self.floor = rng.uniform([0.1, 0.7, 4], [0.4, 0.93, 10]).tolist()

    def mean(self, values):
        power = {name: math.log10(values[name]) for name in ("rate", "decay", "batch", "width")}
        optimizer, batch, width = values["optimizer"], power["batch"] - self.batch, power["width"] - self.width
        # Decades by which the effective step is too long. Larger batches bear longer ones.
        step = power["rate"] - self.rates[optimizer] - (1.0 if optimizer == "sgd" else 0.5) * batch + 0.3 * width
        harm = self.handicaps[optimizer]
        if optimizer == "sgd":
            step -= math.log10(1 - values["momentum"]) + 0.5
            harm += 0.2 * math.log10((1 - values["momentum"]) / (1 - self.momentum)) ** 2
        if optimizer == "adam":
            epsilon = math.log10(values["epsilon"]) - self.epsilon
            step -= 0.3 * math.log10(1 + 10 ** (epsilon - 1))
            harm += 0.01 * epsilon**2
        if values["schedule"] == "constant":
            step, harm = step + 0.4, harm + 0.35
        else:
            harm += self.handicaps[values["shape"]]
        if values["shape"] == "steps":
            harm += 0.3 * (math.log10(values["drop"]) - self.drop) ** 2
        decay = power["decay"] - self.decay + 0.5 * step
        dropout = values["dropout"] - self.dropout - 0.15 * width + 0.04 * math.tanh(decay)
        harm += (1.2 if step > 0 else 0.4) * step**2 + 0.25 * batch**2 + (0.2 if width > 0 else 0.7) * width**2
        harm += (0.2 * decay**2 if decay > 0 else 0.3 * math.tanh(decay / 2) ** 2) + 3 * dropout**2
        return self.floor + 60 * harm / (harm + 8)


class Replenishment(Conditional):
    """A part's yearly cost of orders, freight, stock, shortages and defects, by the textbook's approximations."""

    deviation, correlation = 2.5, 0.7
    variables = {  # noqa: RUF012
        "review": Choice(("continuous", "periodic")),
        "lot": Number(10, 20000, log=True, integer=True, when=("review", "continuous")),
        "days": Number(0.5, 200.0, log=True, when=("review", "periodic")),
        "safety": Number(0.0, 4.0),
        "smoothing": Number(0.001, 1.0, log=True),
        "inspected": Number(0.001, 1.0, log=True),
        "freight": Choice(("sea", "rail", "air")),
        "shortage": Choice(("wait", "expedite")),
        "rushed": Number(0.0, 1.0, when=("shortage", "expedite")),
        "courier": Choice(("spot", "contract"), when=("shortage", "expedite")),
        "reserved": Number(1, 5000, log=True, integer=True, when=("courier", "contract")),
    }

    def __init__(self, rng):
        self.demand, self.holding, self.ordering = rng.uniform([15, 8, 100], [60, 20, 500]).tolist()
        self.fine, self.drift, self.defects = rng.uniform([60, 0.04, 0.5], [150, 0.15, 1.5]).tolist()
        self.spread, self.monitoring = self.demand * rng.uniform(0.5, 0.9), rng.uniform(300, 1500)
        self.lead = {"sea": rng.uniform(30, 50), "rail": rng.uniform(14, 22), "air": rng.uniform(2, 5)}
        self.rates = {"sea": rng.uniform(0.2, 0.4), "rail": rng.uniform(0.6, 1.0), "air": rng.uniform(1.3, 1.9)}

    def mean(self, values):
        yearly, periodic, smoothing = 365 * self.demand, values["review"] == "periodic", values["smoothing"]
        lot = self.demand * values["days"] if periodic else values["lot"]
        exposed = self.lead[values["freight"]] + (values["days"] if periodic else 0) + 10 * values["inspected"]
        # Exponential smoothing of a drifting level: too little lags, and too much follows the noise.
        level_error = (smoothing + self.drift**2 / smoothing) / (2 - smoothing)
        spread = self.spread * math.sqrt(exposed + level_error * exposed**2)
        short = yearly * min(1.0, spread * float(positive_part(-values["safety"], 1.0)) / lot)
        cost = self.ordering * yearly / lot + self.holding * (lot / 2 + values["safety"] * spread)
        cost += yearly * self.rates[values["freight"]] + (0 if periodic else self.monitoring)
        caught = 1 - math.exp(-values["inspected"] * lot / 20)  # the share of bad lots that a sample gives away
        cost += yearly * (2 * values["inspected"] + self.defects * (1 - caught))
        if values["shortage"] == "wait":
            return cost + self.fine * short
        rushed, price = short * values["rushed"], self.fine * (0.25 + 0.5 * values["rushed"])
        if values["courier"] == "contract":
            price *= 1 - 0.6 * values["reserved"] / (values["reserved"] + rushed)
            cost += 150 + 0.06 * self.fine * values["reserved"]
        return cost + 400 + price * rushed + self.fine * (short - rushed)
