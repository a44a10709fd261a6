"""Designed experiments that find the variables that matter. Like search methods, they are generators with no I/O."""

from collections.abc import Callable
from typing import NamedTuple

from seeker.experiments import factorial, frequency
from seeker.experiments.factors import Region
from seeker.experiments.findings import Experiment, Question


class Design(NamedTuple):
    run: Callable[[Region, Question], Experiment]
    usual_replications: Callable[[Region], int]


DESIGNS = {
    "factorial": Design(factorial.factorial, factorial.usual_replications),
    "frequency": Design(frequency.frequency, frequency.usual_replications),
}
