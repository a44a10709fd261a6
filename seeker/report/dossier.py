"""The long report: the decision first, then the evidence for it."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from seeker.phrases import assignments, counted, figure, percent, shown
from seeker.report import charts, decision, detail, sentences
from seeker.report.blocks import Block, Figure, Grid, Words
from seeker.report.effects import FEWEST_SYSTEMS, effects_near
from seeker.report.next_step import next_sentence
from seeker.report.ranking import ranking
from seeker.report.reach import search_sentence
from seeker.report.result import first_failures
from seeker.report.shape import Result
from seeker.report.summary import Summary
from seeker.stats.feasibility import violations

_CHARACTERS_ON_A_PAGE = 95
_MOST_IN_A_HEADLINE = 8  # variables
_USUAL_TOP, _MOST_CHARTED, _MOST_FAILURES = 15, 12, 20


def dossier(summary: Summary, result: Result, top: int | None) -> list[Block]:
    blocks = list(_decision(summary, result))
    if len(summary.evidence.systems):
        blocks += [
            *_progress(summary, result),
            *_contenders(summary, top or min(_USUAL_TOP, summary.finalists or _USUAL_TOP)),
            *_effects(summary),
        ]
    blocks += _constraints(summary, result)
    if summary.best:
        blocks += [
            Words("How much the pick varies from run to run", "heading"),
            *detail.spread(summary, summary.best.system),
        ]
    blocks += [*_failures(summary), Words("The study", "heading")]
    if flags := summary.study.overrides:
        blocks.append(Words(f"Replaced from the command line: {assignments(flags)}."))
    return [*blocks, Words(summary.study.text, "code")]


def _decision(summary: Summary, result: Result) -> Iterator[Block]:
    best, earned = result["best"], bool(summary.guarantee and summary.guarantee["met"])
    yield Words(summary.study.name, "title")
    yield Words(f"Goal: {summary.study.goal}", "aside")
    if best:
        choice = assignments(best["variables"]) if len(best["variables"]) <= _MOST_IN_A_HEADLINE else "see below"
        yield Words(
            " ".join([f"{decision.heading(result)} ({choice}).", decision.gain(summary, result) or ""]).strip(),
            "answer",
        )
    yield Words(result["statement"], "earned" if earned else "unearned")
    yield Words(next_sentence(summary, result["next_step"]), "step")
    if best:
        yield Grid(*decision.figures(summary, best))
        yield from map(Words, decision.constraint_lines(best))
        yield Words(decision.source(summary, result), "aside")
    for warning in result["warnings"]:
        yield Words(f"Warning: {warning}", "warning")
    yield from map(Words, result["notes"])


def _progress(summary: Summary, result: Result) -> Iterator[Block]:
    evidence, sign = summary.evidence, summary.study.sign
    first_visits, end = summary.store.replications.first_visits()
    visits = np.array([first_visits.get(system, end) for system in evidence.systems.tolist()], float)
    feasible = violations(summary.limits, evidence.runs.excesses) == 0 if summary.limits else True
    order, means = np.argsort(visits, kind="stable"), evidence.runs.levelled()[0]
    best_so_far = np.fmax.accumulate(np.where(feasible, means, np.nan)[order])
    yield Words("How the search went", "heading")
    yield Words(f"{search_sentence(result['search'])} {sentences.effort(summary, result['replications'])}")
    pick = None
    if summary.best and summary.best.system in first_visits:
        pick = first_visits[summary.best.system], summary.best.mean
    draw = partial(charts.progress, visits[order], sign * means[order], sign * best_so_far, end, pick)
    yield Figure("The best mean so far, against replications", draw)
    yield Words(
        "The best of many noisy means is partly luck, so the search's best can look better than the pick.", "aside"
    )


def _contenders(summary: Summary, top: int) -> Iterator[Block]:
    yield Words("The contenders" if summary.contenders else "The leading systems", "heading")
    if summary.contenders:
        best = "the best of the finalists" if summary.finalists else "the best"
        yield Words(f"Not ruled out as {best}: {counted(len(summary.contenders), 'system')}.")
    # A lone contender is drawn beside its closest rivals.
    leading = islice(summary.ranked(), len(summary.evidence.systems))
    standings = summary.contenders if len(summary.contenders) > 1 else leading
    estimates = [summary.estimate(standing.system) for standing in islice(standings, min(top, 30))]
    drawn = [each for each in estimates if each and each.replications > 1]
    if len(drawn) > 1 and not summary.study.has_exact_objective:
        labels, means = [f"system {each.system}" for each in drawn], [each.mean for each in drawn]
        title = f"mean objective, with its {percent(summary.confidence)} interval where there are enough replications"
        ends = [each.interval_to_compare for each in drawn]
        yield Figure("The contenders' means with intervals", partial(charts.intervals, labels, means, ends, title))
    headers, rows = ranking(summary, top, _CHARACTERS_ON_A_PAGE, intervals=True)
    yield Grid(headers, rows)
    if "vs pick" in headers:
        yield Words(
            "The intervals hold all together. They can overlap although the order is clear, because systems were "
            "compared on the same seeds. “vs pick” is that comparison, and “gap up to” is the most by which a system "
            "can trail the best.",
            "aside",
        )


def _effects(summary: Summary) -> Iterator[Block]:
    if len(summary.evidence.systems) < FEWEST_SYSTEMS:
        return
    system = (
        summary.best.system if summary.best and summary.searched.get(summary.best.system) else summary.best_first[0]
    )
    effects, interactions = effects_near(summary, system)
    yield Words("What each variable does", "heading")
    yield Words(
        f"One variable moves while the others stay as in system {system}, ignoring constraints. These figures come "
        "from a model fitted to a search, not from a designed experiment: they are least sure far from the good "
        "systems, and are outside the guarantee."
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
            [[f"{a} and {b}", figure(size, 2)] for a, b, size in interactions[:5]],
        )


def _constraints(summary: Summary, result: Result) -> Iterator[Block]:
    conditions = dict.fromkeys(constraint.text for constraint in summary.study.space.constraints)
    if conditions or summary.limits:
        yield Words("Constraints", "heading")
    if result["best"] and summary.limits:
        yield from detail.constraints(result["best"]["constraints"])
    for system in result["nearest"]:
        yield Words(f"Near to feasible: system {system['id']} ({assignments(system['variables'])})")
        yield from detail.constraints(system["constraints"])
    for text in conditions:
        yield Words(f"Only systems with {text} were considered.")


def _failures(summary: Summary) -> Iterator[Block]:
    if summary.failures:
        yield Words("Failures", "heading")
        kinds = Counter(failure.status for failure in summary.failures)
        yield Grid(["failure", "replications"], [[kind, f"{count:,}"] for kind, count in kinds.most_common()])
    if rows := [
        [
            f"{each.system} ({assignments(summary.variables[each.system])})",
            str(each.seed),
            (each.error or "").partition("\n")[0],
        ]
        for each in first_failures(summary)[:_MOST_FAILURES]
    ]:
        yield Grid(["excluded system", "seed", "reason"], rows)
