"""The result of `sensitivity`."""

from dataclasses import dataclass
from typing import NotRequired, TypedDict

from seeker.engine.commands.sensitivity import Sensitivity
from seeker.experiments.factors import Region
from seeker.experiments.findings import Findings, Response
from seeker.results.wording.sensitivity import advice, notes, warnings
from seeker.stats.effects.regression import Effect
from seeker.study.declared import Declared
from seeker.study.scalars import Scalar


class EffectResult(TypedDict):
    variables: list[str]
    effect: float
    interval: list[float]
    matters: bool


class ResponseResult(TypedDict):
    delta: float | None
    requested_delta: float | None
    effects: list[EffectResult]
    curvature: EffectResult | None


class SensitivityJson(ResponseResult):
    """The fields of a response are those of the objective, or of the first of several."""

    study: str
    design: str
    confidence: float
    replications: int
    failed: int
    objectives: NotRequired[dict[str, ResponseResult]]
    constraints: dict[str, ResponseResult]
    tried: dict[str, list[Scalar]]
    held: list[str]
    fix: dict[str, Scalar]
    advice: str
    notes: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class SensitivityResult:
    json: SensitivityJson
    goal: str
    responses: dict[str, ResponseResult]  # by their titles
    fixed: list[tuple[Declared, Scalar]]


def sensitivity_result(done: Sensitivity) -> SensitivityResult:
    study, findings, region = done.study, done.findings, done.findings.region
    responses = [_response(findings, index) for index in range(len(findings.responses))]
    objectives = dict(zip((each.name for each in study.objectives), responses, strict=False))
    constraints = dict(zip((each.text for each in study.output_constraints), responses[len(objectives) :], strict=True))
    first, fix = responses[0], _values_to_fix(done)
    json: SensitivityJson = {
        "study": study.name,
        "design": done.design,
        "confidence": done.confidence,
        "replications": done.replications,
        "failed": len(findings.failed),
        "delta": first["delta"],
        "requested_delta": first["requested_delta"],
        "effects": first["effects"],
        "curvature": first["curvature"],
        "constraints": constraints,
        "tried": {factor.variable.name: factor.tried for factor in region.factors},
        "held": list(region.held),
        "fix": fix,
        "advice": advice(done),
        "notes": notes(done),
        "warnings": warnings(done),
    }
    if study.has_several_objectives:
        json["objectives"] = objectives
    titled = {
        f"the objective `{name}`" if len(objectives) > 1 else "the objective": r for name, r in objectives.items()
    }
    titled |= {f"the constraint `{text}`": response for text, response in constraints.items()}
    values = [(each, [fix[axis.name] for axis in each.axes if axis.name in fix]) for each in study.space.declared]
    fixed = [(each, own[0]) for each, own in values if len(set(own)) == 1]
    return SensitivityResult(json, study.goal, titled, fixed)


def _response(findings: Findings, index: int) -> ResponseResult:
    response, curvature = findings.responses[index], findings.curvature
    shown = [each for each in response.effects if len(each.factors) == 1 or response.matters(each)]
    shown.sort(key=lambda effect: -abs(effect.estimate))
    bend = curvature and curvature.effects[index]._replace(factors=tuple(curvature.factors))
    return {
        "delta": response.delta or None,
        "requested_delta": response.given_delta,
        "effects": [_effect(findings.region, response, each) for each in shown],
        "curvature": _effect(findings.region, response, bend) if bend else None,
    }


def _effect(region: Region, response: Response, effect: Effect) -> EffectResult:
    return {
        "variables": [region.factors[factor].variable.name for factor in effect.factors],
        "effect": effect.estimate,
        "interval": list(effect.interval),
        "matters": response.matters(effect),
    }


def _values_to_fix(done: Sensitivity) -> dict[str, Scalar]:
    """The middle of each range, which is nearest to all of it. Where there is none, today's value."""
    region, space, values = done.findings.region, done.study.space, {}
    usual = space.locate(done.study.current or {}) or region.centre
    for factor in (region.factors[index] for index in done.findings.to_fix):
        position = factor.middle if factor.has_a_middle else min(max(usual[factor.axis], factor.low), factor.high)
        values[factor.variable.name] = factor.variable.value(position)
    return values
