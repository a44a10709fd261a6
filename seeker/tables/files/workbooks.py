"""The right sheet of a workbook, as rows of cells."""

import io
import zipfile
from collections.abc import Callable, Sequence
from typing import Any
from xml.etree.ElementTree import ParseError

from seeker.errors import InputError
from seeker.phrases import did_you_mean, listed, written
from seeker.tables.files.cells import MAX_BYTES, MAX_CELLS, Cell, Cells, Row, as_cell, too_large, unescaped
from seeker.tables.files.foreign import refuse_foreign
from seeker.tables.files.hidden_cells import Flaws, flawed_cells

_ROWS_TO_JUDGE_BY = 2000

Suitability = Callable[[Cells], tuple[int, ...]]  # of a sheet's first rows; larger is better, and 0 first is useless


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheet(data: bytes, name: str, wanted: str | None, suitability: Suitability) -> Cells:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if archive and sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise too_large(name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        entries = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        names = [entry.name for entry in entries]
        if wanted is None:
            visible = [book.get_sheet_by_name(e.name) for e in entries if e.visible == SheetVisibleEnum.Visible]
            sheet = _most_suitable([sheet for sheet in visible if sheet.height], names, name, suitability)
        else:
            sheet = book.get_sheet_by_name(_named(wanted, names, name))
        if sheet is None:
            return Cells(name, [])
        flaws = flawed_cells(archive, sheet.name) if archive else None
    except (CalamineError, zipfile.BadZipFile, ParseError, KeyError) as error:
        raise InputError(f"{name} is not a spreadsheet that can be read ({error}). Save it as xlsx or CSV.") from None
    rows = _rows(sheet, name, flaws or {})
    refuse_foreign("\n".join(",".join(map(written, cells)).rstrip(",") for _, cells in rows[:100]), name)
    return Cells(name, rows, sheet=sheet.name if len(names) > 1 else None, hides_errors=flaws is None)


def _named(wanted: str, sheets: list[str], name: str) -> str:
    found = [sheet for sheet in sheets if sheet == wanted] or [s for s in sheets if s.casefold() == wanted.casefold()]
    if not found:
        raise InputError(f"{name} has no sheet `{wanted}`.{did_you_mean(wanted, sheets)} It has {listed(sheets, 30)}.")
    return found[0]


def _most_suitable(visible: Sequence[Any], names: list[str], name: str, suitability: Suitability) -> Any:
    if len(names) <= 1 and visible:
        return visible[0]
    scores = [suitability(Cells(name, _rows(sheet, name, {}, _ROWS_TO_JUDGE_BY))) for sheet in visible]
    best = [sheet for sheet, score in zip(visible, scores, strict=True) if score == max(scores)]
    if len(best) > 1 and max(scores)[0]:
        raise InputError(
            f"{name}: several sheets may hold the replications: {listed(f'`{sheet.name}`' for sheet in best)}. "
            "Choose one with --sheet NAME."
        )
    if len(best) != 1 and len(names) > 1:
        raise InputError(
            f"{name}: no visible sheet has the columns that are needed. Its sheets are {listed(names, 30)}; "
            "choose one with --sheet NAME."
        )
    return best[0] if best else None


def _rows(sheet: Any, name: str, flaws: Flaws, most: int | None = None) -> list[Row]:
    if not sheet.height:
        return []
    if min(sheet.total_height + 1, most or MAX_CELLS) * (sheet.total_width + 1) > MAX_CELLS:
        raise too_large(name)
    values = sheet.to_python(skip_empty_area=False, nrows=most)
    rows = {index: list(map(_sheet_cell, row)) for index, row in enumerate(values)}
    for (row, column), text in flaws.items():
        cells = rows.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text
    return [(index + 1, cells) for index, cells in sorted(rows.items()) if any(cell != "" for cell in cells)]


def _sheet_cell(value: object) -> Cell:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))  # a spreadsheet has only floats
    return unescaped(value) if isinstance(value, str) else as_cell(value)
