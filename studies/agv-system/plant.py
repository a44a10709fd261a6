"""Two shifts in which automated guided vehicles (AGVs) carry pallets between a warehouse and six stations.

A reconstruction. Boesel, Nelson and Ishii (2003, section 1) name the decisions, and a criterion made of investment,
utilization and waiting, but give no model. So the layout, the routing rules and every figure here are ours.
Times are in minutes and distances in metres.

Inputs:     agvs, load (the pallets that one can carry), routing (loop, nearest or oldest)
Outputs:    waits (of each order until it is picked up, in the order placed), utilization (the share of time at work)
Randomness: one stream for the orders, which every design therefore shares
"""

from dataclasses import dataclass
from math import inf
from random import Random

import simpy

MINUTES, WARM_UP = 16 * 60, 60
TRACK = 420  # once round
STOPS = (0, 45, 110, 170, 235, 300, 365)  # along the track; the first is the warehouse
ORDERS_PER_MINUTE = 1.1
SPEED, SLOWER_PER_PLACE = 60, 0.06  # a larger vehicle is slower
HANDLING = 0.5  # for each pallet on or off
GIVING_WAY = 0.035  # of a journey's time, for each other vehicle, where they may meet head on


@dataclass
class Order:
    placed: float
    origin: int
    destination: int
    picked_up: float = inf
    is_claimed: bool = False

    def wait(self, end: float) -> float:
        """One that is still there at the end has waited at least so long."""
        return min(self.picked_up, end) - self.placed


class Plant:
    def __init__(self, agvs: int, load: int, routing: str, seed: int) -> None:
        self.env, self.load, self.routing = simpy.Environment(), load, routing
        self.speed = SPEED / (1 + SLOWER_PER_PLACE * (load - 1))
        self.speed /= 1 + GIVING_WAY * (agvs - 1) * (routing != "loop")
        self.orders: list[Order] = []
        self.waiting: list[Order] = []
        self.new_order, self.at_work = self.env.event(), 0.0
        self.env.process(self.place_orders(Random(f"{seed}/orders")))
        for number in range(agvs):
            self.env.process(self.vehicle(number % len(STOPS)))

    def place_orders(self, rng: Random):
        while True:
            yield self.env.timeout(rng.expovariate(ORDERS_PER_MINUTE))
            station = rng.randrange(1, len(STOPS))
            order = Order(self.env.now, *((0, station) if rng.random() < 0.5 else (station, 0)))
            self.orders.append(order)
            self.waiting.append(order)
            placed, self.new_order = self.new_order, self.env.event()
            placed.succeed()

    def distance(self, start: int, end: int) -> float:
        """On a loop all go the same way round. Otherwise they take the shorter way."""
        ahead = (STOPS[end] - STOPS[start]) % TRACK
        return ahead if self.routing == "loop" else min(ahead, TRACK - ahead)

    def vehicle(self, at: int):
        cargo: list[Order] = []
        while True:
            unclaimed = [order for order in self.waiting if not order.is_claimed]
            if not cargo and not unclaimed:
                yield self.new_order
                continue
            target = self.next_order(at, cargo, unclaimed)
            stop, target.is_claimed = (target.destination if target in cargo else target.origin), True
            yield self.work(self.distance(at, stop) / self.speed)
            at, staying = stop, [order for order in cargo if order.destination != stop]
            here = [each for each in self.waiting if each.origin == at and (each is target or not each.is_claimed)]
            boarding = sorted(here, key=lambda order: order is not target)[: self.load - len(staying)]
            for order in boarding:
                order.picked_up = self.env.now
                self.waiting.remove(order)
            yield self.work(HANDLING * (len(cargo) - len(staying) + len(boarding)))
            cargo = staying + boarding

    def next_order(self, at: int, cargo: list[Order], unclaimed: list[Order]) -> Order:
        """To deliver or to fetch."""
        if self.routing == "oldest":
            return (cargo or unclaimed)[0]
        errands = [(order.destination, order) for order in cargo]
        errands += [(order.origin, order) for order in unclaimed if len(cargo) < self.load]
        return min(errands, key=lambda errand: self.distance(at, errand[0]))[1]

    def work(self, minutes: float):
        self.at_work += max(min(self.env.now + minutes, MINUTES) - max(self.env.now, WARM_UP), 0)
        return self.env.timeout(minutes)


def simulate(agvs: int, load: int, routing: str, seed: int) -> dict:
    plant = Plant(agvs, load, routing, seed)
    plant.env.run(until=MINUTES)
    waits = [round(order.wait(MINUTES), 2) for order in plant.orders]
    return {"waits": waits, "utilization": plant.at_work / agvs / (MINUTES - WARM_UP)}
