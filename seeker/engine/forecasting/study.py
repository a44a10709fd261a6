"""What a whole study is likely to take, foreseen from the few replications of `check`."""

import math
from dataclasses import dataclass
from random import Random
from statistics import fmean, variance

import numpy as np

from seeker.engine.budget.balance import kept_for_the_selection, tighter
from seeker.engine.data.judge import limits_of
from seeker.engine.forecasting.front import cost_of_a_cover, noise_in_deltas
from seeker.engine.forecasting.trial import Trial
from seeker.engine.running.meter import SECONDS_TO_STORE
from seeker.rounds import Budget
from seeker.search import THINK_BETWEEN_ROUNDS
from seeker.search.context import Search
from seeker.search.team.round_sizes import FEWEST_ROUNDS, MOST_THINKING, RoundSizes
from seeker.search.tools.enumeration import USUAL_REPLICATIONS
from seeker.search.tools.opening import REPLICATIONS_TO_EXHAUST
from seeker.selection.bounded.planning import usual_final
from seeker.selection.tools.race_cost import race_needs, race_order, rivals_need
from seeker.stats.normality import FEWEST_TO_TRUST
from seeker.study.budget import Limits

# Seconds of Seeker's own work.
_TO_RACE = 1e-4  # for each replication
_TO_THINK, _FOR_A_ROUND, _FOR_A_HEAT, _TO_CONCLUDE = 0.04, 0.005, 0.015, 1.0
_DEARER_MODEL, _LARGEST_MODEL = 1.5, 400  # a round's thinking grows by this share, until so many systems
_NEW_AT_FIRST, _NEW_LATER, _PROPOSALS_TO_SETTLE = 0.85, 0.5, 150  # the shares of a round's systems that are new
_CLOSER = 0.2  # the power of a search's length by which its rivals' gaps shrink
_NEAR_TIES = 10  # that are assumed where there was no time for a pilot
_HEATS, _HEATS_UNDER_CONSTRAINTS, _LEAST_HEAT = 40, 150, 20  # the last is in replications


@dataclass(frozen=True)
class Part:
    replications: int
    seconds: float


@dataclass(frozen=True)
class StudyForecast:
    search: Part
    selection: Part
    systems: int  # that the search will visit
    exhausts: bool
    needed: float | None  # by a race for the study's delta over all of them
    allowed: float  # to the selection
    final: tuple[int, float]  # how many finalists that would buy, and their delta


def forecast_study(trial: Trial) -> StudyForecast:
    study, runs = trial.study, [*trial.runs, *trial.neighbour, *(trial.pilot.runs if trial.pilot else ())]
    run_time = fmean(run.outcome.seconds for run in runs)
    pace, idle = run_time / trial.workers + SECONDS_TO_STORE, _FOR_A_ROUND + run_time * (1 - 1 / trial.workers) / 2
    budget, noise = study.budget or Limits(), _noise(trial)
    whole = _affordable(budget, pace, trial.start_up)
    share = 1 - kept_for_the_selection(study, whole) / whole if study.budget else 1
    own = Limits(budget.time and budget.time * share, budget.replications and round(budget.replications * share))
    limits = tighter(own, Limits(study.search.time, study.search.replications))
    search, systems, exhausts = _search(trial, limits, pace, idle, noise)
    search = Part(search.replications, search.seconds + trial.start_up)

    left = Limits(
        budget.time and max(budget.time - search.seconds, 0),
        budget.replications and budget.replications - search.replications,
    )
    caps = tighter(left, Limits(study.selection.time, study.selection.replications))
    allowed = _affordable(caps, pace + _TO_RACE, 0)
    needed = _race(trial, systems, exhausts, noise, study.selection.delta) if study.selection.delta else None
    if any(study.selection.deltas):
        needed = cost_of_a_cover(trial, systems)
    stops_early = needed is not None and (exhausts or not study.budget)
    replications = min(allowed, needed or 0) if stops_early else allowed
    heats = min(_HEATS_UNDER_CONSTRAINTS if study.output_constraints else _HEATS, replications / _LEAST_HEAT)
    seconds = replications * (pace + _TO_RACE) + heats * (idle + _FOR_A_HEAT) + _TO_CONCLUDE
    selection = Part(round(replications), min(seconds, math.inf if caps.time is None else caps.time))
    return StudyForecast(search, selection, systems, exhausts, needed, allowed, usual_final(min(allowed, 1e12), noise))


def _affordable(limits: Limits, pace: float, start_up: float) -> float:
    by_time = math.inf if limits.time is None else max(limits.time - start_up, 0) / pace
    return max(min(by_time, math.inf if limits.replications is None else limits.replications), 1)


