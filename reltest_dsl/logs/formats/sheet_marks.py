"""What calamine does not tell of a sheet: errors, formulas with no result, and hidden rows."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree

import xlrd

from reltest_dsl.logs.formats.table import UNCOMPUTED

_MAY_BE_BROKEN = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>(.{0,20000}?)</(?:\w+:)?c>", re.DOTALL)
_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,7})["']""")
_TYPE = re.compile(rb"""\bt=["'](\w+)["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s[^>]*\bhidden=["'](?:1|true)["'][^>]*>""")
_ROW_NUMBER = re.compile(rb"""\br=["'](\d{1,7})["']""")
_RECALCULATES = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)["']""")
_EXTENT = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,9})"')
_ODS_MARKS = (b'value-type="error"', b":visibility=", b"rows-spanned", b":formula=")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_BLOCK = 2**22
_MOST_HIDDEN = 2**21
# The records of [MS-XLSB] 2.3.2 that are read here.
_ROW_HEADER, _CELL_ERROR, _FORMULA_ERROR, _SHEET = 0, 3, 11, 156


@dataclass
class Marks:
    """Rows and columns count from 0."""

    broken: dict[int, dict[int, str]] = field(default_factory=dict)
    """Text by row, and then by column."""
    hidden: list[int] = field(default_factory=list)
    merges: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)

    def mark_broken(self, row: int, column: int, text: str) -> None:
        self.broken.setdefault(row, {})[column] = text


def marks_of(data: bytes, title: str) -> Marks:
    if not data.startswith(b"PK"):
        return _in_xls(data, title)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return _in_xlsx(archive, title)
        if "xl/workbook.bin" in archive.namelist():
            return _in_xlsb(archive, title)
        return _in_ods(archive, title)


def spans_more_than(data: bytes, title: str, most: int) -> bool:
    """Whether the rectangle round an XLSX sheet's filled cells is larger than `most`."""
    if not data.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return False
        with archive.open(xlsx_part(archive, title)) as part:
            extent = _EXTENT.search(part.read(4096))
            if not extent or column_number(extent[1]) * int(extent[2]) <= most:
                return False
            part.seek(0)  # The stated extent takes in cells that only have a format.
            height = width = 0
            for block in _whole_rows(part):
                for attributes, content in _CELL.findall(block):
                    if content and (at := _PLACE.search(attributes)):
                        height, width = max(height, int(at[2])), max(width, column_number(at[1]))
            return height * width > most


def column_number(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))))


def _whole_rows(part: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while block := part.read(_BLOCK):
        whole, end, rest = (rest + block).rpartition(b"row>")
        yield whole + end


def open_xls(data: bytes) -> xlrd.Book:
    return xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        on_demand=True,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )


def _in_xls(data: bytes, title: str) -> Marks:
    sheet = open_xls(data).sheet_by_name(title)
    marks = Marks(hidden=[row for row, info in sheet.rowinfo_map.items() if info.hidden])
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                text = xlrd.error_text_from_code[sheet.cell_value(row, column)]
                marks.mark_broken(row, column, text)
    return marks


def _in_ods(archive: zipfile.ZipFile, title: str) -> Marks:
    marks = Marks()
    with archive.open("content.xml") as part:
        if not any(mark in block for block in _whole_rows(part) for mark in _ODS_MARKS):
            return marks
        part.seek(0)
        for rows, node in ods_rows(part, title):
            _mark_ods_row(marks, node, rows)
    return marks


def ods_rows(part: IO[bytes], title: str) -> Iterator[tuple[range, ElementTree.Element]]:
    """Each element for a sheet's rows, after those that it stands for."""
    rows, wanted = range(0), False
    for event, node in ElementTree.iterparse(part, ("start", "end")):
        if event == "start" and node.tag == f"{_TABLE}table":
            wanted = node.get(f"{_TABLE}name") == title
        elif event == "end" and node.tag == f"{_TABLE}table-row":
            if wanted:
                repeats = int(node.get(f"{_TABLE}number-rows-repeated", 1))
                rows = range(rows.stop, rows.stop + repeats)
                yield rows, node
            node.clear()


def ods_cells(row: ElementTree.Element) -> Iterator[tuple[int, ElementTree.Element]]:
    """Each after its first column."""
    column = 0
    for cell in row:
        yield column, cell
        column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))


