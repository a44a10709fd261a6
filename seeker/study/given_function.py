"""A function that Python gives in place of the study's simulator. Plain data, so that it can travel to a worker."""

from dataclasses import dataclass, field

# The override by which a stored study says that it has one, and names it. The function itself is never stored.
SIMULATE = "simulate"
# What `simulator.python` then says, and the key of its fingerprint among those of the model's files.
GIVEN = "<function>"


@dataclass(frozen=True)
class GivenFunction:
    name: str
    pickled: bytes = field(repr=False)  # with what must first be set on its modules
    python_version: str  # which alone can read that
    import_path: tuple[str, ...]
    folder: str
    cells: dict[str, list[str]] = field(repr=False)  # source that is in no file, for tracebacks
    fingerprint: str
    module_files: tuple[str, ...]  # the user's own, which workers import
