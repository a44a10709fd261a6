"""Three stations in a row, the standard test of selection among very many systems (Ni, Ciocan, Henderson and Hunter).

Jobs never run out before the first station. Service times are exponential, and a finished job blocks its station until
the next one has room. A buffer counts the place in service. The rates add up to `total`, and so do the buffers.

Inputs:     rate1, rate2, buffer2, total
Outputs:    throughput (of 50 jobs, after 2,000 of warm-up)
Randomness: one standard exponential for each job at each station, whatever the design
"""

import numpy as np

WARM_UP, MEASURED = 2000, 50


def work(seed: int) -> np.ndarray:
    """Service times at a rate of 1: a row for each job."""
    return np.random.default_rng(seed).standard_exponential((WARM_UP + MEASURED, 3))


def simulate(inputs: dict) -> dict:
    total, buffer2 = inputs["total"], inputs["buffer2"]
    rates = inputs["rate1"], inputs["rate2"], total - inputs["rate1"] - inputs["rate2"]
    # Departures from stations 2 and 3, after a zero for each place: entry j is when there is room for job j.
    room2, room3 = [0.0] * buffer2, [0.0] * (total - buffer2)
    left1 = left2 = left3 = 0.0
    for job, (time1, time2, time3) in enumerate((work(inputs["seed"]) / rates).tolist()):
        left1 = max(left1 + time1, room2[job])
        left2 = max(max(left1, left2) + time2, room3[job])
        left3 = max(left2, left3) + time3
        room2.append(left2)
        room3.append(left3)
    return {"throughput": MEASURED / (room3[-1] - room3[-1 - MEASURED])}