def _mark_ods_row(marks: Marks, node: ElementTree.Element, rows: range) -> None:
    row = rows.start
    if node.get(f"{_TABLE}visibility", "visible") != "visible":
        marks.hidden += range(row, min(rows.stop, _MOST_HIDDEN))
    for column, cell in ods_cells(node):
        kinds = [value for name, value in cell.items() if name.endswith("}value-type")]
        if "error" in kinds:
            marks.mark_broken(row, column, "".join(cell.itertext()).strip())
        elif cell.get(f"{_TABLE}formula") and not kinds and not len(cell):
            marks.mark_broken(row, column, UNCOMPUTED)
        down, across = (
            int(cell.get(f"{_TABLE}number-{at}-spanned", 1)) for at in ("rows", "columns")
        )
        if down > 1:
            marks.merges.append(((row, column), (row + down - 1, column + across - 1)))


def _in_xlsx(archive: zipfile.ZipFile, title: str) -> Marks:
    marks = Marks()
    zeros: list[tuple[int, int]] = []
    computed: set[int] = set()
    with archive.open(xlsx_part(archive, title)) as part:
        for block in _whole_rows(part):
            hidden = map(
                _ROW_NUMBER.search, _HIDDEN_ROW.findall(block) if b"hidden" in block else ()
            )
            marks.hidden += (int(number[1]) - 1 for number in hidden if number)
            for attributes, content in _CELL.findall(block) if _MAY_BE_BROKEN.search(block) else ():
                if (text := _result(attributes, content)) and (at := _PLACE.search(attributes)):
                    row, column = int(at[2]) - 1, column_number(at[1]) - 1
                    if text == "0":
                        zeros.append((row, column))
                    elif text.startswith("#"):
                        marks.mark_broken(row, column, text)
                    else:
                        computed.add(column)
    # A program that cannot compute saves 0 for each formula, and asks the next to compute them.
    if _RECALCULATES.search(archive.read("xl/workbook.xml")):
        for row, column in zeros:
            if column not in computed:
                marks.mark_broken(row, column, UNCOMPUTED)
    return marks


def _result(attributes: bytes, content: bytes) -> str | None:
    """An error's name, or of a formula `0` or `other`. None for a cell that is neither."""
    kind, value = _TYPE.search(attributes), _VALUE.search(content)
    if kind and kind[1] == b"e":
        return value[1].decode(errors="replace") if value else UNCOMPUTED
    if not _FORMULA.search(content):
        return None
    if value:
        return "0" if value[1] in (b"0", b"0.0") else "other"
    # A formula whose result is the empty text has the type `str`.
    return "other" if kind and kind[1] in (b"str", b"inlineStr") else UNCOMPUTED


def xlsx_part(archive: zipfile.ZipFile, title: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == title)
    key = next(value for name, value in sheet.items() if name.endswith("}id"))
    return _linked(archive, "xl/_rels/workbook.xml.rels", key)


def _linked(archive: zipfile.ZipFile, links: str, key: str) -> str:
    found = ElementTree.fromstring(archive.read(links))
    target = next(link.attrib["Target"] for link in found if link.get("Id") == key)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _in_xlsb(archive: zipfile.ZipFile, title: str) -> Marks:
    sheets = (body for kind, body in _records(archive.read("xl/workbook.bin")) if kind == _SHEET)
    key = next(key for key, name in map(_xlsb_sheet, sheets) if name == title)
    marks, row = Marks(), 0
    for kind, body in _records(archive.read(_linked(archive, "xl/_rels/workbook.bin.rels", key))):
        if kind == _ROW_HEADER:
            row = int.from_bytes(body[:4], "little")
            if body[11] & 0x10:  # fDyZero
                marks.hidden.append(row)
        elif kind in (_CELL_ERROR, _FORMULA_ERROR):
            text = xlrd.error_text_from_code.get(body[8], "#N/A")
            marks.mark_broken(row, int.from_bytes(body[:4], "little"), text)
    return marks


def _xlsb_sheet(body: bytes) -> tuple[str, str]:
    """The key of a sheet's part, and its title."""
    end = 12 + 2 * struct.unpack_from("<I", body, 8)[0]
    return body[12:end].decode("utf-16-le"), body[end + 4 :].decode("utf-16-le")


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """A record's kind and size come seven bits to a byte, lowest first."""
    at = 0
    while at < len(data):
        numbers = [0, 0]
        for place, most_bytes in enumerate((2, 4)):
            for shift in range(most_bytes):
                numbers[place] |= (data[at] & 0x7F) << 7 * shift
                at += 1
                if data[at - 1] < 0x80:
                    break
        yield numbers[0], data[at : at + numbers[1]]
        at += numbers[1]
