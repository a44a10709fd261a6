"""Over which systems a statement can be afforded, and by a race or a final. It reads no fresh replication."""

import math
from dataclasses import dataclass
from itertools import islice

import numpy as np

from seeker.selection.bounded.allowance import Allowance
from seeker.selection.bounded.final import FEWEST_FOR_A_RIVAL, FEWEST_FOR_THE_PICK, MARGIN_TO_SHOW
from seeker.selection.bounded.terms import Terms
from seeker.selection.field import FINAL, Field
from seeker.selection.procedures.race.heats import stored_heats
from seeker.selection.tools.race_cost import race_champion, race_needs
from seeker.stats.appraisal import Appraisal
from seeker.stats.feasibility import Limit
from seeker.stats.moments import Ints

_FINALISTS_PER_ROOT = 0.53  # of the replications: a longer final has both more finalists and more seeds
_MOST_IN_A_FINAL = 12
_MULTIPLE = 2.4  # standard errors, that a final's delta is above the closest rival's lead
_JUMPS = 4.0  # over its replications: the least that it is above, where no jump has been seen
_COSTLIEST_MARGIN = 0.25  # of the delta aimed at
_PRICE_OF_WIDTH = 1.3  # times a final's delta, that a race over a wider field may end with
_PRICE_OF_ALL = 1.5  # times that again, for a statement over all the visited systems
_MOST_HALVINGS = 3  # of the delta to aim at, where none is asked for and a tighter one can be afforded
_USE_OF_A_FINAL = 0.3  # the share of its replications that a race would have drawn too
_WIDER = 2.0  # times a final's field, for a race to be worth it
_RESERVED_SHARE = 0.08  # for each of the pick and the current system


@dataclass(frozen=True)
class Plan:
    finalists: Ints  # rising for a race; for a final, the favourite first
    aim: float
    is_final: bool = False
    favourite: int | None = None


def reserve_for(terms: Terms, replications: float) -> float:
    """What a procedure must leave: enough to confirm its pick, or for the smallest final if it has none."""
    compared = terms.current is not None
    shared = (terms.has_budget or terms.is_timed or compared) and math.isfinite(replications)
    return max(FEWEST_FOR_THE_PICK * (2 + compared), shared and _RESERVED_SHARE * (1 + compared) * replications)


def plan_selection(field: Field, terms: Terms, appraisal: Appraisal, allowance: Allowance) -> Plan:
    total = allowance.left + allowance.drawn_to_choose
    raced = [heat.systems for number, _, heat in stored_heats(field) if number]
    few = plan_final(field, terms, appraisal, total)
    by_final = final_delta(appraisal, few, total / len(few))
    aim = max(terms.delta or field.delta, _PRICE_OF_WIDTH * by_final)
    for_race = total - reserve_for(terms, total) - (1 - _USE_OF_A_FINAL) * int(allowance.drawn_on(FINAL).sum())
    everyone = np.arange(len(field))
    champion = race_champion(appraisal, field.limits)
    order = _led_by([champion, *_if_in(field, terms.current)], appraisal.order)

    def width(delta: float) -> int:
        needs = race_needs(appraisal, field.limits, field.exact, order, delta)
        return int(np.searchsorted(needs, max(for_race, 0), side="right"))

    wanted = terms.delta or field.delta
    for _ in range(0 if terms.delta else _MOST_HALVINGS):
        wanted /= 2 if width(wanted / 2) == len(field) else 1
    # A race names only what it has shown to be feasible, whatever the margin costs. A final weighs that.
    price_of_margin = appraisal.merits.max() - appraisal.merits[champion]
    margin_is_costly = terms.spends_all and not raced and price_of_margin > _COSTLIEST_MARGIN * aim
    if width(_PRICE_OF_ALL * wanted) == len(field) and (terms.delta or not margin_is_costly):
        return Plan(everyone, wanted, favourite=champion)
    if margin_is_costly or (len(few) == len(field) and not raced):
        return Plan(few, aim, is_final=True)
    if width(_PRICE_OF_ALL * aim) == len(field):
        return Plan(everyone, aim, favourite=champion)
    if raced or width(aim) >= _WIDER * len(few):
        return Plan(np.unique(np.concatenate([order[: max(width(aim), 2)], *raced])), aim, favourite=champion)
    return Plan(few, aim, is_final=True)


def plan_final(field: Field, terms: Terms, appraisal: Appraisal, replications: float, may_widen: bool = True) -> Ints:
    """As many finalists as can be had without a wider delta than a few would give, or than was asked for."""
    outside = terms.current is not None and not _if_in(field, terms.current)
    usual = usual_final(replications)[0]
    safer = _safer(appraisal, field.limits, replications / usual)
    others = (system for system in [*safer, *appraisal.order] if system not in (appraisal.favourite, terms.current))
    first = [appraisal.favourite, *map(int, islice(others, 1))]
    order = _led_by([*first, *_if_in(field, terms.current)], appraisal.order)
    fewest = min(max(usual - outside, len({*first, *_if_in(field, terms.current)})), len(field))
    if not may_widen:
        return order[:fewest]

    def delta(size: int) -> float:
        return final_delta(appraisal, order[:size], replications / (size + outside))

    enough = max(delta(fewest), terms.delta or field.delta)
    if replications >= FEWEST_FOR_A_RIVAL * (len(field) + outside + 1) and delta(len(field)) <= _PRICE_OF_ALL * enough:
        return order
    widest = min(int(replications // FEWEST_FOR_THE_PICK) - outside, len(field), 2 * _MOST_IN_A_FINAL)
    widest = fewest if field.limits else widest  # showing feasibility takes all the seeds that there are
    return order[: max([fewest, *(size for size in range(fewest, widest + 1) if delta(size) <= enough)])]


def usual_final(replications: float, noise: float = 0.0) -> tuple[int, float]:
    """Its finalists; and its delta, if they tie and one difference has this variance."""
    finalists = min(max(int(_FINALISTS_PER_ROOT * math.sqrt(replications)), 2), _MOST_IN_A_FINAL)
    return finalists, _MULTIPLE * math.sqrt(noise * finalists / max(replications, 1))


def final_delta(appraisal: Appraisal, finalists: Ints, n: float) -> float:
    """A forecast, for so many replications of each."""
    rivals, favourite = finalists[1:], finalists[0]
    leads = np.maximum(appraisal.merits[favourite] - appraisal.merits[rivals] - appraisal.errors[rivals], 0)
    widths = np.maximum(_MULTIPLE * np.sqrt(appraisal.noise[rivals] / max(n, 1)), _JUMPS * appraisal.jump / max(n, 1))
    return float((widths - leads).max(initial=0))


def _safer(appraisal: Appraisal, limits: tuple[Limit, ...], n: float) -> list[int]:
    """One that so many replications could show to be feasible, or as near to that as is worth its price."""
    margins = -appraisal.excess - appraisal.excess_errors
    if not limits or not len(safe := np.flatnonzero(np.all(margins >= 0, axis=1))):
        return []
    lacking = np.maximum(MARGIN_TO_SHOW * np.sqrt(appraisal.excess_noise / max(n, 1)) - margins, 0)
    merits = appraisal.means - (appraisal.prices * lacking).sum(axis=1)
    return [int(safe[merits[safe].argmax()])]


def _if_in(field: Field, system: int | None) -> list[int]:
    return [system] if system is not None and system < len(field) else []


def _led_by(first: list[int], order: Ints) -> Ints:
    return np.concatenate((np.array(list(dict.fromkeys(first)), np.int64), order[~np.isin(order, first)]))
