"""Optimization via simulation. Only the names in `__all__` are public; every submodule is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seeker.api.external import ask, tell
    from seeker.api.inspecting import load, replications, report
    from seeker.api.running import resume, run, select
    from seeker.api.trying import check, evaluate, sensitivity
    from seeker.errors import SeekerError
    from seeker.results.shape import Result
    from seeker.rounds import Round, Verdict

__version__ = "0.2.0"
__all__ = [
    "Result", "Round", "SeekerError", "Verdict", "__version__",
    "ask", "check", "evaluate", "load", "replications", "report", "resume", "run", "select", "sensitivity", "tell",
]  # fmt: skip

_HOMES = {
    **dict.fromkeys(("ask", "tell"), "api.external"),
    **dict.fromkeys(("load", "replications", "report"), "api.inspecting"),
    **dict.fromkeys(("resume", "run", "select"), "api.running"),
    **dict.fromkeys(("check", "evaluate", "sensitivity"), "api.trying"),
    **dict.fromkeys(("Round", "Verdict"), "rounds"),
    "Result": "results.shape",
    "SeekerError": "errors",
}

# The package `report` would hide the function. Python binds a package's name here only when it is first imported.
import_module("seeker.report")
globals().pop("report", None)


def __getattr__(name: str) -> Any:
    """Late, so that the command's --help and the workers do not pay for NumPy."""
    if name not in _HOMES:
        raise AttributeError(f"module 'seeker' has no attribute '{name}'")
    return getattr(import_module(f"seeker.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    """For a notebook's completion."""
    return __all__
