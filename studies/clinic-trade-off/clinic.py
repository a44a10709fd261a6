"""A fortnight in a walk-in clinic, patient by patient. A treatment starts when both a bed and a nurse are free.

The model and all its figures are ours. Patients are seen in turn. After treatment the nurse moves on, while the patient
rests in the bed. The doors close after ten hours, and everyone who has come by then is seen.
One day's wait is far from normal, so a replication is the mean of fourteen.

Inputs:     beds, nurses
Outputs:    mean_wait (minutes from arrival to treatment), overtime (minutes a day that the last patient stays on)
Randomness: one stream each for how busy a day is, the arrivals, the treatments and the rests
"""

import heapq
from random import Random
from statistics import fmean

PATIENTS_AN_HOUR = [10, 14, 16, 14, 11, 10, 12, 14, 12, 8]
MEAN_TREATMENT, MEAN_REST = 20, 30  # minutes
DAYS = 14


def patients(seed):
    """Each one's arrival, treatment and rest. All are drawn, so that every design meets the same patients."""
    crowd, gaps, treatment, rest = (Random(f"{seed}/{name}") for name in ("crowd", "arrivals", "treatment", "rest"))
    busyness = crowd.gammavariate(200, 1 / 200)
    for hour, rate in enumerate(PATIENTS_AN_HOUR):
        now = 60 * hour
        while (now := now + gaps.expovariate(busyness * rate / 60)) < 60 * (hour + 1):
            yield now, treatment.gammavariate(4, MEAN_TREATMENT / 4), rest.gammavariate(2, MEAN_REST / 2)


def visits(beds, nurses, patients):
    """Each patient's wait, and the time of leaving."""
    bed_free, nurse_free = [0.0] * beds, [0.0] * nurses
    for arrival, treatment, rest in patients:
        start = max(arrival, bed_free[0], nurse_free[0])
        heapq.heapreplace(nurse_free, start + treatment)
        heapq.heapreplace(bed_free, start + treatment + rest)
        yield start - arrival, start + treatment + rest


def day(beds, nurses, seed):
    waits, departures = zip(*visits(beds, nurses, patients(seed)), strict=True)
    return fmean(waits), max(max(departures) - 60 * len(PATIENTS_AN_HOUR), 0)


def simulate(beds, nurses, seed):
    waits, overtimes = zip(*(day(beds, nurses, f"{seed}/{number}") for number in range(DAYS)), strict=True)
    return {"mean_wait": fmean(waits), "overtime": fmean(overtimes)}
