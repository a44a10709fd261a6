"""Systems that a Gaussian process expects to say most about where the optimum is."""

import numpy as np

from seeker.search.context import Search, Steps
from seeker.search.metamodel.model import Metamodel
from seeker.search.team.rounds import search_alone
from seeker.search.tools.neighbourhood import neighbourhood
from seeker.search.tools.unit_cube import UnitCube
from seeker.stats.acquisition import most_informative, most_promising
from seeker.stats.kernels import distances
from seeker.stats.moments import Floats
from seeker.study.space import Point

# Candidates. More of them choose better, and take longer. Distances are shares of each range.
_NEAR_THE_OPTIMUM, _NEAR_A_PEAK, _REACH = 130, 25, 0.5
_MORE_WITH_LISTS = 130  # near the optimum
_ELITE = 25  # the best visited systems, which may run again
_ALONG_DIFFERENCES, _LENGTHS_OF_A_DIFFERENCE = 70, (0.2, 1.2)
_MOST_PEAKS, _PEAKS_APART = 6, 0.15
_ANYWHERE = 80
_REPAIRS = 4  # of those that break a constraint

# A fitted model is too sure that it has seen the highest peak. Exploring finds others, and refines this one less.
_EXPLORING, _EXPLORING_IF_MULTIMODAL = 0.45, 0.9  # the share of the picks at first
_END_OF_EXPLORING = 0.75  # of the budget
_OPTIMISM = 8.0  # the weight of a candidate's uncertainty against its predicted gap


def surrogate(search: Search) -> Steps[None]:
    yield from search_alone(search, Surrogate)


class Surrogate:
    weight = 0.7

    def __init__(self, search: Search, cube: UnitCube, model: Metamodel) -> None:
        self._search, self._cube, self._model = search, cube, model

    def propose(self, count: int, n: int, taken: list[Point]) -> list[Point]:
        optimum, peaks = self._cube.of(taken[:1]), self._peaks()
        candidates = self._candidates(optimum, peaks, count)
        exploring = int(self._cube.rng.binomial(count, self._exploring_share(optimum, peaks)))
        return acquisition(self._cube, self._model, taken, candidates, n, exploring, count - exploring)

    def _peaks(self) -> Floats:
        """The best visited systems that lie far from any better one."""
        cube = self._cube
        places = cube.of(self._model.ranked)
        features = cube.features(places)
        crowded = np.tril(distances(features, features) < _PEAKS_APART**2 * cube.dimension, -1).any(axis=1)
        return places[~crowded][:_MOST_PEAKS]

    def _candidates(self, optimum: Floats, peaks: Floats, count: int) -> list[Point]:
        cube, elite = self._cube, self._cube.of(self._model.ranked[:_ELITE])
        # Differences between good systems run along ridges, and keep linear constraints.
        pairs = elite[cube.rng.integers(len(elite), size=(2, _ALONG_DIFFERENCES))]
        lengths = cube.rng.uniform(*_LENGTHS_OF_A_DIFFERENCE, (_ALONG_DIFFERENCES, 1))
        along = cube.moved(optimum, (pairs[0] - pairs[1]) * lengths)
        near_peaks = [neighbourhood(cube, peak[None], _NEAR_A_PEAK, _REACH) for peak in peaks]
        more = count + _MORE_WITH_LISTS * cube.space.has_lists
        near = neighbourhood(cube, optimum, _NEAR_THE_OPTIMUM + more, _REACH)
        places = np.vstack([near, along, *near_peaks, cube.uniform(_ANYWHERE), elite])
        return cube.worth_trying(cube.allowed(places, _REPAIRS))

    def _exploring_share(self, optimum: Floats, peaks: Floats) -> float:
        """It falls as the budget goes, and is larger if the model already shows a valley between two peaks."""
        halfway = self._model.merit(np.where(self._cube.ordered, (peaks + optimum) / 2, peaks))
        is_multimodal = (halfway < self._model.merit(peaks) - self._search.delta).any()
        at_first = _EXPLORING_IF_MULTIMODAL if is_multimodal else _EXPLORING
        return at_first * max(0, 1 - (self._search.budget.spent / _END_OF_EXPLORING) ** 2)


class Explorer(Surrogate):
    """Beside a local model, which does the refining, the broad one only looks for other peaks."""

    weight = 0.2

    def _exploring_share(self, optimum: Floats, peaks: Floats) -> float:
        return 1


def acquisition(
    cube: UnitCube, model: Metamodel, taken: list[Point], others: list[Point], n: int, exploring: int, refining: int
) -> list[Point]:
    """From the others: by upper bounds, then by the knowledge gradient, given those that the round has taken."""
    candidates = list(dict.fromkeys([*taken, *others]))
    if len(candidates) <= len(taken) + exploring + refining:
        return candidates[len(taken) :]
    places = cube.of(candidates)
    merits, (signal, noise) = model.merit(places), model.uncertainty(places, n)
    chosen, barred = list(range(len(taken))), model.costly_to_select(candidates)
    chosen += most_promising(merits, signal, noise, chosen, exploring, barred, _OPTIMISM)
    chosen += most_informative(merits, signal, noise, chosen, refining, barred)
    return [candidates[index] for index in chosen[len(taken) :]]