def _noise(trial: Trial) -> float:
    """The variance of the difference between two good systems on one seed; in deltas, if there are several."""
    if trial.study.has_several_objectives:
        return noise_in_deltas(trial)
    if trial.pilot:
        appraisal = trial.pilot.assessment.appraisal
        return float(np.median(appraisal.noise[appraisal.order[1:_NEAR_TIES]]))
    pairs = [(a.objective, b.objective) for a, b in zip(trial.runs, trial.neighbour, strict=False)]
    differences = [a - b for a, b in pairs if a is not None and b is not None]
    if len(differences) > 1 and trial.study.common_seeds:
        return variance(differences)
    values = [run.objective for run in trial.runs if run.objective is not None]
    return 2 * variance(values) if len(values) > 1 else 0.0


def _priced_noise(trial: Trial) -> float:
    """The constraints' variance, in the objective's units."""
    if not trial.pilot or trial.study.has_several_objectives:
        return 0.0
    appraisal = trial.pilot.assessment.appraisal
    return float((appraisal.prices**2 * appraisal.excess_noise)[appraisal.favourite].sum())


def _delta(trial: Trial, noise: float) -> float:
    """That the search will work to, in the units of the noise."""
    if trial.study.has_several_objectives:
        return 1.0
    return trial.study.selection.delta or (trial.pilot.assessment.delta if trial.pilot else noise**0.5 / 10) or 1.0


def _search(trial: Trial, limits: Limits, pace: float, idle: float, noise: float) -> tuple[Part, int, bool]:
    """With how many systems it visits, and whether those are all."""
    study, most = trial.study, _affordable(limits, pace, 0)
    method, size = study.search.method, study.space.size(at_most=int(most)) or math.inf
    each = (
        float(method.settings.get("replications", USUAL_REPLICATIONS)) if ":" not in method.name else USUAL_REPLICATIONS
    )
    opens = method.name in (*THINK_BETWEEN_ROUNDS, "genetic")
    if method.name in ("exhaustive", "manual") or (opens and size * REPLICATIONS_TO_EXHAUST <= most):
        systems = min(max(len(study.start), 1) if method.name == "manual" else size, most)
        replications = min(most, systems * (USUAL_REPLICATIONS if opens else each))
        return Part(round(replications), replications * pace), round(systems), systems == size
    if method.name not in THINK_BETWEEN_ROUNDS:
        seconds = most * (pace + idle / study.batch)
        return Part(round(most), min(seconds, limits.time or math.inf)), math.ceil(min(most / each, size)), False
    rounds_of = RoundSizes(Search(study.space, Random(0), _delta(trial, noise), study.batch, budget=Budget(0, most)))
    size_round = rounds_of.size_round_of_a_front if study.has_several_objectives else rounds_of.size_round
    (first, first_n), (count, n) = rounds_of.design(), size_round(noise / 2 + _priced_noise(trial))
    rounds, thinking = max(most - first * first_n, 0) / (count * n), trial.pilot.thinking if trial.pilot else 0
    thinking = max(thinking, _TO_THINK) * (1 + _DEARER_MODEL * min(rounds * count, _LARGEST_MODEL) / _LARGEST_MODEL)
    if limits.time:
        rounds = min(rounds, max(MOST_THINKING * limits.time / thinking, FEWEST_ROUNDS))
    new = _NEW_LATER + (_NEW_AT_FIRST - _NEW_LATER) * math.exp(-rounds * count / _PROPOSALS_TO_SETTLE)
    space = study.space.count or math.inf
    systems = min(first + new * rounds * count, most)
    systems = systems if space > 100 * systems else -space * math.expm1(-systems / space)
    seconds = most * pace + rounds * (thinking + idle)
    affordable = min(1, (limits.time or math.inf) / seconds)
    return Part(round(most * affordable), seconds * affordable), math.ceil(systems), False


def _race(trial: Trial, systems: int, exhausts: bool, noise: float, delta: float) -> float:
    study = trial.study
    if not trial.pilot:
        ties = min(_NEAR_TIES, systems - 1)
        needs = rivals_need(np.array([noise**0.5 / delta, 0])) * (not study.has_exact_objective)
        return FEWEST_TO_TRUST + float(needs @ [ties, systems - 1 - ties])
    appraisal, limits = trial.pilot.assessment.appraisal, limits_of(study, study.selection.confidence)
    order = race_order(appraisal, limits)
    more, exact = max(systems / len(order), 1), study.has_exact_objective
    if exhausts:  # the pilot has met most of the close rivals; the rest are like its poorer half
        totals = race_needs(appraisal, limits, exact, order, delta)
        return float(totals[-1] + (more - 1) * 2 * (totals[-1] - totals[len(order) // 2]))
    totals = race_needs(appraisal.closer(more**-_CLOSER), limits, exact, order, delta)
    return float(totals[0] + more * (totals[-1] - totals[0]))
