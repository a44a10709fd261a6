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
        leads = [f"by more than {delta} in {name}" if delta else f"in {name}" for name, delta in deltas.items()]
        return f"none of {field} beats another {joined(leads)} at once"
    gaps = [f"at most {delta} worse in {name}" if delta else f"no worse in {name}" for name, delta in deltas.items()]
    field = f"those that meet the constraints with their tolerance to spare, among {field}" if feasibility else field
    who = f"system {members[0]}" if count == 1 else f"one of the {count:,} on the front"
    claim = f"whichever you prefer of {field}, {who} is {joined(gaps)}"
    if count > 1:
        every = "both objectives" if len(deltas) == 2 else "every objective"
        margin = " by more than that" * any(deltas.values())
        claim += f"; and none of {'those' if feasibility else 'them'} beats any of the {count:,}{margin} in {every}"
    whole = f"system {members[0]} meets" if count == 1 else f"all {count:,} meet"
    if feasibility == "guaranteed":
        return f"{claim}; and {whole} the constraints"
    return f"{claim}. That {whole} the constraints was not shown" if feasibility else claim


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
