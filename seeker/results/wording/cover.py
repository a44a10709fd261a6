"""What a front is claimed to cover. Nothing here may claim more than the stored guarantee does."""

from seeker.digits import at_most
from seeker.phrases import figure
from seeker.results.figures.summary import Summary
from seeker.results.shape import Guarantee


def cover_claim(summary: Summary, field: str) -> str:
    guarantee, members = summary.guarantee, summary.front
    assert guarantee
    deltas, count = _deltas(guarantee), len(members)
    feasibility = guarantee.get("feasibility")
    if count == guarantee["systems"] and not feasibility:  # each covers itself, which is not worth saying
        if not any(deltas.values()):
            return f"of {field}, none is better than another in every objective"
        leads = joined([f"{delta or 0} in {name}" for name, delta in deltas.items()])
        return f"of {field}, none beats another by more than {leads} at once"
    gaps = [f"at most {delta} worse in {name}" if delta else f"no worse in {name}" for name, delta in deltas.items()]
    who = f"system {members[0]}" if count == 1 else f"one of the {count:,} on the front"
    proviso = ", if it meets the constraints with their tolerance to spare" * bool(feasibility)
    claim = f"whichever you prefer of {field}{proviso}, {who} is {joined(gaps)}"
    if count > 1:
        rival = "no such system" if feasibility else f"none of the {guarantee['systems']:,}"
        margin = " by more than that" * any(deltas.values())
        every = "both objectives" if len(deltas) == 2 else "every objective"
        claim += f"; and {rival} beats one of the {count:,}{margin} in {every}"
    meet = f"system {members[0]} meets" if count == 1 else f"the {count:,} on the front all meet"
    if feasibility == "guaranteed":
        return f"{meet} the constraints; {claim}"
    return f"{claim}. That {meet} the constraints was not shown" if feasibility else claim


def requested_deltas(guarantee: Guarantee) -> str:
    """Empty if there are none."""
    wanted = [f"{figure(delta)} in {name}" for name, delta in guarantee["requested_deltas"].items() if delta]
    return f"delta {joined(wanted)}" if wanted else ""


def joined(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _deltas(guarantee: Guarantee) -> dict[str, str]:
    """Rounded up; empty for 0."""
    requested = guarantee["requested_deltas"]
    return {
        name: "" if not delta else figure(delta) if delta == requested[name] else at_most(delta)
        for name, delta in (guarantee["deltas"] or {}).items()
    }
