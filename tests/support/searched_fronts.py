"""The real engine on problems with several objectives: whole studies, and fields on which selections are tried."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seeker.engine.data.assessment import Assessment
from seeker.engine.data.judge import aims_of
from seeker.engine.data.visited import gather
from seeker.selection.field import Field
from seeker.stats.common_seeds import Runs
from seeker.stats.fronts import FrontAppraisal
from seeker.stats.moments import positions
from tests.support.budgeted import inside
from tests.support.front_worlds import FrontTrial, FrontWorld, is_true_cover
from tests.support.in_process import run_whole, searched


@dataclass
class SearchedFront:
    """All but the problem is in deltas, and larger is better."""

    problem: object
    designs: list
    deltas: np.ndarray
    field: Field
    prior: FrontAppraisal
    world: FrontWorld

    def trial(self, rng):
        return _Trial(self, rng)


def searched_front(problem, share, replications, seed):
    """Each delta is this share of the true front's range."""
    deltas = share * np.ptp(problem.front, axis=0)
    texts = [problem.exact or "y0", *(f"y{column}" for column in range(1, problem.objectives))]
    objectives = {f"f{i}": {"minimize": text, "delta": float(deltas[i])} for i, text in enumerate(texts)}
    text = problem.study_text(objectives=objectives, search={"replications": replications}, seed=seed)
    with tempfile.TemporaryDirectory() as folder, searched(text, Path(folder) / "study.db", problem.simulator) as done:
        study = done.workspace.study
        visited = gather(study, done.store)
    designs = [problem.x_of(visited.variables[system]) for system in visited.systems.tolist()]
    aims, found, values = (
        aims_of(study, [1.0] * len(deltas)),
        Assessment.of(study, visited).front,
        visited.runs.objectives / deltas,
    )
    runs = Runs(visited.runs.count, values[:, 0], visited.runs.seeds, others=values[:, 1:])
    prior = FrontAppraisal(
        found.means / deltas, found.errors / deltas, found.noise / deltas**2, found.excess, found.excess_errors
    )
    means = -problem.means_of(designs) / deltas
    world = FrontWorld(means, np.array([float(not aim.exact) for aim in aims]))
    return SearchedFront(problem, designs, deltas, Field(runs, visited.systems, 0.05, 0.0, aims=aims), prior, world)


class _Trial(FrontTrial):
    def __init__(self, front, rng):
        super().__init__(front.world, rng)
        self._front = front

    def draw(self, systems, first, count, stream, common=True):
        front, at, owners = self._front, positions(first, count), np.repeat(systems, count)
        seeds = self._streams.setdefault(stream, int(self.rng.integers(2**40))) + at + (not common) * 10**7 * owners
        rows = [front.problem.simulate(front.designs[i], seed) for i, seed in zip(owners, seeds.tolist(), strict=True)]
        return -np.reshape(rows, (len(at), len(front.deltas))) / front.deltas, None


@dataclass
class JudgedFront:
    result: dict
    missed: float  # a share of the true front's hypervolume
    statement: bool | None  # whether it held; None where none was made
    intervals: bool


def judge_front(problem, budget, seed, **sections):
    """A whole study."""
    with tempfile.TemporaryDirectory() as folder:
        systems, text = {}, problem.study_text(budget=budget, seed=seed, **sections)
        result, _ = run_whole(text, Path(folder, "study.db"), problem.simulator, systems)
    guarantee, front = result["guarantee"], result["front"]
    designs = [problem.x_of(member["variables"]) for member in front]
    missed, truths, statement = problem.missed(designs), problem.means_of(designs), None
    if guarantee["deltas"]:
        rivals = problem.means_of([problem.x_of(systems[each]) for each in guarantee.get("finalists", systems)])
        statement = is_true_cover(-rivals, -truths, np.array(list(guarantee["deltas"].values())))
    pairs = zip(truths.ravel(), (each for member in front for each in member["intervals"].values()), strict=True)
    return JudgedFront(result, missed, statement, all(inside(truth, ends) for truth, ends in pairs if ends))
