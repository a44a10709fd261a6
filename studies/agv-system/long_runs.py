"""Prints one long run of each of four designs, as a table for `seeker select --data FILE --layout series`."""

from plant import Plant

MINUTES = 20_000
DESIGNS = [(5, 2, "nearest"), (5, 3, "nearest"), (6, 3, "loop"), (7, 2, "oldest")]

print("system,order,wait")
for seed, (agvs, load, routing) in enumerate(DESIGNS):
    plant = Plant(agvs, load, routing, seed)
    plant.env.run(until=MINUTES)
    for number, order in enumerate(plant.orders, 1):
        print(f"{agvs} x {load} {routing},{number},{order.wait(MINUTES):.2f}")
