"""A system's outputs on all the seeds from 0 to BANK at once, for three outside models. Larger is better.

`real_searches` checks each bank against the model's own code.
"""

from functools import cache
from random import Random

import numpy as np

from tests.support.studies import example_model

BANK = 2000
FLOW_LINE = example_model("flow-line", "flow_line.py")
_WARM_UP, _DAYS = 20, 120
_ARCS = [(1, 2), (1, 3), (2, 3), (2, 4), (2, 6), (3, 6), (4, 5), (4, 7), (5, 6), (5, 8), (6, 9), (7, 8), (8, 9)]


@cache
def _draws(stream, count, draw):
    """As `simopt` seeds its models: a row for each draw, and a column for each seed."""
    generators = [Random(f"{seed}/{stream}") for seed in range(BANK)]
    return np.array([[draw(generator) for generator in generators] for _ in range(count)])


def _exponential(generator):
    return generator.expovariate(1)


def _lead_time(generator):
    """Poisson with mean 6, as a product of uniforms."""
    days, product = 0, generator.random()
    while product >= np.exp(-6):
        days, product = days + 1, product * generator.random()
    return days


def inventory(reorder_point, quantity):
    demands, leads, seeds = 100 * _draws(0, _DAYS, _exponential), _draws(1, _DAYS, _lead_time), np.arange(BANK)
    stock, position = np.full((2, BANK), float(reorder_point))
    arriving, orders, cost = np.zeros((_DAYS + 1 + leads.max(), BANK)), np.zeros(BANK, int), np.zeros(BANK)
    for day, demand in enumerate(demands):
        stock, position = stock + arriving[day] - demand, position - demand
        ordering = position < reorder_point
        amount = ordering * (reorder_point + quantity - position)
        arriving[day + 1 + leads[orders, seeds], seeds] += amount
        position, orders = position + amount, orders + ordering
        if day >= _WARM_UP:
            cost += 36 * ordering + 2 * amount + np.maximum(stock, 0) + 4 * np.clip(-stock, 0, demand)
    return -cost / (_DAYS - _WARM_UP)


def activity_network(*means):
    reached = np.zeros((10, BANK))
    for (start, end), mean, draws in zip(_ARCS, means, _draws(0, len(_ARCS), _exponential), strict=True):
        reached[end] = np.maximum(reached[end], reached[start] + mean * draws)
    return -reached[-1] - sum(1 / mean for mean in means)


@cache
def _work():
    return np.stack([FLOW_LINE.work(seed) for seed in range(BANK)], axis=-1)


def flow_line(total, rate1, rate2, buffer2):
    left = np.zeros((3, total, BANK))  # when each of the latest jobs left each station, in a ring
    paces, jobs = 1 / np.array([rate1, rate2, total - rate1 - rate2])[:, None], len(_work())
    for job, work in enumerate(_work()):
        times, now, last = work * paces, job % total, (job - 1) % total
        np.maximum(left[0, last] + times[0], left[1, (job - buffer2) % total], out=left[0, now])
        served = np.maximum(left[0, now], left[1, last]) + times[1]
        np.maximum(served, left[2, (job + buffer2) % total], out=left[1, now])
        left[2, now] = np.maximum(left[1, now], left[2, last]) + times[2]
        if job == jobs - 1 - FLOW_LINE.MEASURED:
            start = left[2, now].copy()
    return FLOW_LINE.MEASURED / (left[2, now] - start)
