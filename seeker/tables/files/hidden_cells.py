"""Errors, and formulas that were never calculated, which calamine reads as empty or as 0. They are in the XML."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

NEVER_CALCULATED = "a formula that was never calculated"

Flaws = dict[tuple[int, int], str]  # by row and column, from 0


def flawed_cells(archive: ZipFile, sheet: str) -> Flaws | None:
    """None for a format in which they cannot be seen."""
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return _in_xlsx(archive, sheet)
    return _in_ods(archive.read("content.xml"), sheet) if "content.xml" in names else None


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _ended(data: bytes, *tags: str) -> Iterator[Element]:
    for _, element in iterparse(io.BytesIO(data)):
        if _local(element.tag) in tags:
            yield element
            element.clear()


def _in_xlsx(archive: ZipFile, sheet: str) -> Flaws:
    book = archive.read("xl/workbook.xml")
    links = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    target = next(links[_attributes(entry)["id"]] for entry in _ended(book, "sheet") if entry.get("name") == sheet)
    data = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    flaws: Flaws = {}
    zeros, any_calculated, row = [], False, -1
    for element in _ended(data, "row") if re.search(rb"""t=["']e["']|[<:]f[ >/]""", data) else ():
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column = _column_of(cell.get("r", "")) if cell.get("r") else column + 1
            parts = {_local(part.tag): part.text or "" for part in cell}
            value = parts.get("v", "")
            if cell.get("t") == "e":
                flaws[row, column] = value or "#ERROR"
            elif "f" in parts and not value and (cell.get("t") != "str" or "v" not in parts):
                flaws[row, column] = NEVER_CALCULATED
            elif "f" in parts:
                zeros += [(row, column)] * (value == "0")
                any_calculated |= value != "0"
    # Some libraries store 0 for every formula, and ask the spreadsheet program to calculate on opening.
    if not any_calculated and re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", book):
        flaws |= dict.fromkeys(zeros, NEVER_CALCULATED)
    return flaws


def _column_of(reference: str) -> int:
    letters = reference.rstrip("0123456789").upper()
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _in_ods(data: bytes, sheet: str) -> Flaws:
    flaws: Flaws = {}
    for table in _ended(data, "table") if b"formula=" in data else ():
        rows = (each for each in table.iter() if _local(each.tag) == "table-row")
        row = 0
        for element in rows if _attributes(table).get("name") == sheet else ():
            column = 0
            for cell in element:
                attributes, shown = _attributes(cell), "".join(cell.itertext())
                if "formula" in attributes and "error" in cell.attrib.values():
                    flaws[row, column] = shown or "#ERROR"
                elif "formula" in attributes and "value-type" not in attributes and not len(cell):
                    flaws[row, column] = NEVER_CALCULATED
                column += int(attributes.get("number-columns-repeated", 1))
            row += int(_attributes(element).get("number-rows-repeated", 1))
    return flaws
