"""Optimization via simulation. The `seeker` command is the interface; every submodule is private."""

__version__ = "0.1.0"
__all__ = ["__version__"]
