"""A file for each form of simulator, and the choice among them."""

import threading

from seeker.simulators.forms.base import Simulator
from seeker.simulators.forms.command import Command
from seeker.simulators.forms.function import Function
from seeker.simulators.forms.persistent import Persistent
from seeker.simulators.spec import Spec


def new_simulator(spec: Spec, cancelled: threading.Event) -> Simulator:
    form = Function if spec.function else Persistent if spec.persistent else Command
    return form(spec, cancelled)
