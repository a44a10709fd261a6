"""The result of `select --data --layout series`, for a terminal."""

from rich.console import Console

from seeker.digits import at_most, with_interval
from seeker.phrases import figure, listed, percent, shown
from seeker.report.formats.terminal import say, say_remarks, text_table
from seeker.results.series import SeriesResult, system_name


def print_series_result(console: Console, found: SeriesResult) -> None:
    say(console, found["statement"], "bold green")
    rows = [
        [
            *map(shown, each["variables"].values()),
            with_interval(each["mean"], each["interval"][0], each["interval"][1]),
            at_most(each["gap"][1]),
            *(f"{count:,}" for count in (each["observations"], each["warm_up"])),
            status,
        ]
        for status, systems in (("contender", found["contenders"]), ("screened", found["screened"]))
        for each in systems
    ]
    figures = ["mean", "gap up to", "length", "warm-up", "status"]
    console.print(text_table([*found["contenders"][0]["variables"], *figures], rows, left=["status"]))
    confidence, delta = percent(found["guarantee"]["confidence"]), found["guarantee"]["requested_delta"]
    say(console, f"The gaps from the best hold with the statement. The means' {confidence} intervals hold together.")
    if delta and found["next"]:
        more = listed(f"{each['more_observations']:,} of {system_name(each)}" for each in found["next"])
        say(console, f"A gap of {figure(delta)} may take roughly so many more observations: {more}. Then ask again.")
    elif delta:
        say(console, f"{system_name(found['contenders'][0])} is within the requested {figure(delta)} of the best.")
    say_remarks(console, found["notes"], found["warnings"])
