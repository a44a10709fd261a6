"""A day in a walk-in clinic, patient by patient. Each takes the first free bed, and is then treated by a nurse.

The model and all its figures are ours. Patients are seen in turn. After treatment the nurse moves on, while the patient
rests in the bed. The doors close after ten hours, and everyone who has come by then is seen.

Inputs:     beds, nurses
Outputs:    mean_wait (minutes from arrival to treatment), overtime (minutes that the last patient stays after closing)
Randomness: one stream each for how busy the day is, the arrivals, the treatments and the rests
"""

import heapq
from random import Random

PATIENTS_AN_HOUR = [10, 14, 16, 14, 11, 10, 12, 14, 12, 8]
MEAN_TREATMENT, MEAN_REST = 20, 30  # minutes


def patients(seed):
    """Each one's arrival, treatment and rest. All are drawn, so that every design meets the same patients."""
    day, gaps, treatment, rest = (Random(f"{seed}/{name}") for name in ("day", "arrivals", "treatment", "rest"))
    busyness = day.gammavariate(200, 1 / 200)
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


def simulate(beds, nurses, seed):
    waits, departures = zip(*visits(beds, nurses, patients(seed)), strict=True)
    return {"mean_wait": sum(waits) / len(waits), "overtime": max(max(departures) - 60 * len(PATIENTS_AN_HOUR), 0)}
