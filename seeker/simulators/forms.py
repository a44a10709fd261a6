"""From a spec to its form of simulator."""

import threading

from seeker.simulators.base import Simulator
from seeker.simulators.command import Command
from seeker.simulators.function import Function
from seeker.simulators.persistent import Persistent
from seeker.simulators.spec import Spec


def new_simulator(spec: Spec, cancelled: threading.Event) -> Simulator:
    form = Function if spec.function else Persistent if spec.persistent else Command
    return form(spec, cancelled)
