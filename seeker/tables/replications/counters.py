"""The columns of a wide table that count or name its rows, and hold no results."""

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from seeker.errors import InputError
from seeker.tables import names
from seeker.tables.files.hidden_cells import NEVER_CALCULATED
from seeker.tables.table import Table

_SURELY_COUNTING = 5  # so many consecutive whole numbers are no results
_SURELY_SORTED = 8


def columns_naming_rows(table: Table) -> list[int]:
    """Where most columns are headed like `Rep 1` and `Rep 2`, those before them, which name the systems."""
    families = [family_of(name) for name in table.columns]
    [(family, size)] = Counter(name for name in families if "#" in name).most_common(1) or [("", 0)]
    stem = family.replace("#", "").strip()
    leading = list(range(families.index(family))) if size > 1 else []
    if size > 1 and (names.identifies_runs(stem) or stem == "r"):
        if not leading:
            raise InputError(f"{table.name}: its columns are replications, but none names the systems.")
        return leading
    if family != "#" or not leading or any(_is_named_counter(table, column) for column in leading):
        return []  # bare numbers may also be the systems' names
    if all(is_text(table, column) for column in leading):
        return leading
    if not table.columns[0]:
        return []
    raise InputError(
        f"{table.name}: if each row is a system, add --by {shlex.quote(table.columns[0])}; if each numbered column is, "
        f"add --run-id {shlex.quote(table.columns[0])}."
    )


def family_of(name: str) -> str:
    return re.sub(r"\d+", "#", names.words_of(name))


def is_text(table: Table, column: int) -> bool:
    if any(table.cell_number(row, column) is not None for row in table.rows):
        return False
    texts = [table.text(row, column) for row in table.rows]
    words = [text for text in texts if any(map(str.isalpha, text)) and not names.is_missing(text)]
    return bool(words) and NEVER_CALCULATED not in words


def _is_named_counter(table: Table, column: int) -> bool:
    name = table.columns[column]
    if name in table.options.run_id or names.identifies_runs(name) or names.is_step(name):
        return True
    if is_text(table, column):  # such as `Run 1`
        texts = (table.text(row, column) for row in table.rows)
        return any(names.identifies_runs(family_of(text).replace("#", "")) for text in texts if text[-1:].isdigit())
    return names.is_index(name) or names.is_time(name)


def is_counter(table: Table, column: int, columns: Sequence[int]) -> bool:
    name, texts = table.columns[column], [table.text(row, column) for row in table.rows]
    if _is_named_counter(table, column) or names.loosely(name) in names.SYSTEM_NAMES:
        return True
    while texts and not texts[-1].isdigit():  # the labels of closing rows
        texts.pop()
    if len(texts) < 2 or not all(text.isdecimal() for text in texts):
        return False
    numbers, times = list(map(int, texts)), Counter(map(int, texts))
    is_first, is_full = column == columns[0], max(numbers) - min(numbers) + 1 == len(times)
    if len(times) >= _SURELY_COUNTING:
        evenly_spaced = len({after - before for before, after in pairwise(numbers)}) == 1
        if is_full and len(set(times.values())) == 1 and (min(numbers) <= 1 or evenly_spaced):
            return True
        if is_first and evenly_spaced:
            return True
    if is_first and len(numbers) >= _SURELY_SORTED and all(before < after for before, after in pairwise(numbers)):
        raise InputError(
            f"{table.name}: `{name}` only rises, so it may count the rows. If it does, add --run-id with its name; "
            "if it is a system, move it to another place."
        )
    counts_up = min(numbers) <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return is_first and counts_up and len(columns) > 2 and not is_named_like(table, column, columns)


def is_named_like(table: Table, column: int, others: Sequence[int]) -> bool:
    """As `C` is like `A` and `B`."""
    return all(family_of(table.columns[other])[:-1] == family_of(table.columns[column])[:-1] for other in others)
