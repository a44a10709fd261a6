"""The long report: the decision first, then the evidence for it."""

from collections.abc import Iterator, Sequence
from functools import partial

from seeker.phrases import assignments, by_element, counted, figure, percent, shown
from seeker.report import long_front
from seeker.report.formats import charts
from seeker.report.formats.blocks import Block, Figure, Grid, Words
from seeker.report.parts import decision, sentences
from seeker.report.parts.constraints import constraints_grid
from seeker.report.parts.distributions import distribution_blocks
from seeker.report.parts.lists import list_blocks
from seeker.report.parts.question import question_of
from seeker.report.parts.ranking import ranking
from seeker.results.background import Background, OtherSystem, SearchProgress
from seeker.results.study import USUAL_TOP, StudyResult
from seeker.results.wording.discretion import briefly
from seeker.study.space import Space

_CHARACTERS_ON_A_PAGE = 95
_MOST_IN_A_HEADLINE = 8  # variables
_MOST_INTERVALS, _MOST_CHARTED, _MOST_INTERACTIONS, _MOST_FAILURES = 30, 12, 5, 20


def long_report(result: StudyResult, background: Background, top: int | None) -> list[Block]:
    blocks = list(decision_blocks(result, background.others))
    if result.front:
        blocks += long_front.evidence(result, result.front)
    if background.progress:
        blocks += [
            *_progress(result, background.progress),
            *_contenders(result, top or min(USUAL_TOP, result.finalists or USUAL_TOP)),
            *_effects(background, result.study.space),
        ]
    blocks += _constraints(result)
    if result.pick:
        blocks += [
            Words("How much the pick varies from run to run", "heading"),
            *distribution_blocks(background.distributions),
        ]
    question = Grid(["", "the question"], [list(row) for row in question_of(result.study)])
    return [*blocks, *_failures(result), Words("The study", "heading"), question]


def decision_blocks(result: StudyResult, others: Sequence[OtherSystem] = ()) -> Iterator[Block]:
    found, pick = result.json, result.pick
    front = result.front if result.front and result.front.members else None
    best, earned = found["best"], bool(found["guarantee"] and found["guarantee"]["met"]) and not result.objections
    yield Words(result.study.name, "title")
    yield from (Words(objection, "unearned") for objection in result.objections)
    yield Words(f"Goal: {sentences.goal(result.study, in_full=True)}", "aside")
    if front:
        yield from long_front.answer(result, front)
    if best and pick:
        is_short = len(by_element(best["variables"])) <= _MOST_IN_A_HEADLINE
        choice = assignments(best["variables"]) if is_short else "see below"
        yield Words(
            " ".join([f"{decision.heading(found)} ({choice}).", decision.gain(result, pick) or ""]).strip(),
            "answer",
        )
    yield Words(found["statement"], "earned" if earned else "unearned")
    yield Words(sentences.next_step(result), "step")
    if best and pick:
        yield Grid(*decision.figures(result, pick, best))
        yield from map(Words, decision.constraint_lines(best))
        yield Words(decision.source(result, pick), "aside")
        yield from list_blocks(result)
    if front:
        yield from long_front.chart_and_tables(result, front, others, _CHARACTERS_ON_A_PAGE)
    for warning in found["warnings"][len(result.objections) :]:
        yield Words(f"Warning: {warning}", "warning")
    yield from map(Words, found["notes"])


def _progress(result: StudyResult, progress: SearchProgress) -> Iterator[Block]:
    yield Words("How the search went", "heading")
    yield Words(sentences.search_and_effort(result))
    yield Figure("The best mean so far, against replications", partial(charts.progress, progress))
    yield Words(
        "The best of many noisy means is partly luck, so the search's best can look better than the pick.", "aside"
    )


def _contenders(result: StudyResult, top: int) -> Iterator[Block]:
    yield Words("The contenders" if result.contenders else "The leading systems", "heading")
    if result.contenders:
        best = "the best of the finalists" if result.finalists else "the best"
        yield Words(f"Not ruled out as {best}: {counted(result.contenders, 'system')}.")
    # A lone contender is drawn beside its closest rivals.
    leading = result.ranking[: result.contenders] if result.contenders > 1 else result.ranking
    estimates = [each.estimate for each in leading[: min(top, _MOST_INTERVALS)]]
    drawn = [each for each in estimates if each and each.replications > 1]
    if len(drawn) > 1 and not result.study.has_exact_objective:
        labels, means = [f"system {each.system}" for each in drawn], [each.mean for each in drawn]
        title = f"mean objective, with its {percent(result.confidence)} interval where there are enough replications"
        ends = [each.interval_to_compare for each in drawn]
        yield Figure("The contenders' means with intervals", partial(charts.intervals, labels, means, ends, title))
    headers, rows = ranking(result, top, _CHARACTERS_ON_A_PAGE, intervals=True)
    yield Grid(headers, rows)
    if "vs pick" in headers:
        yield Words(
            "The intervals hold all together. They can overlap although the order is clear, because systems were "
            "compared on the same seeds. “vs pick” is that comparison, and “gap up to” is the most by which a system "
            "can trail the best.",
            "aside",
        )


def _effects(background: Background, space: Space) -> Iterator[Block]:
    if not background.effects or not background.effects.single:
        return
    system, (effects, interactions) = background.centre, background.effects
    yield Words("What each variable does", "heading")
    yield Words(
        f"One variable moves while the others stay as in system {system}, ignoring constraints. These figures come "
        "from a model fitted to a search, not from a designed experiment: they are least sure far from the good "
        "systems, and are outside the guarantee."
        + " Vectors, orders and absent variables are not shown."
        * (space.has_lists or space.has_conditions)
    )
    yield Figure("The objective against each variable", partial(charts.profiles, effects[:_MOST_CHARTED]))
    rows = [
        [
            each.name,
            f"{shown(each.levels[0])} to {shown(each.levels[-1])}" if each.ordered else "its choices",
            figure(each.swing, 2),
        ]
        for each in effects[: 2 * _MOST_CHARTED]
    ]
    yield Grid(["variable", "over", "moves the objective by"], rows)
    if interactions:
        yield Words("The strongest interactions, where the effect of one variable depends on another:")
        yield Grid(
            ["pair", "beyond the sum of their effects"],
            [[f"{a} and {b}", figure(size, 2)] for a, b, size in interactions[:_MOST_INTERACTIONS]],
        )


def _constraints(result: StudyResult) -> Iterator[Block]:
    found, has_limits = result.json, bool(result.study.output_constraints)
    conditions = dict.fromkeys(constraint.text for constraint in result.study.space.constraints)
    if conditions or has_limits:
        yield Words("Constraints", "heading")
    if found["best"] and has_limits:
        yield from constraints_grid(found["best"]["constraints"])
    yield from long_front.members_constraints(result)
    for system in found["nearest"]:
        yield Words(f"Near to feasible: system {system['id']} ({assignments(system['variables'])})")
        yield from constraints_grid(system["constraints"])
    for text in conditions:
        yield Words(f"Only systems with {text} were considered.")


def _failures(result: StudyResult) -> Iterator[Block]:
    if result.failures:
        yield Words("Failures", "heading")
        yield Grid(["failure", "replications"], [[kind, f"{n:,}"] for kind, n in result.failures.most_common()])
    if rows := [
        [f"{each.system} ({assignments(each.variables)})", str(each.seed), briefly(each.status, each.reason)]
        for each in result.exclusions[:_MOST_FAILURES]
    ]:
        yield Grid(["excluded system", "seed", "reason"], rows)
