import tracemalloc

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from seeker.simulators.reading.outputs import OutputReader, check_outputs
from seeker.simulators.reading.readings import Ambiguous


def read(data, piece=1 << 16, **options):
    reader = OutputReader(needed=["cost"], **options)
    for start in range(0, len(data), piece):
        reader.feed(data[start : start + piece])
    return reader.finish()


@pytest.mark.parametrize(
    ("printed", "outputs"),
    [
        (b'log\n{"cost": 1}\n{"cost": 2, "ok": true}\n{broken}\nwait = 9\nbye\n', {"cost": 2, "ok": 1}),
        (b'{"a": {"b": 1.5}, "c": [1], "d": "text"}', {"a.b": 1.5, "c": "[1]", "d": "text"}),
        (b"cost = 1\r\nwait: -2.5e1\r\ncost=3\r\nINFO: done\r\n", {"cost": 3, "wait": -25.0}),
        (b"junk \xff\xfe\n\x1b[32mcost=4\x1b[0m\n", {"cost": 4}),
        (b"10%\r50%\rcost=5", {"cost": 5}),
        (b"7\nstarting\n  12.5  \n\n", {"value": 12.5}),
        (b"12.5\ndone\n", {}),
        (b"cost=2.5D+02", {"cost": 250.0}),
        (b"cost=0.25-101", {"cost": 0.25e-101}),
    ],
)
def test_outputs_are_found_among_logs(printed, outputs):
    assert read(printed) == outputs


@pytest.mark.parametrize(
    "last", ["cost=12,5", "cost=*****", "cost=nan", "cost: -inf", "cost=1e999", '{"cost": nan}', '{"cost": NaN}']
)
def test_a_broken_number_fails_and_no_earlier_one_stands_in(last):
    status, reason = check_outputs(read(f"cost=1\n{last}\n".encode()), ["cost"])
    assert status == "bad-output"
    assert "`cost`" in reason


@pytest.mark.parametrize(
    ("printed", "cost"),
    [("cost = 12,5", 12.5), ("cost: -1.234,5", -1234.5), ("cost=1,5E+03", 1500), ('{"cost": 12,5, "n": 3}', 12.5)],
)
def test_decimal_commas(printed, cost):
    assert read(printed.encode(), decimal=",")["cost"] == cost
    assert "`decimal" in check_outputs(read(printed.encode()), ["cost"])[1]


def test_what_may_be_thousands_is_not_guessed():
    assert check_outputs(read(b"cost = 1.234", decimal=","), ["cost"])[0] == "bad-output"


@pytest.mark.parametrize(
    ("printed", "cost"),
    [
        (b"Total:\r\n 1\r\nTotal:\r\n 2 s\r\n", 2),
        (b"Total:\n2.5e-07\n", 2.5e-7),
        (b"Total:\n3\n" + b"log\n" * 10**6, 3),
    ],
    ids=["last", "exponent", "early"],
)
def test_a_pattern_takes_its_last_match(printed, cost):
    assert read(printed, patterns={"cost": r"Total:\n *([\d.]+)"})["cost"] == cost


def test_a_missing_name_gets_a_suggestion():
    assert "Did you mean `costs`" in check_outputs({"costs": 1}, ["cost"])[1]


@given(st.integers(1, 40))
def test_the_result_does_not_depend_on_where_the_pipe_cuts(piece):
    assert read("größe = 1\r\n\x1b[1mcost\x1b[0m: 22.5\r\n333\r\n".encode(), piece) == {
        "größe": 1,
        "cost": 22.5,
        "value": 333,
    }


@pytest.mark.parametrize("filler", [b"x" * 65536, b"a log line that says nothing\n" * 2260])
def test_memory_is_bounded(filler):
    reader = OutputReader(["cost"])
    tracemalloc.start()
    for _ in range(800):
        reader.feed(filler)
    reader.feed(b"\ncost=1\n")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert reader.finish() == {"cost": 1}
    assert peak < 30e6


