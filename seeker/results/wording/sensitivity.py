"""What to do after `sensitivity`, and what its result leaves out."""

from collections.abc import Iterable

from seeker.engine.commands.sensitivity import Sensitivity
from seeker.experiments.factors import Factor, by_reason
from seeker.experiments.failures import where_failures_lie
from seeker.experiments.findings import MOST_DELTAS_TO_FIX, Findings, Response
from seeker.phrases import counted, listed, shown
from seeker.stats.batch_means import standardized
from seeker.stats.effects.stepwise import MOST_FACTORS_FOR_PAIRS

_MOST_NAMED = 8
_HEAVY_TAILS = 7  # a kurtosis; that of normal values is 3


def advice(done: Sensitivity) -> str:
    findings, parts = done.findings, []
    fixed, idle = findings.to_fix, findings.idle
    if not idle:
        return "Every variable that was varied matters, so none should be fixed."
    if fixed:
        parts.append(
            f"You could fix {counted(len(fixed), 'variable')} that {'does' if len(fixed) == 1 else 'do'} little: "
            f"{_names(findings, fixed)}. Small effects add up, so a search over all can still end a little better."
        )
        if done.design == "factorial":
            parts.append(f"Only their ends{' and their middles' * bool(findings.curvature)} were tried.")
    little, suspects = findings.doing_little, findings.suspects
    if tied := [index for index in little if index not in fixed]:
        parts.append(
            f"Keep {_names(findings, tied)} free although the effect is small: a constraint, a `when` or a vector "
            "ties each to another variable."
        )
    if curved := [index for index in idle if index in suspects]:
        parts.append(
            f"Do not fix {_names(findings, curved)}: moving these to the middle made a difference, so there is a curve "
            "or an interaction among them. The design `frequency` may place it."
        )
    unsure = [index for index in idle if index not in little and index not in curved]
    narrowed = [index for index in unsure if findings.region.factors[index].is_narrowed]
    if narrowed:
        parts.append(f"The constraints left too little room to judge {_names(findings, narrowed)}.")
    if unsure := [index for index in unsure if index not in narrowed]:
        parts.append(_too_noisy(done, unsure))
    return " ".join(parts)


def _too_noisy(done: Sensitivity, factors: list[int]) -> str:
    more = f"--replications {4 * done.replications}"
    if not all(response.delta for response in done.findings.responses):
        return f"Nothing stands out from the noise. {more} looks closer, and --delta says what is too small to matter."
    return (
        f"It is open whether {_names(done.findings, factors)} matter{'s' * (len(factors) == 1)}: an effect of more "
        f"than {MOST_DELTAS_TO_FIX} deltas is not ruled out. {more} would about halve the intervals."
    )


def _names(findings: Findings, factors: Iterable[int]) -> str:
    return listed((findings.region.factors[index].variable.name for index in factors), _MOST_NAMED)


def notes(done: Sensitivity) -> list[str]:
    region = done.findings.region
    found = [f"Not varied: {names} {why}." for why, names in by_reason(region.held).items()]
    if narrowed := [factor for factor in region.factors if factor.is_narrowed]:
        found.append(
            "So that every run meets the constraints, these were tried over a part of their ranges, and their effects "
            f"are over that part: {listed(map(_range, narrowed), _MOST_NAMED)}."
        )
    if len(region.factors) > MOST_FACTORS_FOR_PAIRS:
        found.append(f"With over {MOST_FACTORS_FOR_PAIRS} variables, pairs that act together are not looked for.")
    if done.design == "frequency":
        found.append("Seeker cannot reach inside a run, so the variables oscillate from one run to the next.")
    if stored := done.replications - done.new:
        found.append(f"{stored:,} of the {counted(done.replications, 'replication')} needed no new run.")
    return found


def _range(factor: Factor) -> str:
    return f"{factor.variable.name} {(' to ' if factor.variable.ordered else ' or ').join(map(shown, factor.tried))}"


def warnings(done: Sensitivity) -> list[str]:
    findings, found = done.findings, list(done.pooled)
    if findings.failed:
        partners = ", with their mirror images" * (done.design == "factorial")
        found.append(
            f"Left out{partners}: {counted(len(findings.failed), 'replication')} that failed."
            f"{where_failures_lie(findings.region, findings.failed)} The intervals hold only if those would have been "
            "like the others."
        )
    if done.penalized:
        found.append(
            f"The penalty stands in for {counted(done.penalized, 'failed replication')}, so the effects are mostly "
            "those on failing, and may hide the others."
        )
    found += dict.fromkeys(filter(None, map(_doubt_about_the_noise, findings.responses)))
    has_a_middle = any(findings.region.factors[index].has_a_middle for index in findings.idle)
    if done.design == "factorial" and has_a_middle and not findings.curvature:
        found.append(
            "Only the ends of the ranges were tried, so a variable that is best or worst in between goes unseen. "
            "With more replications, some go to the middle."
        )
    return found


def _doubt_about_the_noise(response: Response) -> str | None:
    squares = standardized(response.residuals) ** 2
    if not squares.any():
        return (
            "The runs show no noise beside these effects, so the intervals are narrow. They leave out any rare event "
            "or special corner that no run has met."
        )
    if (squares**2).mean() > _HEAVY_TAILS:
        return (
            "A few extreme runs make up most of the noise, so the intervals may hold less often than stated. More "
            "replications, or narrower ranges, would help."
        )
    return None
