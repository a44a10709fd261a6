"""Objectives that were only renamed or reordered. What the selections found still stands, under the new names."""

from dataclasses import replace
from typing import Any

from seeker.store.store import Store
from seeker.study.model import Study

_BY_NAME = ("deltas", "requested_deltas", "means", "intervals")  # the parts of a stored selection


def earlier_places(old: Study, new: Study) -> list[int] | None:
    """Where each of the new study's objectives was in the old one; None unless it has the same several."""
    before, after = ([(each.expression, each.maximize) for each in study.objectives] for study in (old, new))
    places = [before.index(each) for each in after if each in before]
    return places if len(after) == len(before) > 1 and sorted(places) == list(range(len(before))) else None


def rename_in_selections(old: Study, new: Study, store: Store) -> None:
    places = earlier_places(old, new) or []
    earlier_names = {each.name: old.objectives[place].name for each, place in zip(new.objectives, places, strict=True)}

    def renamed(stored: Any, key: str = "") -> Any:
        if isinstance(stored, list):
            return list(map(renamed, stored))
        if not isinstance(stored, dict):
            return stored
        if key in _BY_NAME:
            return {name: stored[earlier] for name, earlier in earlier_names.items()}
        return {key: renamed(value, key) for key, value in stored.items()}

    for selection in store.selections():
        if selection.deltas and not selection.outdated:
            deltas, guarantee = [selection.deltas[place] for place in places], renamed(selection.guarantee)
            store.save_selection(
                replace(selection, deltas=deltas, guarantee=guarantee, estimate=renamed(selection.estimate))
            )