def cost_in(printed, **options):
    outputs = read(printed.encode(), **options)
    status = check_outputs(outputs, ["cost"])[0]
    return outputs["cost"] if status == "ok" else status


@pytest.mark.parametrize("first", ["cost = 99", "{'cost': 99}", "wait=1 cost=99"])
@pytest.mark.parametrize(
    "last",
    [
        *(f"cost = {text}" for text in ("None", "N/A", "$12.50", "", "diverged", "12 500", "1.2 million", "12.5k")),
        *(f"cost: {text}" for text in ("3 of 5", "1 h 30 min", "1:30", "1/2", "0 failed", "[1, 2]", "[1,2]", "1.5e")),
        "wait=3 cost=None",
        "cost=1 cost=2",
        "{'cost': None}",
        '{"cost": N/A}',
        '{\n  "cost": null\n}',
        '{\n  "cost": 12',
        '{"cost": []}',
    ],
)
def test_the_last_value_counts_even_if_it_is_no_number(first, last):
    assert cost_in(f"{first}\n{last}\n") == "bad-output"


@pytest.mark.parametrize("last", ["cost = None", '{"error": "diverged"}', '{"cost": 1'])
def test_a_line_of_json_can_be_taken_back(last):
    assert cost_in(f'{{"cost": 99}}\n{last}\n') in ("bad-output", "missing-output")


@pytest.mark.parametrize(
    "printed",
    [
        'log\n{\n  "runs": [\n    {"cost": 1},\n    {"cost": 2}\n  ],\n  "note": "} {",\n  "cost": 12.5\n}\nbye',
        '[\n  {\n    "cost": 12.5\n  }\n]',
        '[{"cost": 12.5}]',
        "{'cost': 12.5, 'ok': True, 'wait': nan, 'rule': <Rule.FIFO: 1>}",
        "{'cost': np.float64(12.5), 'queue': array([1, 2])}",
        "{'a': 1,\n 'cost': 12.5}",
        "cost=12.5 wait=3",
        "rule=fifo, wait = -3; cost: 12.5",
        "wait: 3 min, cost: 12.5 EUR",
        "Result: cost=12.5 wait=3",
        "12:00:01 [INFO] wait=3 cost=12.5",
        "cost: 12.5 EUR",
        "cost = 1.25e1 m^2/s",
        "cost: 12.5%",
        "cost = 12.5 +/- 0.3",
        "cost = [12.5]",
        '{"cost": [12.5]}',
        '{"level": "info", "msg": "start"}\ncost = 12.5',
        '{"level": "info", "msg": "start", "cost": 0}\ncost = 12.5',
        '{"level": "error", "msg": "retrying"}\ncost = 12.5',
        '{"cost": 12.5}\n{"event": "done"}',
        "cost = 12.5\nWarning: negative cost: 4\nbest cost = 5\ncost:\n{'failed_machines': 3}",
        "{'wait': 3}\n{ unclosed\ncost = 12.5",
    ],
)
@pytest.mark.parametrize("piece", [3, 1 << 16])
def test_ordinary_ways_to_print_a_result(printed, piece):
    assert cost_in(printed, piece=piece) == 12.5


@pytest.mark.parametrize("printed", ["Total cost = 5", "Warning: negative cost: 4", "mean cost=5 wait=3"])
def test_the_end_of_a_longer_name_is_another_name(printed):
    assert cost_in(printed) == "missing-output"


