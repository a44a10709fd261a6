"""A few replications that show whether the simulator is wired correctly, and how slow and noisy it is."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from random import Random
from statistics import fmean

import numpy as np

from seeker import clock
from seeker.engine.data.judge import judge_outcome, refuse_a_tiny_scale
from seeker.engine.data.objective_values import Values, objective_values
from seeker.engine.forecasting.pilot import Pilot, Run, run_pilot
from seeker.engine.observer import Observer
from seeker.engine.opening.simulator_spec import simulator_spec
from seeker.engine.options import Options
from seeker.engine.running.faults import failure_error
from seeker.engine.running.pool import checked_pool
from seeker.engine.running.seeds import Scramble
from seeker.simulators.spec import OK, Job, Outcome
from seeker.simulators.workdir import template_text
from seeker.study.model import Study
from seeker.study.placeholders import names_in
from seeker.study.space import Point
from seeker.workers import Pool

_SECONDS = 4.0  # that the check aims to take
_FEWEST_SEEDS, _MOST_SEEDS = 4, 40
_SECONDS_OF_A_PILOT, _SHORTEST_PILOT, _LONGEST_PILOT = 5.0, 24, 100  # the last two are replications


class _Interrupted(Exception):
    pass


@dataclass(frozen=True)
class Trial:
    study: Study
    workers: int
    mentions_seed: bool  # in the command, the environment or a template
    runs: list[Run]  # of one system, each on its own seed
    repeats: list[Run]  # of its first seeds
    neighbour: list[Run]  # of a system next to it, on the same seeds
    failures: list[Outcome]
    start_up: float  # seconds from the command's start until a replication could begin
    pilot: Pilot | None

    def columns(self, runs: list[Run]) -> list[Values]:
        """For each objective, its values in these runs; None for a failure."""
        study = self.study
        rows = [objective_values(study, run.outcome.job.variables, run.objective, run.outcome.outputs) for run in runs]
        return [tuple(row[column] for row in rows) for column in range(len(study.objectives))]


def try_simulator(study: Study, options: Options) -> Trial | None:
    """None if it was interrupted."""
    scramble, rng = Scramble(study.seed, *study.simulator.seed_range), Random(0)
    seeds = scramble.seeds(np.arange(min(_MOST_SEEDS, scramble.size))).tolist()
    space = study.space
    candidates = [*study.start[:1], space.nearest(space.middle(), rng), space.sample(rng), space.any_point()]
    with checked_pool(study, options) as pool, suppress(_Interrupted):
        runner = _Runner(study, pool, options.observer)
        for point in dict.fromkeys(filter(None, candidates)):
            [first] = runner.run([(point, seeds[0])])
            if first.objective is not None:
                break
        else:
            raise failure_error(study, "The simulator failed at every system that was tried.", runner.failures[0])
        start_up = clock.now() - options.started - first.outcome.seconds
        affordable = int(_SECONDS * pool.size / max(first.outcome.seconds, 1e-6) / 2)
        seeds = seeds[: max(_FEWEST_SEEDS, affordable)]
        other = _neighbour(study, point, rng)
        jobs = [(point, seed) for seed in seeds[1:] + seeds[:2]] + [(other, seed) for seed in seeds if other]
        runs = [first, *runner.run(jobs)]
        n = len(seeds)
        refuse_a_tiny_scale([max(abs(run.objective or 0) for run in runs)])
        failures, run_time = list(runner.failures), max(fmean(run.outcome.seconds for run in runs), 1e-6)
        size = min(int(_SECONDS_OF_A_PILOT * pool.size / run_time), _LONGEST_PILOT, scramble.size)
        pilot = None
        if size >= _SHORTEST_PILOT:
            deadline = clock.now() + 2 * _SECONDS_OF_A_PILOT
            pilot = run_pilot(study, runner.run, scramble.seeds(np.arange(size)).tolist(), deadline)
        own, repeats, neighbours = runs[:n], runs[n : n + 2], runs[n + 2 :]
        return Trial(study, pool.size, _mentions_seed(study), own, repeats, neighbours, failures, start_up, pilot)
    return None


class _Runner:
    def __init__(self, study: Study, pool: Pool, observer: Observer) -> None:
        self._study, self._pool, self._observer = study, pool, observer
        self._ids = count(1)
        self.failures: list[Outcome] = []

    def run(self, wanted: list[tuple[Point, int]]) -> list[Run]:
        self._pool.submit(
            [Job(next(self._ids), seed, self._study.space.values(point), False) for point, seed in wanted]
        )
        outcomes = []
        while self._pool.outstanding:
            if self._observer.interrupted:
                raise _Interrupted
            outcomes += self._pool.collect(0.1)
        outcomes.sort(key=lambda outcome: outcome.job.id)
        runs = [Run(outcome, judge_outcome(self._study, outcome)) for outcome in outcomes]
        self.failures += [outcome for outcome in outcomes if outcome.status != OK]
        return runs


def _neighbour(study: Study, point: Point, rng: Random) -> Point | None:
    """About a twentieth of a range away: as far as the systems that a selection has to tell apart."""
    for axis, variable in sorted(enumerate(study.space.variables), key=lambda pair: not pair[1].ordered):
        for step in (max(1, variable.size // 20), -max(1, variable.size // 20)):
            if 0 <= point[axis] + step < variable.size:
                other = study.space.nearest(
                    (*point[:axis], variable.shifted(point[axis], step), *point[axis + 1 :]), rng
                )
                if other and other != point:
                    return other
    return None


def _mentions_seed(study: Study) -> bool:
    spec = simulator_spec(study)
    texts = (*spec.arguments, *spec.env.values(), *map(template_text, spec.templates.values()))
    return bool(spec.function or spec.persistent) or any("seed" in names_in(text) for text in texts)
