"""Which system a row belongs to, in a table with no study behind it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from seeker.phrases import listed, written
from seeker.study.scalars import Scalar
from seeker.tables.files.cells import Row
from seeker.tables.names import SYSTEM_NAMES, loosely
from seeker.tables.numbers import read_number
from seeker.tables.table import Table

Label = tuple[Scalar, ...]


def usual_system_columns(table: Table) -> list[int]:
    """A column such as `scenario`, unless the file's format names inputs that tell more systems apart."""
    if (named := table.find(*SYSTEM_NAMES)) is None:
        return table.parameters
    finer = list(dict.fromkeys([named, *table.parameters]))
    counts = [len({tuple(cells[at] for at in columns) for _, cells in table.rows}) for columns in ([named], finer)]
    return finer if counts[1] > counts[0] else [named]


def name_of(label: Label) -> str:
    return " ".join(map(written, label))


def _roughly(label: Label) -> tuple[str, ...]:
    texts = (loosely(unicodedata.normalize("NFKC", part)) if isinstance(part, str) else str(part) for part in label)
    return tuple(re.sub(r"[\s.,;:*]+$|^[\s*]+", "", text) for text in texts)


def label_of(table: Table, row: Row, columns: Sequence[int]) -> Label:
    parts: list[Scalar] = []
    for column in columns:
        text = unicodedata.normalize("NFC", table.text(row, column))
        if not text and not table.has_trials:
            raise table.error(row, column, "it is empty, so the row belongs to no system.")
        number = read_number(row[1][column], table.mark or ".")
        # 1 and 1.0 are one system, but a name such as 010 or 1.10 is not its number.
        is_plain = number is not None and text.replace(",", ".").removesuffix(".0") == written(number)
        parts.append(number if number is not None and is_plain else text)
    return tuple(parts)


def labels_of(table: Table, columns: Sequence[int]) -> list[Label]:
    """Of every row."""
    known: dict[object, Label] = {}
    cells = (tuple(row[1][column] for column in columns) for row in table.rows)
    return [
        known.get(own) or known.setdefault(own, label_of(table, row, columns))
        for own, row in zip(cells, table.rows, strict=True)
    ]


def described(table: Table, columns: Sequence[int], labels: Sequence[Label]) -> list[dict[str, Scalar]]:
    """By the columns' names. Labels that are nearly the same get a note."""
    spellings = Counter(_roughly(label) for label in labels)
    if alike := [name_of(label) for label in labels if spellings[_roughly(label)] > 1]:
        table.notes.append(f"Taken as different systems, though their names are nearly the same: {listed(alike)}.")
    names = [table.columns[column] or "system" for column in columns] or ["system"]
    return [dict(zip(names, label, strict=True)) for label in labels]
