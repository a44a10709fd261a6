"""A table of data as an xlsx file."""

import io
from datetime import datetime

from seeker.errors import InputError
from seeker.phrases import written
from seeker.results.export import Rows

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 2**20, 2**14, 2**15 - 1
_EXACT_DIGITS = 15  # a spreadsheet rounds longer whole numbers
_NARROWEST, _WIDEST = 12, 50  # characters
_CREATED = datetime(2000, 1, 1)  # so that the same rows give the same file


def as_workbook(table: Rows) -> bytes:
    from xlsxwriter import Workbook

    rows = [list(table.columns), *table.rows]
    if len(rows) > _MOST_ROWS:
        raise InputError(f"A sheet holds at most {_MOST_ROWS:,} rows, and these are {len(rows):,}. Use CSV.")
    if len(table.columns) > _MOST_COLUMNS:
        raise InputError(f"A sheet holds at most {_MOST_COLUMNS:,} columns. Use CSV.")
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        sheet, bold = book.add_worksheet("replications"), book.add_format({"bold": True})
        for index, row in enumerate(rows):
            for column, (name, cell) in enumerate(zip(table.columns, row, strict=True)):
                cell = table.literals.get(name, {}).get(cell, cell) if index else cell
                if isinstance(cell, bool):
                    sheet.write_boolean(index, column, cell)
                elif isinstance(cell, float) or (type(cell) is int and abs(cell) < 10**_EXACT_DIGITS):
                    sheet.write_number(index, column, cell)
                elif cell is not None:  # never as a formula or a link
                    if len(text := written(cell)) > _LONGEST_TEXT:
                        raise InputError(
                            f"A cell holds at most {_LONGEST_TEXT:,} characters, and `{name}` has more. Use CSV."
                        )
                    sheet.write_string(index, column, text, None if index else bold)
        for column, cells in enumerate(zip(*rows, strict=True)):
            sheet.set_column(column, column, min(max(_NARROWEST, *(len(written(c)) + 2 for c in cells)), _WIDEST))
        sheet.freeze_panes(1, 0)
    return file.getvalue()
