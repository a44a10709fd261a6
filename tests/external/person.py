"""A study whose model is run by hand, and the steps of the person who does so."""

import csv
import io
import json
from random import Random

from tests.support.studies import result_of, seeker, write_study

FEW = {"x": {"min": 1, "max": 4}, "y": {"values": [6.5, 7]}}


def external_study(folder, rounds=3, simulator=None, **sections):
    usual = {"variables": FEW, "budget": 120, "search": None, "selection": None}
    return write_study(folder, simulator={"external": True, "rounds": rounds, **(simulator or {})}, **usual | sections)


def cost_of(row, stream=None):
    """A bowl with its lowest point at x=3, y=7. `stream` takes the place of the row's seed."""
    x, y, seed = float(row["x"]), float(row["y"]), row["seed"] if stream is None else stream
    return (x - 3) ** 2 + (y - 7) ** 2 + Random(f"{seed}").gauss() + Random(f"{seed} {x} {y}").gauss(0, 0.5)


def asked(study):
    return [json.loads(line) for line in seeker("ask", study, "--format", "jsonl").out.splitlines()]


def simulated(rows):
    return [row | {"cost": cost_of(row)} for row in rows]


def as_csv(rows):
    writer = csv.DictWriter(text := io.StringIO(), list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def table_beside(study, rows):
    """`rows` may be the file's text."""
    file = study.with_name("told.csv")
    file.write_text(rows if isinstance(rows, str) else as_csv(rows), encoding="utf-8", newline="")
    return file


def told(study, rows, *flags):
    return result_of("tell", study, table_beside(study, rows), *flags)


def refusal(study, rows, *flags, code=2):
    return seeker("tell", study, table_beside(study, rows), *flags, code=code).err


def finish(study, model=simulated):
    """Returns the rows of each trip."""
    trips = []
    while rows := asked(study):
        trips.append(rows)
        assert told(study, model(rows))["replications"] == len(rows)
    return trips
