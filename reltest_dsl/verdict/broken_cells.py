"""A sheet's cells that hold an error or an uncomputed formula, which calamine reads as blank."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree

import xlrd

from reltest_dsl.verdict.words import UNCOMPUTED

Cells = dict[int, dict[int, str]]
"""Text by row and then by column, both counted from 0."""
Found = Iterator[tuple[int, int, str]]

_MAY_BE_BROKEN = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>(.{0,20000}?)</(?:\w+:)?c>", re.DOTALL)
_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,7})["']""")
_TYPE = re.compile(rb"""\bt=["'](\w+)["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_BLOCK = 2**22


def column_number(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))))


def broken_cells(data: bytes, title: str) -> Cells:
    cells: Cells = {}
    for row, column, text in _found(data, title):
        cells.setdefault(row, {})[column] = text
    return cells


def _found(data: bytes, title: str) -> Found:
    if not data.startswith(b"PK"):
        yield from _in_xls(data, title)
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _in_xlsx(archive, title)
        elif "content.xml" in archive.namelist():
            yield from _in_ods(archive, title)
        else:
            raise ValueError("another format, whose errors would pass as blanks")


def _in_xls(data: bytes, title: str) -> Found:
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ignore_workbook_corruption=True
    )
    sheet = book.sheet_by_name(title)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield row, column, xlrd.error_text_from_code[sheet.cell_value(row, column)]


def _in_ods(archive: zipfile.ZipFile, title: str) -> Found:
    with archive.open("content.xml") as part:
        if not any(b'value-type="error"' in block for block in _whole_rows(part)):
            return
        part.seek(0)
        row, wanted = 0, False
        for event, node in ElementTree.iterparse(part, ("start", "end")):
            if event == "start" and node.tag == f"{_TABLE}table":
                wanted = node.get(f"{_TABLE}name") == title
            elif event == "end" and node.tag == f"{_TABLE}table-row":
                if wanted:
                    yield from ((row, column, text) for column, text in _ods_errors(node))
                    row += int(node.get(f"{_TABLE}number-rows-repeated", 1))
                node.clear()


def _ods_errors(row: ElementTree.Element) -> Iterator[tuple[int, str]]:
    column = 0
    for cell in row:
        if any(name.endswith("}value-type") and value == "error" for name, value in cell.items()):
            yield column, "".join(cell.itertext()).strip()
        column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))


def _in_xlsx(archive: zipfile.ZipFile, title: str) -> Found:
    with archive.open(_part_of(archive, title)) as part:
        for block in filter(_MAY_BE_BROKEN.search, _whole_rows(part)):
            for attributes, content in _CELL.findall(block):
                if (text := _fault(attributes, content)) and (at := _PLACE.search(attributes)):
                    yield int(at[2]) - 1, column_number(at[1]) - 1, text


def _part_of(archive: zipfile.ZipFile, title: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == title)
    key = next(value for name, value in sheet.items() if name.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _whole_rows(part: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while block := part.read(_BLOCK):
        whole, end, rest = (rest + block).rpartition(b"row>")
        yield whole + end


def _fault(attributes: bytes, content: bytes) -> str | None:
    kind, value = _TYPE.search(attributes), _VALUE.search(content)
    if kind and kind[1] == b"e":
        return value[1].decode(errors="replace") if value else UNCOMPUTED
    # A formula whose result is the empty text has the type `str`.
    is_text = kind and kind[1] in (b"str", b"inlineStr")
    return UNCOMPUTED if not (value or is_text) and _FORMULA.search(content) else None