@pytest.mark.parametrize(
    ("pattern", "printed", "cost"),
    [
        (r"cost: ([0-9.]+)", "Total cost: 1,234.50", 1234.5),
        (r"cost: ([0-9.]+)", "cost: 1,234", "bad-output"),
        (r"cost: ([0-9.]+)", "cost: 12,5", "bad-output"),
        (r"cost: ([0-9.]+)", "cost: 1 234.50", "bad-output"),
        (r"cost: ([0-9.]+)", "cost: 1'234.50", "bad-output"),
        (r"cost: ([0-9.]+)", "cost: 1:30:00", "bad-output"),
        (r"cost: ([0-9.]+)", "The cost: 12.5.", 12.5),
        (r"cost: ([0-9.]+)", "cost: 12, wait: 3", 12),
        (r"cost: (\d+)", "cost: 12.5", 12.5),
        (r"cost: (\d\.\d)", "cost: 1.25", 1.25),
        (r"cost.*(\d+)", "cost is 125", 125),
        (r"cost.*?([\d.]+)", "cost is -12.5", -12.5),
        (r"([\d.]+) EUR", "1,234.50 EUR", 1234.5),
        (r"([\d.]+) EUR", "2.5e-07 EUR", 2.5e-7),
        (r"(\d+) EUR", "just .5 EUR", 0.5),
        (r"cost,(\d+)", "cost,12,345", 12),
        (r"^(\d+),", "12,345", 12),
        (r",(\d+)$", "12,345", 345),
        (r"^([\d.]+)", "12.5,13.5", 12.5),
        (r"cost +(\d+)\s", "cost 12 345", 12),
        (r"run-(\d+)", "run-7", 7),
        (r"cost:(\d+)", "cost:7", 7),
        (r"cost: ([0-9.]+)", "cost: 99\ncost: nan", "bad-output"),
        (r"cost:\s+([0-9.]+)", "cost: 99\ncost: -12.5", -12.5),
        (r"cost: ([0-9.]+)", "cost: 99\ncost: see above", 99),
        (r"cost: (\S+) EUR", "cost: 99 EUR\ncost: -3 points", 99),
    ],
)
def test_a_pattern_never_cuts_a_number_short(pattern, printed, cost):
    assert cost_in(printed, patterns={"cost": pattern}) == cost


SUMO = """Performance:
 Duration: 0.03s
Statistics (avg of 900):
 RouteLength: 391.2
 cost: 41.5
Pedestrian Statistics (avg of 30 walks):
 cost: 7.25
"""
NS3 = """Flow 1 (10.1.1.1 -> 10.1.1.2)
{0}Tx Packets: 9
{0}cost: 41.5 Mbps
Flow 12 (10.1.1.2 -> 10.1.1.1)
{0}cost: 7.25 Mbps
"""


@pytest.mark.parametrize(
    "printed",
    [
        SUMO,
        NS3.format("  "),
        NS3.format(""),
        "----Flow ID:1\nSrc 10.1.1.1\ncost = 41.5\n----Flow ID:2\nSrc 10.1.1.2\ncost = 7.25",
        "== Cars ==\ncost = 41.5\n== Buses ==\ncost = 7.25",
        "[cars]\ncost=41.5\n[buses]\ncost=7.25",
        "Cars\n----\ncost: 41.5\n\nBuses\n-----\ncost: 7.25",
        "North:\n  queue:\n    cost: 41.5\nSouth:\n  queue:\n    cost: 7.25",
        "Waiting time (last 5 days):\n cost: 41.5\nTravel time (last 5 days):\n cost: 7.25",
        "cost: 41.5\nOf which fuel:\ncost: 7.25",
        "Cars: cost=41.5 wait=1\nBuses: cost=7.25 wait=2",
        "[station 1] cost=41.5\n[station 2] cost=7.25",
        '{"cost": 41.5, "message": "ok", "level": "high"}\ncost: 7.25',
        '{"n": 3, "cost": 41.5}\n{\n "cost": 7.25\n}',
        "cost = 41.5\nelapsed=3.2s cost=7.25 USD",
        "cost=41.5 wait=1\nfinal: cost=7.25 wait=3",
        "cost = 41.5\n[12:00:01] cost = 7.25",
        "cost = 41.5\nINFO:root:cost = 7.25",
        "cost = 41.5\nDEBUG: cost=7.25",
        "{'cost': 41.5}\n{ unclosed\ncost = 7.25",
        "cost: 41.5\nparts:\n  cost: 7.25",
        "x;cost\n3;41.5\ncost = 7.25",
        "Emergency department\ncost: 41.5\nRadiology\ncost: 7.25\n",
        "station: lathe\ncost: 41.5\nstation: mill\ncost: 7.25\n",
        "class=car cost=41.5\nclass=bus cost=7.25\n",
        "cost: 41.5 (mean)\ncost: 7.25 (max)\n",
        '{"cost": 41.5, "kind": "car"}\n{"cost": 7.25, "kind": "bus"}\n',
    ],
)
@pytest.mark.parametrize("piece", [5, 1 << 16])
def test_two_values_under_one_name_are_refused_with_a_pattern_for_each(printed, piece):
    with pytest.raises(Ambiguous) as refusal:
        read(printed.encode(), piece)
    _, first, *lines = str(refusal.value).splitlines()
    assert ("41.5" in first, "7.25" in lines[1]) == (True, True)
    patterns = [yaml.safe_load(line)["cost"]["pattern"] for line in lines[::2]]
    later_run = printed.replace("41.5", "3.125").replace("7.25", "120").replace("900", "871").replace("3.2s", "11s")
    assert [cost_in(later_run, patterns={"cost": pattern}) for pattern in patterns] == [3.125, 120]


