import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from seeker.simulators.outputs import OutputReader, check_outputs


def read(data, piece=1 << 16, **options):
    reader = OutputReader(needed=["cost"], **options)
    for start in range(0, len(data), piece):
        reader.feed(data[start : start + piece])
    return reader.finish()


@pytest.mark.parametrize(
    ("printed", "outputs"),
    [
        (b'log\n{"cost": 1}\n{"cost": 2, "ok": true}\n{broken}\ncost = 9\nbye\n', {"cost": 2, "ok": 1}),
        (b'{"a": {"b": 1.5}, "c": [1], "d": "text"}', {"a.b": 1.5, "c": "[1]", "d": "text"}),
        (b"cost = 1\r\nwait: -2.5e1\r\ncost=3\r\nINFO: done\r\n", {"cost": 3, "wait": -25.0}),
        (b"\xff\xfe junk\n\x1b[32mcost=4\x1b[0m\n", {"cost": 4}),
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
    assert read(printed.encode(), decimal_comma=True)["cost"] == cost
    assert "`decimal" in check_outputs(read(printed.encode()), ["cost"])[1]


def test_what_may_be_thousands_is_not_guessed():
    assert check_outputs(read(b"cost = 1.234", decimal_comma=True), ["cost"])[0] == "bad-output"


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
