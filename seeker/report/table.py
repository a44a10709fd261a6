"""The result of `select --data`, for a terminal."""

from rich.console import Console

from seeker.digits import rough_half_width, to_within
from seeker.phrases import figure, percent, shown
from seeker.report.formats.terminal import say, say_remarks, text_table
from seeker.results.table import TableResult, TableSystem


def print_table_result(console: Console, found: TableResult) -> None:
    guarantee, contenders = found["guarantee"], {system["id"] for system in found["contenders"]}
    say(console, found["statement"], "bold green")
    final = found["next_is_final"]
    if not final:
        _print_systems(console, found["contenders"], {})
    if final is False:
        say(console, "Too few replications show how noisy the systems are. Run these first, then ask again:")
    if found["next"]:
        columns = {"more reps": [f"{system['more_replications']:,}" for system in found["next"]]}
        if final:
            columns["status"] = ["contender" if each["id"] in contenders else "borderline" for each in found["next"]]
        _print_systems(console, found["next"], columns)
    if final and (delta := guarantee["requested_delta"]):
        say(
            console,
            "Run these further replications, on separate seeds. The best overall mean of these systems is then within "
            f"{figure(delta)} of the best, with {percent(guarantee['confidence'])} confidence.",
        )
    say_remarks(console, found["notes"], found["warnings"])


def _print_systems(console: Console, systems: list[TableSystem], columns: dict[str, list[str]]) -> None:
    rows = [
        [
            str(each["id"]),
            *map(shown, each["variables"].values()),
            to_within(each["mean"], each["std"] and rough_half_width(each["std"], each["replications"])),
            f"{each['replications']:,}",
            *more,
        ]
        for each, *more in zip(systems, *columns.values(), strict=True)
    ]
    console.print(text_table(["id", *systems[0]["variables"], "mean", "reps", *columns], rows, left=["status"]))
