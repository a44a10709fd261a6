"""The result of `sensitivity`, for a terminal."""

import json

from rich.console import Console

from seeker.digits import span, to_within, usual_half_width
from seeker.phrases import counted, figure, listed, percent, shown, written
from seeker.report.formats.terminal import say, say_remarks, text_table
from seeker.report.formats.text_chart import bar
from seeker.results.sensitivity import EffectResult, ResponseResult, SensitivityJson, SensitivityResult
from seeker.study.declared import Declared
from seeker.study.scalars import Scalar

_FEWEST_ROWS, _ROWS_BELOW_THE_LAST = 12, 3  # that matters
_LONGEST_BAR, _SHORTEST_BAR, _BETWEEN_COLUMNS = 30, 6, 2  # characters
_MEANING = {
    "factorial": "Change in {}, from each variable's low end to its high end",
    "frequency": "Share of the variance of {}, noise included",
}
_OF_A_PAIR = {
    "factorial": "A pair's is half of how much one's effect changes with the other.",
    "frequency": "A pair's share is beside those of its two variables, and may be understated.",
}


def print_sensitivity(console: Console, result: SensitivityResult, top: int | None = None) -> None:
    found = result.json
    say(console, f"{found['study']}: {result.goal}", "bold")
    say(console, _headline(result), "bold green")
    for title, response in result.responses.items():
        say(console)
        delta = response["delta"] and figure(response["delta"], 6 if response["requested_delta"] else 2)
        say(console, _MEANING[found["design"]].format(title) + f" (delta {delta})" * bool(delta), "bold")
        _print_response(console, found, response, top)
    say(console)
    say(console, _method(result))
    say(console)
    say(console, found["advice"])
    if result.fixed:
        say(console, "To fix them, put these under `variables`:")
        for variable, value in result.fixed:
            say(console, f"  {_declaration(variable, value)}", unbroken=True)
    say_remarks(console, found["notes"], found["warnings"])


def _headline(result: SensitivityResult) -> str:
    effects = (each for response in result.responses.values() for each in response["effects"] if each["matters"])
    names, total = (
        list(dict.fromkeys(name for each in effects for name in each["variables"])),
        len(result.json["tried"]),
    )
    if not names:
        return f"Of {counted(total, 'variable')}, none was found to matter."
    verb = "was" if len(names) == 1 else "were"
    return f"Of {counted(total, 'variable')}, {len(names):,} {verb} found to matter: {listed(names)}."


def _print_response(console: Console, found: SensitivityJson, response: ResponseResult, top: int | None) -> None:
    effects, is_share = response["effects"], found["design"] == "frequency"
    last = max((rank for rank, each in enumerate(effects, 1) if each["matters"]), default=0)
    listing = effects[: top or max(_FEWEST_ROWS, last + _ROWS_BELOW_THE_LAST)]
    digits = usual_half_width((each["interval"][1] - each["interval"][0]) / 2 for each in listing)
    headers = ["variable", "tried", "share" if is_share else "effect", "interval", " "]
    rows = [
        [
            " with ".join(each["variables"]),
            _tried(found, each),
            f"{each['effect']:.1%}" if is_share else _signed(each["effect"], digits, _has_a_sign(found, each)),
            _interval(each, is_share),
            "matters" * each["matters"],
        ]
        for each in listing
    ]
    taken = sum(max(map(len, column)) + _BETWEEN_COLUMNS for column in zip(headers, *rows, strict=True))
    width = min(max(console.width - taken - _BETWEEN_COLUMNS, _SHORTEST_BAR), _LONGEST_BAR)
    largest, can_draw = abs(effects[0]["effect"]) or 1, console.encoding.startswith("utf")
    rows = [
        [*row, bar(abs(each["effect"]) / largest, width, can_draw)] for row, each in zip(rows, listing, strict=True)
    ]
    console.print(text_table([*headers, ""], rows, left=["variable", "tried", "", " "]))
    if rest := len(effects) - len(listing):
        say(console, f"And {rest:,} smaller; --top {len(effects)} lists all.")
    if bend := response["curvature"]:
        low, high = bend["interval"]
        names = f"{listed(bend['variables'], 3)} in the middle, and not at the ends"
        say(console, f"With {names}, it changes by {_signed(bend['effect'], (high - low) / 2)} ({span(low, high)}).")


def _tried(found: SensitivityJson, effect: EffectResult) -> str:
    if len(effect["variables"]) > 1:
        return ""
    values = found["tried"][effect["variables"][0]]
    return f"{len(values)} choices" if len(values) > 2 else " to ".join(map(shown, values))


def _has_a_sign(found: SensitivityJson, effect: EffectResult) -> bool:
    return all(len(found["tried"][name]) == 2 for name in effect["variables"])


def _signed(value: float, half_width: float | None, has_a_sign: bool = True) -> str:
    return "+" * (value > 0 and has_a_sign) + to_within(value, half_width)


def _interval(effect: EffectResult, is_share: bool) -> str:
    low, high = effect["interval"]
    return f"{span(100 * low, 100 * high)}%" if is_share else span(low, high)


def _method(result: SensitivityResult) -> str:
    found, responses = result.json, result.responses.values()
    text = f"From {counted(found['replications'], 'replication')}. The variables' {percent(found['confidence'])} "
    text += "intervals hold together."
    if any(each["delta"] for each in responses):
        amount = "is" if found["design"] == "factorial" else "is like that of a steady slope of"
        text += f" A variable matters if its effect is beyond chance, and {amount} at least delta."
    if any(each["delta"] and not each["requested_delta"] for each in responses):
        text += " With no --delta, that is a tenth of the largest effect."
    if found["design"] == "factorial" and any(len(values) > 2 for values in found["tried"].values()):
        text += " Of several choices, the effect is the gap between the highest and the lowest."
    if any(len(effect["variables"]) > 1 for each in responses for effect in each["effects"]):
        text += f" {_OF_A_PAIR[found['design']]}"
    return text


def _declaration(variable: Declared, value: Scalar) -> str:
    """JSON's quotes are YAML's too."""
    keys = [f"choices: [{json.dumps(value)}]" if variable.level.is_text else f"values: [{written(value)}]"]
    keys += [f"size: {variable.length}"] if variable.length else []
    keys += [f"when: {json.dumps(variable.when.text)}"] if variable.when else []
    return f"{variable.name}: {{{', '.join(keys)}}}"
