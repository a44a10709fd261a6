"""Settings that span decades, among choices that bring settings of their own. `Conditional` finds the optima."""

import math

from scipy.special import gammainc, ndtr

from tests.benchmarks.kinds.conditional import Choice, Conditional, Number
from tests.benchmarks.kinds.normal_loss import positive_part


class Maintenance(Conditional):
    """A fleet's hourly cost of upkeep, renewals, spares, repairs and lost output, by renewal-reward approximations.

    Lives are Weibull. An inspection can find a defect in the exponential delay before it becomes a failure.
    """

    deviation, correlation = 2.0, 0.3
    variables = {  # noqa: RUF012
        "policy": Choice(("age", "inspect", "monitor")),
        "age": Number(100.0, 20000.0, log=True, when=("policy", "age")),
        "interval": Number(5.0, 5000.0, log=True, when=("policy", "inspect")),
        "method": Choice(("visual", "ultrasonic"), when=("policy", "inspect")),
        "alarm": Number(0.0, 5.0, when=("policy", "monitor")),
        "service": Number(10.0, 5000.0, log=True),
        "speed": Number(0.6, 1.6),
        "spares": Number(10, 5000, log=True, integer=True),
        "repair": Choice(("own", "contract")),
        "fitters": Number(1, 100, log=True, integer=True, when=("repair", "own")),
        "response": Number(1.0, 200.0, log=True, when=("repair", "contract")),
    }

    def __init__(self, rng):
        self.fleet, self.life, self.shape = rng.uniform([300, 1500, 1.8], [700, 4000, 3.5]).tolist()
        self.fouling, self.strain, self.warning = rng.uniform([400, 3, 0.05], [1500, 5, 0.2]).tolist()
        self.part, self.damage, self.lead = rng.uniform([2000, 10000, 200], [5000, 30000, 800]).tolist()
        self.margin, self.signal, self.sensors = rng.uniform([15, 2.5, 1.5], [25, 4, 4]).tolist()
        self.wage, self.callout = rng.uniform([30, 600], [60, 1500]).tolist()

    def renewal(self, values):
        """A part's mean hours in use, the chance that they end in failure, and the hourly cost of watching it."""
        scale = self.life / values["speed"] ** self.strain / (1 + values["service"] / self.fouling)
        life = scale * math.gamma(1 + 1 / self.shape)
        if values["policy"] == "age":
            hazard = (values["age"] / scale) ** self.shape
            return life * float(gammainc(1 / self.shape, hazard)), -math.expm1(-hazard), 0.0
        if values["policy"] == "inspect":
            finds, price = {"visual": (0.5, 60), "ultrasonic": (0.9, 150)}[values["method"]]
            delays = values["interval"] / (self.warning * life)
            caught = finds * -math.expm1(-delays) / delays / (1 - (1 - finds) * math.exp(-delays))
            watching = price / values["interval"]
        else:
            caught = float(ndtr(self.signal - values["alarm"]))
            watching = self.sensors + 20 * float(ndtr(-values["alarm"]))
        return life * (1 - self.warning * caught), 1 - caught, watching

    def mean(self, values):
        hours, failed, watching = self.renewal(values)
        rate, work, price = self.fleet / hours, 8 + 24 * failed, self.part + self.damage * failed
        on_order, busy, fixed = rate * self.lead, rate * work, 3e-5 * self.part * values["spares"]
        down = work + float(positive_part(on_order - values["spares"], math.sqrt(on_order))) / rate
        if values["repair"] == "own":
            down += 4 * float(positive_part(busy - values["fitters"], math.sqrt(busy))) / rate
            fixed += self.wage * values["fitters"]
        else:
            down += values["response"]
            price += self.callout * (1 + 8 / values["response"])
        # Output is lost against a fleet that never stops at the top speed.
        earned = self.margin * values["speed"] - price / hours - watching - 100 / values["service"]
        return fixed + self.fleet * (self.margin * self.variables["speed"].high - earned * hours / (hours + down))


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
