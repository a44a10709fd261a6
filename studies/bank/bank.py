"""A day at a bank, with its own number of tellers in the morning, at lunchtime and in the afternoon.

A reconstruction. A NASA study of optimization under chance constraints sketches the problem (least
waiting, with limits on idle time and salaries) but has no model, so all the figures are ours.

Inputs:     morning, lunch, afternoon (tellers in each three-hour shift)
Outputs:    wait (mean minutes in the queue), idle (mean minutes in each teller's hour)
Randomness: one stream for arrivals, and one for service times
"""

from random import Random

import simpy

SHIFT_MINUTES = 180
CUSTOMERS_PER_MINUTE = {"morning": 0.45, "lunch": 0.95, "afternoon": 0.65}
MEAN_SERVICE = 4.0


def simulate(inputs: dict) -> dict:
    env = simpy.Environment()
    queue = simpy.Store(env)
    arrivals, services = Random(f"{inputs['seed']}/arrivals"), Random(f"{inputs['seed']}/services")
    waits, idle = [], []

    def customers():
        for rate in CUSTOMERS_PER_MINUTE.values():
            end = env.now + SHIFT_MINUTES
            while env.now + (gap := arrivals.expovariate(rate)) < end:
                yield env.timeout(gap)
                queue.put((env.now, services.gammavariate(2, MEAN_SERVICE / 2)))
            yield env.timeout(end - env.now)

    def teller(start: float, closes_the_bank: bool):
        yield env.timeout(start)
        shift_over = env.timeout(SHIFT_MINUTES)
        while not shift_over.processed or (closes_the_bank and queue.items):
            with queue.get() as customer:
                since = env.now
                yield customer | shift_over
                idle.append(env.now - since)
            if customer.triggered:
                arrived, service = customer.value
                waits.append(env.now - arrived)
                yield env.timeout(service)

    env.process(customers())
    for number, shift in enumerate(CUSTOMERS_PER_MINUTE):
        for _ in range(inputs[shift]):
            env.process(teller(number * SHIFT_MINUTES, shift == "afternoon"))
    env.run()
    teller_hours = sum(inputs[shift] for shift in CUSTOMERS_PER_MINUTE) * SHIFT_MINUTES / 60
    return {"wait": sum(waits) / len(waits), "idle": sum(idle) / teller_hours}