@pytest.mark.parametrize(
    "printed",
    [
        "cost = 99\ncost = 12.5",
        "step = 1\ncost = 99\nstep = 2\ncost = 12.5",
        "Day 9:\n  cost: 99\nDay 10:\n  cost: 12.5",
        "--- t = 0.5 ---\ncost: 99\n--- t = 1.0 ---\ncost: 12.5",
        "Statistics after 100 steps:\n cost: 99\nStatistics after 200 steps:\n cost: 12.5",
        "Step 100\n cost: 99\nTotals:\n cost: 12.5",
        "Warm-up:\n cost: 99\nSteady state:\n cost: 12.5",
        "Starting simulation\ncost = 99\n\nSimulation finished\ncost = 12.5",
        "cost = 99\nFinal results:\ncost = 12.5",
        "customer 17 leaves\ncost = 99\ncustomer 18 arrives\ncost = 12.5",
        "12:00:01 INFO cost=99\n12:00:02 INFO cost=12.5",
        "2027-01-02T12:00:01Z [INFO] model: cost=99\n2027-01-02T12:00:09Z [INFO] model: cost=12.5",
        "[ 50%] cost=99\n[100%] cost=12.5",
        "epoch 1: cost=99 wait=2\nepoch 2: cost=12.5 wait=3",
        "INFO: cost=99\ncost = 12.5",
        'cost = 12\n{"cost": 12.5}',
        "Cars:\n cost: 12.5\nAll vehicles:\n cost: 12.5",
        "x,cost\n1,99\nx,cost\n1,12.5",
    ],
)
def test_a_value_that_is_only_printed_again_takes_the_last(printed):
    assert cost_in(printed) == 12.5


@pytest.mark.parametrize(
    ("printed", "options", "outputs"),
    [
        ("x,cost\n1,460.58\n", {}, {"x": 1, "cost": 460.58}),
        ('log\n"rule","cost","wait"\r\nfifo,460.58,3\r\ndone\n', {}, {"cost": 460.58, "wait": 3}),
        ("x;cost\n1;460,58\n", {"decimal": ","}, {"x": 1, "cost": 460.58}),
        ("x,cost\n1,460\n", {"decimal": ","}, {"x": 1, "cost": 460}),
        ("# x\tcost\n1\t-4e2 EUR\n", {}, {"x": 1, "cost": -400, "cost.unit": "EUR"}),
        ("cost\n460.58\n", {}, {"cost": 460.58}),
    ],
)
def test_a_header_and_a_row_are_outputs_by_column(printed, options, outputs):
    assert read(printed.encode(), **options) == outputs


def test_rows_that_do_not_fit_their_header_are_not_guessed():
    assert cost_in("x,cost\n1,460,58\n") == "bad-output"
    with pytest.raises(Ambiguous, match="several rows"):
        cost_in("station,cost\n1,460.58\n2,13\n")


