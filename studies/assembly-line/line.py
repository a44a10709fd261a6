"""An engine assembly line: five stations in a row, with a buffer between each pair.

A reconstruction. Boesel, Nelson and Ishii (2003, section 5) give the four buffers, their ranges, the
two weeks and the form of the cost. They do not publish the model, so the stations, their times and
their breakdowns are ours.

Inputs:     the four buffers' capacities
Outputs:    engines (built in two weeks), blocked (the share of time that stations wait for space)
Randomness: for each station, one stream for its cycle times and one for its breakdowns
"""

from random import Random

import simpy

MINUTES = 2 * 5 * 8 * 60  # two weeks of five 8-hour days
WARM_UP = 240
# For each station, in minutes: the mean cycle, the mean work between breakdowns, the mean repair.
STATIONS = [(3.0, 60, 6), (3.2, 90, 6), (3.0, 45, 7), (3.3, 120, 5), (3.0, 60, 6)]


class Line:
    def __init__(self, capacities: list[int], seed: int) -> None:
        self.env = simpy.Environment()
        self.seed = seed
        self.buffers = [simpy.Container(self.env, capacity) for capacity in capacities]
        self.engines = 0
        self.blocked = 0.0
        for index in range(len(STATIONS)):
            self.env.process(self.station(index))

    def station(self, index: int):
        # With a stream for each source, a station's n-th engine takes equally long whatever the
        # buffers are, so two designs on one seed differ by their design and little else.
        cycles = Random(f"{self.seed}/cycle/{index}")
        breakdowns = Random(f"{self.seed}/breakdown/{index}")
        cycle, between_breakdowns, repair = STATIONS[index]
        until_breakdown = breakdowns.expovariate(1 / between_breakdowns)
        while True:
            if index > 0:
                yield self.buffers[index - 1].get(1)
            minutes = cycles.gammavariate(4, cycle / 4)
            until_breakdown -= minutes
            while until_breakdown < 0:
                minutes += breakdowns.expovariate(1 / repair)
                until_breakdown += breakdowns.expovariate(1 / between_breakdowns)
            yield self.env.timeout(minutes)
            finished = self.env.now
            if index < len(self.buffers):
                yield self.buffers[index].put(1)
                self.blocked += max(0, self.env.now - max(finished, WARM_UP))
            elif finished > WARM_UP:
                self.engines += 1


def simulate(inputs: dict) -> dict:
    line = Line([inputs[f"buffer{number}"] for number in (1, 2, 3, 4)], inputs["seed"])
    line.env.run(until=WARM_UP + MINUTES)
    return {"engines": line.engines, "blocked": line.blocked / (MINUTES * len(line.buffers))}
