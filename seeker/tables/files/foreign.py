"""Other tools' reports that are no table of replications, each with what to export instead."""

import re

from seeker.errors import InputError

_CHARACTERS_LOOKED_AT = 200_000
_NETLOGO_TABLE = "Use its table output instead (--table on NetLogo's command line), which has a row for each run."
_SCAVETOOL = (
    "Export a row for each scalar with `opp_scavetool export -F CSV-S -o runs.csv *.sca`, then pick one with "
    "--where name=NAME, and name the iteration variables with --by."
)
_FORMATS = [
    (r'^"?\[run number\]"?[,;\t]"?\d', "NetLogo BehaviorSpace's spreadsheet output", _NETLOGO_TABLE),
    (r'^"?\[reporter\]"?[,;\t]"?\[run number\]', "NetLogo BehaviorSpace's lists output", _NETLOGO_TABLE),
    (
        r'\A.{0,80}Stats version|\[step\]"?[,;\t]"?\(mean\) ',
        "NetLogo BehaviorSpace's stats output, which has means but not their runs",
        _NETLOGO_TABLE,
    ),
    (r'^"?run\W{1,3}type\W{1,3}module\W{1,3}name\W{1,3}attrname', "OMNeT++'s scavetool records (CSV-R)", _SCAVETOOL),
    (r"\Aversion \d\nrun \S+\n", "an OMNeT++ result file", _SCAVETOOL),
    (
        r"^[ \t]*(?:(?:ARENA|SIMAN) Simulation Results|Summary for Replication +\d+ of|TALLY VARIABLES)[ \d]*$"
        r"(?s:.*?)^[ \t]*(?:Identifier +[A-Z]|Replication ended|Project:)",
        "Arena's text report",
        "Have the model write a line for each replication with a ReadWrite module (the scenario, NREP and the "
        "result), or put the replications in a spreadsheet with those three columns.",
    ),
]


def refuse_foreign(text: str, name: str) -> None:
    for pattern, what, advice in _FORMATS:
        if re.search(pattern, text[:_CHARACTERS_LOOKED_AT], re.MULTILINE):
            raise InputError(f"{name} is {what}. Seeker cannot use it. {advice}")
