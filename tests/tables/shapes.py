"""One set of replications, written down in the ways that people and their tools do it."""

import csv
from dataclasses import dataclass
from random import Random
from statistics import fmean, stdev

import openpyxl
from hypothesis import strategies as st

STATISTICS = {"Average": fmean, "Mean": fmean, "Std Dev": stdev, "Total": sum, "Max": max, "Mittelwert": fmean}


@dataclass
class Shape:
    rows: list
    flags: list
    may_be_refused: bool = False


@st.composite
def known_replications(draw):
    rng, n = Random(draw(st.integers(0, 999))), draw(st.integers(4, 9))
    names = draw(st.sampled_from([["A", "B", "C"], ["fifo", "shortest"], ["Plan 1", "Plan 2", "Plan 3", "Plan 4"]]))
    digits = draw(st.sampled_from([0, 1, 4]))
    return {name: [round(rng.gauss(200 + 9 * i, 12), digits) for _ in range(n)] for i, name in enumerate(names)}


def statistics_of(draw, known_only):
    labels = draw(st.lists(st.sampled_from(list(STATISTICS)), max_size=3, unique=True))
    return ["Average", *(label for label in labels if label != "Average")] if labels and known_only else labels


@st.composite
def long_shapes(draw, known):
    rng = Random(draw(st.integers(0, 999)))
    run = draw(st.sampled_from([None, "replication", "Rep", "RunId", "iteration", "seed", "run_number", "Lauf"]))
    step = draw(st.sampled_from([None, None, "Step", "tick", "time", "day", "Schritt"]))
    part = draw(st.sampled_from([None, None, None, "metric", "Kennzahl", "AgentID"]))
    batches, numbered_throughout, with_wait = draw(st.tuples(st.integers(1, 2), st.booleans(), st.booleans()))
    quantity = "value" if part in ("metric", "Kennzahl") else "cost"
    parts = {None: [None], "AgentID": [1, 2, 3]}.get(part, ["cost", "served"])
    rows = []
    for index, (system, values) in enumerate(known.items()):
        for number, value in enumerate(values):
            number = number % -(-len(values) // batches) + 1 + 100 * index * numbered_throughout
            for at in range(5) if step else [4]:
                for each in parts:
                    figure = value if at == 4 else round(value * at / 4 + rng.gauss(0, 3), 2)
                    figure = round(rng.gauss(900 - 90 * index, 9), 2) if each == "served" else figure
                    cells = {"system": system, run: number, step: 10 * at, part: each, quantity: figure}
                    rows.append(cells | ({"wait": round(rng.random(), 3)} if with_wait else {}))
    header = [name for name in rows[0] if name]
    order = draw(st.sampled_from(["as run", "as run", "shuffled", "by step"]))
    if order == "shuffled":
        rng.shuffle(rows)
    elif order == "by step" and step:
        rows.sort(key=lambda row: row[step])
    is_named = run not in (None, "Lauf")
    is_plain = not step and not part
    for label in statistics_of(draw, known_only=True) if is_plain else ():
        if is_named and draw(st.booleans()):
            rows += [{"system": name, run: label, "cost": STATISTICS[label](own)} for name, own in known.items()]
        else:
            rows.append({"system": label, "cost": STATISTICS[label]([v for own in known.values() for v in own])})
    table = [header, *([row.get(name, "") for name in header] for row in rows)]
    if is_named and batches == 1 and is_plain and draw(st.booleans()):
        table += [row for row in table if row[0] in ("system", *known)]  # pasted twice
    flags = ["--minimize", quantity]
    is_filtered = quantity == "value" and draw(st.booleans())
    flags += ["--where", f"{part}=cost"] if is_filtered else []
    is_clear = (is_named or (not step and part != "AgentID")) and step not in ("day", "Schritt")
    is_clear &= (quantity == "cost" or is_filtered) and (
        batches == 1 or (order == "as run" and is_named and part != "AgentID")
    )
    return Shape(table, flags, not is_clear)


@st.composite
def wide_shapes(draw, known):
    counter = draw(st.sampled_from([None, "", "run", "iteration", "Replication #", "Nr.", "Lauf", "Day", "seed"]))
    start, lines = draw(st.integers(0, 1)), list(zip(*known.values(), strict=True))
    side = statistics_of(draw, known_only=True)
    closing = statistics_of(draw, known_only=True) if counter is not None else []
    rows = [[start + i, *line, *(STATISTICS[label](line) for label in side)] for i, line in enumerate(lines)]
    rows += [[label, *map(STATISTICS[label], known.values()), *[""] * len(side)] for label in closing]
    table = [[counter, *known, *side], *rows]
    return Shape([row[counter is None :] for row in table], ["--minimize", "cost", "--layout", "wide"])


@st.composite
def side_by_side_shapes(draw, known):
    title, side = draw(st.sampled_from(["{}", "Rep {}", "run_{}"])), statistics_of(draw, known_only=False)
    n, corner = len(next(iter(known.values()))), draw(st.sampled_from(["system", "design", ""]))
    rows = [[name, *own, *(STATISTICS[label](own) for label in side)] for name, own in known.items()]
    rows += [["Average", *map(fmean, zip(*known.values(), strict=True))]] * draw(st.booleans())
    header = [corner, *(title.format(i + 1) for i in range(n)), *side]
    return Shape([header, *rows], ["--minimize", "cost", "--layout", "wide"])


@st.composite
def summary_shapes(draw, known):
    if draw(st.booleans()):
        rows = [[name, len(own), fmean(own), stdev(own)] for name, own in known.items()]
        return Shape([["Scenario", "N", "Mean", "Std Dev"], *rows], ["--minimize", "cost"])
    size = draw(st.sampled_from(["{0}", "{0} of {0}"]))
    rows = [[name, size.format(len(own) // 2), fmean(own[half::2])] for name, own in known.items() for half in (0, 1)]
    return Shape([["Scenario", "ReplicationsCompleted", "cost"], *rows], ["--minimize", "cost"], may_be_refused=True)


def shapes(known):
    return st.one_of(*[long_shapes(known)] * 2, wide_shapes(known), side_by_side_shapes(known), summary_shapes(known))


def save_csv(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def save_workbook(path, sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.active = next(index for index, name in enumerate(sheets) if name not in hidden)
    book.save(path)
    return path
