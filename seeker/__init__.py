"""Optimization via simulation. Only the names in `__all__` are public; every submodule is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seeker.api import load, run, select
    from seeker.errors import SeekerError
    from seeker.results.shape import Result
    from seeker.rounds import Round, Verdict

__version__ = "0.1.0"
__all__ = ["Result", "Round", "SeekerError", "Verdict", "__version__", "load", "run", "select"]

_HOMES = {
    **dict.fromkeys(("load", "run", "select"), "api"),
    **dict.fromkeys(("Round", "Verdict"), "rounds"),
    "Result": "results.shape",
    "SeekerError": "errors",
}


def __getattr__(name: str) -> Any:
    """Late, so that the command's --help and the workers do not pay for NumPy."""
    if name not in _HOMES:
        raise AttributeError(f"module 'seeker' has no attribute '{name}'")
    return getattr(import_module(f"seeker.{_HOMES[name]}"), name)