@pytest.mark.parametrize(
    ("line", "decimal", "value"), [("1,460.58", ".", 1460.58), ("1,460", ".", 1460), ("1,460", ",", 1.46)]
)
def test_a_bare_number_with_a_comma_needs_its_decimal_mark(line, decimal, value):
    def bare(mark):
        reader = OutputReader(["value"], decimal=mark)
        reader.feed(line.encode())
        return reader.finish()

    assert bare(decimal) == {"value": value}
    with pytest.raises(Ambiguous, match="`decimal`"):
        bare(None)


@pytest.mark.parametrize(
    ("printed", "decimal_comma", "stored"),
    [
        (b'{"cost": [1, 2.5, true]}', False, "[1, 2.5, 1]"),
        (b"{'cost': (1, 2.5)}", False, "[1, 2.5]"),
        (b"cost = [12.5]", False, "[12.5]"),
        (b"cost: [ 1.  2.5e1 ]", False, "[1.0, 25.0]"),
        (b"cost = []", False, "[]"),
        (b"cost = [1,5; 2]", True, "[1.5, 2]"),
        (b"cost = [%s]" % b",".join([b"7"] * 5000), False, str([7] * 5000)),
        (b"cost = [1. 2. ... 9.]", False, None),
        (b'{"cost": [1, NaN]}', False, None),
        (b'{"cost": [[1, 2], [3, 4]]}', False, None),
        (b"cost = 12.5", False, None),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_output_that_is_taken_for_a_list(printed, decimal_comma, stored):
    outputs = read(printed, lists=["cost"], decimal="," if decimal_comma else None)
    status, _ = check_outputs(outputs, ["cost"], ["cost"])
    assert (outputs["cost"] if status == "ok" else None) == stored


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16", "utf-8-sig"])
@pytest.mark.parametrize("size", [1, 3, 1000])
def test_a_wide_encoding_is_read_in_pieces_of_any_size(encoding, size):
    data, reader = "co\u00fbt = 99\r\n\u010das = 1\r\nco\u00fbt = 12.5".encode(encoding), OutputReader(["co\u00fbt"])
    for start in range(0, len(data), size):
        reader.feed(data[start : start + size])
    assert reader.finish() == {"co\u00fbt": 12.5, "\u010das": 1}


@pytest.mark.parametrize("page", ["cp1252", "cp850"])
def test_names_and_patterns_are_found_in_any_usual_code_page(monkeypatch, page):
    monkeypatch.setattr("seeker.simulators.reading.lines.CODE_PAGES", ("cp1252", "cp850"))
    reader = OutputReader(["mean", "total", "\u03bb", "dur\u00e9e"], {"mean": "\u00d8 (\\d+)", "total": r"Total (\d+)"})
    reader.feed("\u00d8 12\nTotal 1\u00a0234\ndur\u00e9e = 3\n".encode(page) + "\u03bb = 4\n".encode())
    outputs = reader.finish()
    assert (outputs["mean"], outputs["dur\u00e9e"], outputs["\u03bb"]) == (12, 3, 4)
    assert outputs["total"] == "1\u00a0234"  # which fails, and is not cut short to 1


@pytest.mark.parametrize(
    "text",
    [
        "t=100 cost=1.5\nt=200 cost=3\nFinal results:\ncost = 7\n",
        "Loading the data\ncost: 1.5\nSaving the state\ncost: 7\n",
        "INFO: started\ncost: 1.5\nINFO: halfway\ncost: 7\n",
        '{"phase": "search", "cost": 1.5}\n{"phase": "polish", "cost": 7}\n',
        '{"kind": "progress", "cost": 1.5}\n{"kind": "result", "cost": 7}\n',
        "rule=fifo cost=1.5\nrule=fifo cost=7\n",
    ],
)
def test_a_value_that_is_printed_again_among_other_words_takes_the_last(text):
    assert read(text.encode())["cost"] == 7
