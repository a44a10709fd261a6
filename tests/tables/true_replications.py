"""Tables whose rows are true replications, of many distributions and in many orders. None should be refused."""

NOISES = [
    lambda rng: rng.gauss(0, 3),
    lambda rng: rng.expovariate(0.2),
    lambda rng: rng.lognormvariate(0, 1.5),
    lambda rng: sum(rng.random() < 0.3 for _ in range(10)),
    lambda rng: int(rng.random() < 0.5),
    lambda rng: rng.gauss(0, 1) + 200 * (rng.random() < 0.05),
]


def true_replications(rng):
    """The rows, under a header with `system` and `cost` unless the layout is wide; and the layout."""
    systems, runs = rng.choice([2, 2, 3, 5, 12]), rng.choice([3, 5, 8, 10, 20, 30, 100])
    noise, shares_seeds, digits = rng.choice(NOISES), rng.random() < 0.5, rng.choice([1, 3, 9])
    shared = [shares_seeds * 3 * noise(rng) for _ in range(runs)]
    costs = [[round(100 + system + each + noise(rng), digits) for each in shared] for system in range(systems)]
    if rng.random() < 0.15:
        return [["run", *(f"S{at}" for at in range(systems))], *zip(range(1, runs + 1), *costs, strict=True)], "wide"
    name, is_uneven = rng.choice([None, "run", "replication", "seed", "rep", "RunId", "Lauf"]), rng.random() < 0.2
    numbers = rng.sample(range(10**6), runs) if name == "seed" else range(1, runs + 1)
    rows = [
        [f"S{system}", number, round(rng.uniform(5, 9), 2), cost]
        for system, own in enumerate(costs)
        for number, cost in zip(
            numbers, own[: rng.randint(max(2, runs // 2), runs) if is_uneven else runs], strict=False
        )
    ]
    orders = [lambda row: 0, lambda row: row[1], lambda row: rng.random()]
    orders += [lambda row: row[3], lambda row: (row[0], -row[3])] if name else []
    rows = [["system", name, "wait", "cost"], *sorted(rows, key=rng.choice(orders))]
    return [row if name else [row[0], *row[2:]] for row in rows], None
