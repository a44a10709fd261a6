"""Systems that a Gaussian process expects to say most about where the optimum is."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.metamodel.model import Metamodel
from seeker.search.team.rounds import surroundings, work_as_team
from seeker.search.tools.unit_cube import UnitCube, distances
from seeker.stats.acquisition import most_informative, most_promising
from seeker.stats.moments import Floats
from seeker.study.space import Point

_OPTIMISM = 8.0
_END_OF_DOUBT = 0.75  # of the budget
_APART = 0.15  # of each range, between two peaks


def surrogate(search: Search) -> Steps[None]:
    yield from work_as_team(search, [Surrogate])


class Surrogate:
    least_share = 0.6

    def __init__(self, search: Search, cube: UnitCube, model: Metamodel) -> None:
        self._search, self._cube, self._model = search, cube, model

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        cube, model = self._cube, self._model
        elite = cube.of(model.ranked[:25])
        optimum, peaks = cube.of(taken[:1]), self._peaks()
        # Differences between good systems run along ridges, and keep linear constraints.
        pairs = elite[cube.rng.integers(len(elite), size=(2, 70))]
        along = cube.moved(optimum, (pairs[0] - pairs[1]) * cube.rng.uniform(0.2, 1.2, (70, 1)))
        others = np.vstack([surroundings(cube, peak[None], 25, reach=0.35, finest=0.06) for peak in peaks])
        places = np.r_[surroundings(cube, optimum, 130 + count, reach=0.5), along, others, cube.uniform(80), elite]
        candidates = list(dict.fromkeys([*taken, *cube.worth_trying(cube.allowed(places, repairs=4))]))
        if len(candidates) <= len(taken) + count:
            return candidates[len(taken) :]
        places = cube.of(candidates)
        merits, (signal, noise) = model.merit(places), model.uncertainty(places, n)
        chosen, dear = list(range(len(taken))), model.is_dear(candidates)
        # A fitted model is too sure that it has seen the highest peak, so early on some picks doubt it:
        # most of them, if it already shows a valley between two peaks.
        saddles = model.merit(np.where(cube.ordered, (peaks + optimum) / 2, peaks))
        rugged = (saddles < model.merit(peaks) - self._search.delta).any()
        share = (0.9 if rugged else 0.45) * max(0, 1 - (self._search.budget.spent / _END_OF_DOUBT) ** 2)
        bold = int(cube.rng.binomial(count, share))
        chosen += most_promising(merits, signal, noise, chosen, bold, dear, _OPTIMISM)
        chosen += most_informative(merits, signal, noise, chosen, count - bold, dear)
        return [candidates[index] for index in chosen[len(taken) :]]

    def _peaks(self) -> Floats:
        """The best visited systems that lie far from any better one."""
        cube = self._cube
        places = cube.of(self._model.ranked)
        features = cube.features(places)
        crowded = np.tril(distances(features, features) < _APART**2 * cube.dimension, -1).any(axis=1)
        return places[~crowded][:6]
