"""The race: each rival is tested against a champion that may change. Start reading at `steps`."""

from seeker.selection.procedures.race.steps import race

__all__ = ["race"]
