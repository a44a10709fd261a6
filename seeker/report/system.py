"""One system in detail."""

from collections.abc import Sequence

from seeker.phrases import figure, shown
from seeker.report.formats.blocks import Block, Grid, Words
from seeker.report.parts import sentences
from seeker.report.parts.constraints import constraints_grid
from seeker.report.parts.distributions import distribution_blocks
from seeker.results.system import SystemDetail
from seeker.results.wording.discretion import briefly

_MOST_ROWS = 30


def system_blocks(detail: SystemDetail, objections: Sequence[str]) -> list[Block]:
    found, estimate, runs = detail.json, detail.estimate, detail.json["runs"]
    blocks: list[Block] = [Words(f"{found['study']}: system {found['id']} ({found['status']})", "title")]
    blocks += (Words(objection, "unearned") for objection in objections)
    blocks.append(Grid(["variable", "value"], [[name, shown(value)] for name, value in found["variables"].items()]))
    if estimate:
        blocks.append(Words(sentences.mean_objective(estimate, detail.confidence)))
    if detail.figures:
        blocks.append(Words(sentences.mean_objectives(detail.figures, detail.confidence)))
    blocks += [*distribution_blocks(detail.distributions), *constraints_grid(found["constraints"])]
    blocks.append(Words(f"Replications ({min(len(runs), _MOST_ROWS):,} of {len(runs):,})", "heading"))
    objectives = [run.get("objectives", {"objective": run["objective"]}) for run in runs[:_MOST_ROWS]]
    rows = [
        [
            run["phase"],
            "" if run["seed"] is None else str(run["seed"]),
            run["status"],
            *("" if value is None else figure(value) for value in values.values()),
        ]
        for run, values in zip(runs, objectives, strict=False)
    ]
    errors = [Words(briefly(run["status"], run["error"])) for run in runs if run["error"]]
    return [*blocks, Grid(["phase", "seed", "status", *next(iter(objectives), ["objective"])], rows), *errors[:1]]
