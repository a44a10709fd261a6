"""Five years of a fleet of reusable launch vehicles, each overhauled by nine crews after every flight.

A reconstruction. A NASA study of optimization under chance constraints gives the decision, the cost and
the two constraints, but not its model, so the schedule and the work are ours. We schedule 144 launches,
since with exactly 140 a mean of "at least 140" could hold only with equality, and never be shown.

Inputs:     vehicles, c1 to c9 (people in each crew)
Outputs:    delay (mean hours from a scheduled launch to the real one), missions (completed in five years)
Randomness: one stream for aborted flights, and one for each subsystem's work
"""

from random import Random

import simpy

HOURS = 5 * 365 * 24
LAUNCHES = 144
FLIGHT_HOURS, PAD_HOURS = 7 * 24, 48
CHANCE_OF_ABORT = 0.01
WORK = [1500, 2600, 900, 2000, 1200, 3000, 700, 1800, 1100]  # mean person-hours for each subsystem


def simulate(inputs: dict) -> dict:
    env = simpy.Environment()
    vehicles = simpy.Resource(env, inputs["vehicles"])
    crews = [simpy.Resource(env) for _ in WORK]  # a crew works on one vehicle at a time
    aborts = Random(f"{inputs['seed']}/aborts")
    streams = [Random(f"{inputs['seed']}/work/{index}") for index in range(len(WORK))]
    delays, completed = [], []

    def overhaul(index: int, work: float):
        with crews[index].request() as turn:
            yield turn
            yield env.timeout(work / inputs[f"c{index + 1}"] ** 0.9)  # a larger crew gets in its own way

    def mission(scheduled: float, aborted: bool, work: list[float]):
        yield env.timeout(scheduled)
        with vehicles.request() as vehicle:
            yield vehicle
            delays.append(env.now - scheduled)
            yield env.timeout(FLIGHT_HOURS)
            completed.append(env.now <= HOURS and not aborted)
            yield env.all_of([env.process(overhaul(index, hours)) for index, hours in enumerate(work)])
            yield env.timeout(PAD_HOURS)

    for number in range(LAUNCHES):
        work = [stream.gammavariate(8, mean / 8) for stream, mean in zip(streams, WORK, strict=True)]
        env.process(mission(number * HOURS / LAUNCHES, aborts.random() < CHANCE_OF_ABORT, work))
    env.run()
    return {"delay": sum(delays) / LAUNCHES, "missions": sum(completed)}
