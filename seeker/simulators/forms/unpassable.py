"""Finding a value that Windows would not pass on as it is, before a system is blamed for it."""

import sys
import tempfile
from collections.abc import Iterator, Sequence

from seeker.simulators.forms.base import constants_of
from seeker.simulators.processes.launch import Launch
from seeker.simulators.spec import Spec
from seeker.simulators.workdir import filled_template
from seeker.study.declared import Declared
from seeker.study.scalars import Value


def refuse_unpassable(spec: Spec, variables: Sequence[Declared]) -> None:
    """Raises ValueError."""
    if sys.platform != "win32":
        return
    fixed = constants_of(spec) | {"workdir": tempfile.gettempdir()}
    for values in (fixed, *(fixed | one for one in _each_text(variables))):
        if spec.arguments:
            Launch.of(spec, values)
        for name, data in spec.templates.items():
            filled_template(name, data, values)


def _each_text(variables: Sequence[Declared]) -> Iterator[dict[str, Value]]:
    for variable in variables:
        for position in range(variable.level.size if variable.level.is_text else 0):
            text = variable.level.value(position)
            yield {variable.name: [text] * variable.length if variable.length else text}
