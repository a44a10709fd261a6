"""The result of `select --data` with several objectives, for a terminal."""

from string import ascii_uppercase

from rich.console import Console

from seeker.digits import roughly, with_interval
from seeker.phrases import figure, percent, shown
from seeker.report.formats.terminal import say, say_remarks, text_table
from seeker.report.formats.text_chart import Mark, scatter
from seeker.results.shape import FrontSystem
from seeker.results.table_front import TableFront, TableFrontJson
from seeker.results.wording.cover import requested_deltas

_FEWEST_CHARTED = 3  # systems


def print_table_front(console: Console, result: TableFront) -> None:
    found = result.json
    guarantee, front = found["guarantee"], found["front"]
    say(console, found["statement"], "bold green" if guarantee["met"] else "bold yellow")
    letters = list(ascii_uppercase[: len(front)]) if len(front) <= len(ascii_uppercase) else [""] * len(front)
    if len(front) >= _FEWEST_CHARTED:
        _print_chart(console, result, letters)
    rows = [
        [
            letter,
            str(each["id"]),
            *map(shown, each["variables"].values()),
            *(_cell(each, name, front) for name in result.signs),
            f"{each['replications']:,}",
        ]
        for letter, each in zip(letters, front, strict=True)
    ]
    console.print(text_table(["", "id", *front[0]["variables"], *result.signs, "reps"], rows))
    if guarantee["deltas"] is not None and len(found["exact"]) < len(result.signs):
        say(console, f"The {percent(guarantee['confidence'])} intervals hold all together.")
    if found["next"]:
        say(console, _shortfall(found), "yellow")
    say_remarks(console, found["notes"], found["warnings"])


def _print_chart(console: Console, result: TableFront, letters: list[str]) -> None:
    """Of the first two objectives."""
    across, up, *others = result.signs
    pairs = zip(letters, result.json["front"], strict=True)
    marks = [Mark(each["means"][across], each["means"][up], letter or ".", bool(letter)) for letter, each in pairs]
    titles = [f"{name} ({'higher' if result.signs[name] > 0 else 'lower'} is better)" for name in (across, up)]
    for line in ["", *scatter(marks, titles[0], titles[1], console.width, console.encoding.startswith("utf"))]:
        say(console, line)
    if others:
        say(console, f"  (not drawn: {', '.join(others)})")


def _cell(system: FrontSystem, name: str, front: list[FrontSystem]) -> str:
    mean, ends, means = system["means"][name], system["intervals"][name], [each["means"][name] for each in front]
    return with_interval(mean, ends[0], ends[1], max(means) - min(means)) if ends else figure(mean)


def _shortfall(found: TableFrontJson) -> str:
    first, total = found["next"][0], roughly(sum(each["more_replications"] for each in found["next"]))
    return (
        f"The table does not reach {requested_deltas(found['guarantee'])} over all its systems. As a rough guess, that "
        f"takes {roughly(first['replications'] + first['more_replications']):,} replications of each: {total:,} more."
    )
