"""The whole flow line, beside the published figures of two procedures for very many systems."""

from functools import cache

import numpy as np

from tests.support.studies import example_model

DELTA = 0.1
MODEL = example_model("flow-line", "flow_line.py")
BANK = 2000


def throughput(total, rate1, rate2, buffer2, seed):
    inputs = {"total": total, "rate1": rate1, "rate2": rate2, "buffer2": buffer2, "seed": seed}
    return MODEL.simulate(inputs)["throughput"]


@cache
def _work():
    return np.stack([MODEL.work(seed) for seed in range(BANK)], axis=-1)


@cache
def banked(total, rate1, rate2, buffer2):
    """The example's outputs on the seeds from 0 to BANK, all at once."""
    left = np.zeros((3, len(_work()) + 1, BANK))  # by station and job, after a row of zeros
    rates = np.array([rate1, rate2, total - rate1 - rate2])[:, None]
    for job, work in enumerate(_work(), start=1):
        times = work / rates
        left[0, job] = np.maximum(left[0, job - 1] + times[0], left[1, max(job - buffer2, 0)])
        served = np.maximum(left[0, job], left[1, job - 1]) + times[1]
        left[1, job] = np.maximum(served, left[2, max(job - (total - buffer2), 0)])
        left[2, job] = np.maximum(left[1, job], left[2, job - 1]) + times[2]
    outputs = MODEL.MEASURED / (left[2, -1] - left[2, -1 - MODEL.MEASURED])
    assert np.isclose(outputs[7], throughput(total, rate1, rate2, buffer2, 7))
    return outputs
