"""Two years of tankers that carry liquefied natural gas from a plant to a receiving terminal.

A reconstruction. Boesel, Nelson and Ishii (2003, section 1) name the decisions and a cost criterion, but
give no model, so every figure here is ours. Volumes are in thousands of cubic metres, and times in days.

Inputs:     tankers, tanker_size, jetties, plant_tank, terminal_tank, speed (knots), loading (full or available)
Outputs:    shortfall (demand not met in a year), fuel (millions of dollars a year)
Randomness: one stream for each tanker's weather, one for demand, and one for the plant's outages
"""

from random import Random

import simpy

YEARS, WARM_UP = 2, 60
MILES = 3000
PRODUCTION, MEAN_DEMAND = 27, 24  # a day
PUMPING = 110  # a day, at each jetty


class Chain:
    def __init__(self, inputs: dict) -> None:
        self.env, self.inputs = simpy.Environment(), inputs
        self.jetties = simpy.Resource(self.env, inputs["jetties"])
        self.at_plant, self.at_terminal = inputs["plant_tank"] / 2, inputs["terminal_tank"] / 2
        self.shortfall = self.fuel = 0.0
        self.env.process(self.days())
        for number in range(inputs["tankers"]):
            self.env.process(self.tanker(number))

    def days(self):
        demands, outages = (Random(f"{self.inputs['seed']}/{name}") for name in ("demand", "outages"))
        while True:
            yield self.env.timeout(1)
            produced = 0 if outages.random() < 0.03 else PRODUCTION
            self.at_plant = min(self.at_plant + produced, self.inputs["plant_tank"])
            demand = demands.gammavariate(16, MEAN_DEMAND / 16)
            self.shortfall += max(demand - self.at_terminal, 0) * (self.env.now > WARM_UP)
            self.at_terminal = max(self.at_terminal - demand, 0)

    def tanker(self, number: int):
        weather, size = Random(f"{self.inputs['seed']}/weather/{number}"), self.inputs["tanker_size"]
        yield self.env.timeout(5 * number)
        while True:
            with self.jetties.request() as berth:
                yield berth
                cargo = 0.0
                while cargo < (size if self.inputs["loading"] == "full" else 0.6 * size):
                    yield self.env.timeout(0.5)
                    pumped = min(self.at_plant, PUMPING / 2, size - cargo)
                    self.at_plant, cargo = self.at_plant - pumped, cargo + pumped
                pumped = min(self.at_plant, size - cargo)
                self.at_plant, cargo = self.at_plant - pumped, cargo + pumped
                yield self.env.timeout(1 + pumped / PUMPING)
            yield self.voyage(weather)
            while cargo > 0:
                yield self.env.timeout(0.5)
                pumped = min(cargo, PUMPING / 2, self.inputs["terminal_tank"] - self.at_terminal)
                self.at_terminal, cargo = self.at_terminal + pumped, cargo - pumped
            yield self.voyage(weather)

    def voyage(self, weather: Random):
        speed = self.inputs["speed"]
        days = MILES / (24 * speed) + weather.expovariate(1 / 1.2)
        self.fuel += (
            days * 0.04 * (speed / 17) ** 3 * (self.inputs["tanker_size"] / 140) ** 0.6 * (self.env.now > WARM_UP)
        )
        return self.env.timeout(days)


def simulate(inputs: dict) -> dict:
    chain = Chain(inputs)
    chain.env.run(until=WARM_UP + 365 * YEARS)
    return {"shortfall": chain.shortfall / YEARS, "fuel": chain.fuel / YEARS}
