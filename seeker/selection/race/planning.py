"""Making the race's plan from the search's data. A poor guess here costs replications, never confidence."""

import math
from collections.abc import Generator

import numpy as np

from seeker.rounds import Reply, Round
from seeker.selection.field import Field
from seeker.selection.race.forecast import Forecast, aims_for, forecast
from seeker.selection.race.gate import gate_aims
from seeker.selection.race.plan import TRUSTED, Plan
from seeker.selection.view import LEADERS, LENT_FREEDOM, NEAREST, View, mean_variance
from seeker.stats.moments import Floats, Ints, positions
from seeker.stats.rinott import rinott_constant

_SCOUTING_SEEDS = 10
_SMALL_FIELD = 10


def make_plan(field: Field, fallback: bool) -> Generator[Round, Reply, Plan]:
    number = field.plan["number"] + 1 if field.plan else 1
    view = View(field.runs, field.limits, field.favourite)
    if not field.exact and _needs_scouting(view, field):
        view = yield from _scout(view.order[:NEAREST], field, f"scouting-{number}")
    beta, cost = _choose_beta(view, field.delta)
    first_stage = _first_stage(view, field, cost) if fallback and not (field.limits or field.exact) else 0
    beta = 0.0 if first_stage or field.exact else beta
    dismiss_aims, pass_aims = gate_aims(field)
    expected = _forecast(view, beta, field.delta)
    ranks = np.argsort(view.order) + 1
    squares, freedom, early_variance = _variance_floors(view, beta)
    return Plan(
        number=number,
        baseline_id=int(field.ids[view.baseline]),
        beta=beta,
        # Many rivals pay for the upper bound, and only the champion for the lower.
        upper_share=float(np.clip(round(1 - expected.champion / expected.total, 1), 0.5, 0.8)),
        lower_aim=int(2 ** round(math.log2(max(expected.champion, 2 * TRUSTED)))),
        first_stage=first_stage,
        baseline_squares=float(view.moments.squares[view.baseline]),
        baseline_freedom=int(view.moments.n[view.baseline] - 1),
        ids=field.ids,
        ranks=ranks,
        # Rounded down to few values, since each needs boundaries of its own.
        weights=2 ** (np.floor(4 * np.log2(0.5 / (ranks * (ranks + 1.0)) + 0.5 / len(ranks))) / 4),
        aims=aims_for(expected.sizes),
        dismiss_aims=dismiss_aims,
        pass_aims=pass_aims,
        squares=squares,
        freedom=freedom,
        early_variance=early_variance,
    )


def _forecast(view: View, beta: float, delta: float, inflation: float = 1.0) -> Forecast:
    deviation = np.sqrt(inflation * view.variance)
    own = deviation[view.baseline]
    variance = np.maximum(deviation**2 - 2 * beta * view.correlation * deviation * own + (beta * own) ** 2, 0)
    variance[view.baseline] = ((1 - beta) * own) ** 2
    early_variance = np.maximum(variance, own**2 * (beta > 0))
    return forecast(np.maximum(view.lead - view.luck, 0), variance, early_variance, view.baseline, delta, beta > 0)


def _needs_scouting(view: View, field: Field) -> bool:
    if (view.moments.n[view.order[:LEADERS]] - 1).sum() < 3:
        return True  # the floors on the variance would rest on nothing
    if len(field) == 1:
        return False
    rivals = view.order[1:NEAREST]
    seeds = float(np.median((view.pairs if field.common_seeds else view.moments.n)[rivals]))
    if seeds >= 0.8 * _SCOUTING_SEEDS:
        return False
    # A few common seeds can all be calm ones, and hide both the noise and its correlation.
    inflation = 10 if field.common_seeds and seeds < 5 and not view.slope else 1
    avoidable = _forecast(view, view.slope, field.delta, inflation).total - TRUSTED - 3 * len(field)
    return avoidable > 5 * _SCOUTING_SEEDS * (len(rivals) + 1)


def _scout(systems: Ints, field: Field, stream: str) -> Generator[Round, Reply, View]:
    """These count as search data: the race itself never uses them."""
    count = np.full(len(systems), _SCOUTING_SEEDS)
    reply = yield Round(systems, np.zeros_like(count), count, stream, divisible=True)
    # Numbers that the search has not used stand in for the scouts' seeds.
    unused = np.setdiff1d(np.arange(_SCOUTING_SEEDS + len(field.runs.seeds)), field.runs.seeds)[:_SCOUTING_SEEDS]
    seeds = (
        unused[positions(np.zeros_like(count), reply.count)] if field.common_seeds else np.full(len(reply.values), -1)
    )
    return View(
        field.runs.extended(systems, reply.count, reply.values, seeds, reply.excess), field.limits, among=systems
    )


def _choose_beta(view: View, delta: float) -> tuple[float, float]:
    """With its expected cost. At beta = 1 the baseline has no noise left: that pays if it wins, and costs if not."""
    cost = _forecast(view, view.slope, delta).total
    chance = view.baseline_chance(delta / 2)
    paired = chance * _forecast(view, 1.0, delta).total + (1 - chance) * cost * 2 / (1 + view.correlation)
    return (1.0, paired) if paired < cost else (view.slope, cost)


def _first_stage(view: View, field: Field, race_cost: float) -> int:
    """Rinott's first stage if two stages look cheaper than a race, as among a few near ties; else 0."""
    if len(field) > _SMALL_FIELD or view.correlation > 0.7:
        return 0
    sizes = rinott_constant(len(field), field.alpha, TRUSTED) ** 2 * (view.variance / field.delta**2)
    first_stage = int(np.clip(np.median(sizes) / 2, TRUSTED, 200))
    return first_stage if np.maximum(sizes, first_stage).sum() < race_cost else 0


def _variance_floors(view: View, beta: float) -> tuple[Floats, Ints, Floats]:
    moments, baseline = view.moments, view.baseline
    seen = view.differences(beta) if beta else moments
    rivals = seen.take(view.order[1:LEADERS] if beta else view.order[:LEADERS])
    # With no seed in common, take the systems for independent.
    lent = mean_variance(rivals) if (rivals.n > 1).any() else (1 + beta**2) * view.leading_variance
    squares, freedom = seen.squares + LENT_FREEDOM * lent, np.maximum(seen.n - 1, 0) + LENT_FREEDOM
    squares[baseline] = (1 - beta) ** 2 * view.variance[baseline] * freedom[baseline]
    # Where the search ran a system on other seeds than the baseline, its variance of X stands in at first.
    unpaired = moments.squares / (moments.n - 1 + LENT_FREEDOM)
    return squares, freedom, np.where(seen.n < moments.n, unpaired, 0.0)
