"""A year in an emergency room, patient by patient. One replication takes a few seconds.

The model and all its figures are ours, and describe no real hospital. A patient is seen by a triage nurse, waits for a
bed, and then for a doctor. Some need tests, and keep their bed meanwhile. One who waits too long for a bed goes home.
"""

import math
from random import Random

import simpy

DAYS, DAY = 365, 24 * 60  # the second is in minutes
PATIENTS_A_DAY = 100
URGENT, ROUTINE, OFF_DUTY = 0, 1, -1  # priorities


def simulate(nurses, beds, day_doctors, night_doctors, seed):
    world = simpy.Environment()
    triage, ward = simpy.Resource(world, nurses), simpy.PriorityResource(world, beds)
    doctors = simpy.PriorityResource(world, max(day_doctors, night_doctors))
    waits, left = [], []

    def patient(priority, patience, to_triage, to_treat, to_test):
        arrived = world.now
        with triage.request() as nurse:
            yield nurse
            yield world.timeout(to_triage)
        with ward.request(priority) as bed:
            yield bed | world.timeout(patience)
            if not bed.triggered:
                left.append(world.now)
                return
            with doctors.request(priority) as doctor:
                yield doctor
                waits.append(world.now - arrived - to_triage)
                yield world.timeout(to_treat)
            yield world.timeout(to_test)

    def arrivals():
        # Each source of randomness has a stream, so that all designs meet the same patients.
        times, needs = Random(f"{seed}/times"), Random(f"{seed}/needs")
        peak = 1.6 * PATIENTS_A_DAY / DAY * Random(f"{seed}/year").lognormvariate(0, 0.04)
        while True:
            yield world.timeout(times.expovariate(peak))
            if 1.6 * times.random() < 1 + 0.6 * math.sin(2 * math.pi * (world.now / DAY - 0.35)):
                is_urgent, needs_tests = needs.random() < 0.2, needs.random() < 0.45
                patience = needs.uniform(60, 240) + DAY * is_urgent
                minutes = needs.gammavariate(4, 2.5), needs.gammavariate(2, 18), needs.gammavariate(3, 50) * needs_tests
                world.process(patient(URGENT if is_urgent else ROUTINE, patience, *minutes))

    def shifts():
        while True:
            for on_duty, hours in ((night_doctors, 8), (day_doctors, 12), (night_doctors, 4)):
                absent = [doctors.request(OFF_DUTY) for _ in range(doctors.capacity - on_duty)]
                yield world.timeout(60 * hours)
                for request in absent:
                    doctors.release(request) if request.triggered else request.cancel()

    world.process(arrivals())
    world.process(shifts())
    world.run(DAYS * DAY)
    return {"wait": sum(waits) / len(waits), "left_unseen": len(left)}
