"""`sensitivity`: which variables matter?"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from seeker.engine.budget.dividing import queue_remaining_budget
from seeker.engine.opening.location import Location
from seeker.engine.opening.workspace import Workspace, create, open_with_input, study_at
from seeker.engine.options import Options
from seeker.engine.running.meter import Meter
from seeker.engine.running.pool import round_runner
from seeker.engine.running.runner import RoundRunner
from seeker.errors import InputError, SimulatorError
from seeker.experiments import DESIGNS
from seeker.experiments.factors import region_of
from seeker.experiments.findings import Experiment, Findings, Question, Request
from seeker.rounds import Round, in_blocks
from seeker.stats.moments import Floats
from seeker.store.records import SEARCH, SENSITIVITY, Stage
from seeker.store.store import Store
from seeker.study.model import Study, read_study
from seeker.study.space import Point

MOST_REPLICATIONS = 100_000


@dataclass(frozen=True)
class Sensitivity:
    study: Study
    design: str
    confidence: float
    findings: Findings
    replications: int
    new: int  # of those, the ones that were not yet stored
    penalized: int
    pooled: list[str]  # warnings that the model has changed under the stored ones


def sensitivity(
    location: Location,
    options: Options,
    design: str,
    replications: int | None,
    flags: Mapping[str, str],
    fresh: bool = False,
) -> Sensitivity | None:
    """None if it was interrupted. `flags` replace keys of `selection` for this result alone."""
    begin = partial(_begun, design=design, replications=replications, flags=flags)
    if fresh:
        begin(study := study_at(location))
        create(location.database, study, options.observer, fresh=True)
    try:
        with (
            open_with_input(location, options, begin) as (workspace, begun),
            round_runner(workspace, options) as runner,
        ):
            return _conduct(_Server(runner, _stage(workspace), design), *begun)
    except (InputError, SimulatorError) as error:  # their usual advice would start the search
        text = str(error).replace("`seeker resume`", "give this command again")
        raise type(error)(text.replace("`seeker run --fresh`", "--fresh")) from None


def _conduct(server: "_Server", experiment: Experiment, request: Request, question: Question) -> Sensitivity | None:
    study, store, meter = server.runner.study, server.runner.store, server.meter
    before, asked = meter.used, 0
    try:
        while (values := server.responses(request, question.replications - asked)) is not None:
            asked += len(values)
            request = experiment.send(values)
    except StopIteration as end:
        counts = asked, meter.used - before, server.penalized()
        return Sensitivity(study, server.design, question.confidence, end.value, *counts, store.lasting_warnings())
    finally:
        store.drop_unsimulated_systems()
        meter.commit()
    return None


def _begun(
    study: Study, design: str, replications: int | None, flags: Mapping[str, str]
) -> tuple[Experiment, Request, Question]:
    """Whatever makes the experiment impossible is raised here, before anything is stored."""
    if study.trips:
        raise InputError("Seeker cannot start this study's simulator, and `sensitivity` does not work by trips.")
    if (replications or 0) > MOST_REPLICATIONS:
        raise InputError(f"--replications: an experiment has at most {MOST_REPLICATIONS:,}.")
    wanted = read_study(study.text, study.path, {**study.overrides, **flags}).selection
    deltas = [*(wanted.deltas or [wanted.delta]), *(each.tolerance for each in study.output_constraints)]
    region = region_of(study.space, study.space.locate(study.current or {}))
    size = replications or DESIGNS[design].usual_replications(region)
    question = Question(size, deltas, wanted.confidence, abs(study.seed))
    experiment = DESIGNS[design].run(region, question)
    return experiment, next(experiment), question


def _stage(workspace: Workspace) -> Stage:
    """A search starts from the stages before its own, so one that is still to come is queued anew behind this."""
    store, revision = workspace.store, workspace.revision.id
    stages = store.stages()
    last = next((stage for stage in reversed(stages) if stage.phase != SEARCH or stage.seconds), None)
    if last and last.phase == SENSITIVITY and last.study == revision:
        return last
    stage = Stage(revision, SENSITIVITY, finished=True)
    store.save_stage(stage)
    if any(each.phase == SEARCH and not each.finished for each in stages):
        queue_remaining_budget(workspace.study, store, revision)
    return stage


class _Server:
    """Of an experiment's requests. All experiments of one design share a stream, so a longer one reuses a shorter."""

    def __init__(self, runner: RoundRunner, stage: Stage, design: str) -> None:
        self.runner, self.design, self._space = runner, design, runner.study.space
        self.meter = Meter(stage, runner.store, runner.workers, design, origin=SENSITIVITY)
        self._served: set[tuple[int, int]] = set()
        self._stream = in_blocks(f"{runner.evaluation_stream}/{design}", 1)
        self._ids = {self._space.locate(values): system for system, values in runner.store.systems().items()}
        self._drawn = Counter[Point]()

    def responses(self, request: Request, remaining: int) -> Floats | None:
        """A row for each run: the objectives, then the constrained outputs. None if it was interrupted."""
        runner, meter, study = self.runner, self.meter, self.runner.study
        new = [point for point in dict.fromkeys(request.systems) if point not in self._ids]
        self._ids |= zip(new, runner.store.add_systems(list(map(self._space.values, new))), strict=True)
        wanted = [(self._ids[point], self._position(point, seed)) for point, seed in zip(*request, strict=True)]
        self._served.update(wanted)
        places, rows = np.unique(wanted, axis=0, return_inverse=True)
        systems, points = places[:, 0], {self._ids[point]: point for point in request.systems}
        meter.progress.systems, meter.progress.remaining = len(points), remaining
        each_once = Round(systems, places[:, 1], np.ones_like(systems), self._stream)
        reply = runner.serve(meter, each_once, systems, lambda system: self._space.values(points[system]))
        if reply is None:
            return None
        _end_the_statement_about(systems[reply.failed].tolist(), runner.store)
        outputs = reply.objectives if reply.excess is None else np.hstack((reply.objectives, reply.excess))
        signs = [*(each.sign for each in study.objectives), *(2 * c.at_most - 1 for c in study.output_constraints)]
        values = np.full((len(systems), len(signs)), np.nan)
        values[~reply.failed] = signs * outputs
        return values[rows.ravel()]

    def penalized(self) -> int:
        failures, stream = self.runner.store.replications.failures(), self.meter.stream(self._stream)
        own = (row for row in failures if row.stream == stream and (row.system, row.position) in self._served)
        return sum(row.objective is not None for row in own)

    def _position(self, point: Point, seed: int) -> int:
        """In the stream. Where seeds are not shared, each system counts its own."""
        self._drawn[point] += 1
        return seed if self.runner.study.common_seeds else self._drawn[point] - 1


def _end_the_statement_about(failed: list[int], store: Store) -> None:
    """A selection no longer holds if one of its contenders has now failed."""
    selection = store.current_selection() if failed else None
    contenders = (each.system for each in store.standings(selection.id) if each.is_contender) if selection else ()
    if not set(failed).isdisjoint(contenders):
        store.outdate_selections()
