"""The suites: which cases are reported, at which budget, and beside which peers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import product

from tests.benchmarks.outside.suites import bbob, coco, simopt


@dataclass(frozen=True)
class Suite:
    name: str
    title: str
    package: str
    task: Callable  # of a function and an instance
    functions: tuple
    instances: range  # lower ones are for tuning
    budget: int
    floors: tuple[float, ...]  # added to a gap before a geometric mean, so that a negligible gap cannot decide it
    peers: dict[str, dict]  # with the settings that each is given
    optimum_known: bool = True  # or else a gap is from the least cost that any solver reached
    rival: str | None = None  # the peer of the ratios, if not the best one
    subsets: dict[str, tuple] = field(default_factory=dict)  # of the functions, each with a ranking of its own

    def cases(self):
        return [(function, instance) for instance, function in product(self.instances, self.functions)]

    def seed(self, function, instance):
        return 1000 * instance + self.functions.index(function) + 1


_FAST_PEERS = {"PyBADS": {}, "CMA-ES": {}}
_IN_THREES = {"replications": 3}  # GPSampler and SMAC3 think too long for 300 trials

_ALL = [
    Suite(
        name="bbob_noisy",
        title="BBOB with noise, 5 variables",
        package="ioh",
        task=partial(bbob.task, variables=5, deviation=1.0),
        functions=bbob.FUNCTIONS,
        instances=range(101, 106),
        budget=300,
        floors=(0.3,),
        peers=_FAST_PEERS | {"GPSampler": _IN_THREES},
        rival="PyBADS",
    ),
    Suite(
        name="bbob_exact",
        title="BBOB without noise, 5 variables",
        package="ioh",
        task=partial(bbob.task, variables=5, deviation=0.0),
        functions=bbob.FUNCTIONS,
        instances=range(101, 104),
        budget=300,
        floors=(0.3, 0.01),
        peers=_FAST_PEERS,
        rival="PyBADS",
    ),
    Suite(
        name="bbob_wide",
        title="BBOB with noise, 10 variables",
        package="ioh",
        task=partial(bbob.task, variables=10, deviation=1.0),
        functions=bbob.FUNCTIONS,
        instances=range(101, 102),
        budget=1000,
        floors=(0.3,),
        peers=_FAST_PEERS,
        rival="PyBADS",
    ),
    Suite(
        name="coco_noisy",
        title="COCO's bbob-noisy, 5 variables",
        package="coco-experiment",
        task=coco.noisy_task,
        functions=coco.NOISY_FUNCTIONS,
        instances=range(6, 7),
        budget=300,
        floors=(0.3,),
        peers=_FAST_PEERS | {"GPSampler": _IN_THREES, "SMAC3": _IN_THREES},
    ),
    Suite(
        name="coco_mixint",
        title="COCO's bbob-mixint, 5 variables",
        package="coco-experiment",
        task=coco.mixint_task,
        functions=coco.MIXINT_FUNCTIONS,
        instances=range(6, 7),
        budget=200,
        floors=(0.01,),
        peers=_FAST_PEERS | {"GPSampler": {}, "SMAC3": {}},
    ),
    Suite(
        name="simopt",
        title="SimOpt",
        package="simoptlib",
        task=simopt.task,
        functions=simopt.PROBLEMS,
        instances=range(101, 104),
        budget=300,
        floors=(0.3,),
        peers=_FAST_PEERS | {"GPSampler": _IN_THREES | {"by_model": True}, "SMAC3": _IN_THREES, "ASTRO-DF": {}},
        optimum_known=False,
        subsets={"mean rank on the continuous boxes": simopt.CONTINUOUS_BOXES},
    ),
]
SUITES = {suite.name: suite for suite in _ALL}
